//! What the user sees: diagnostics with fixes, hovers, navigation and edits. No protocol types and no I/O.

mod cost_assertion;
pub mod diagnostics;
mod edit;
#[cfg(test)]
mod fixture;
pub mod graph;
mod line_index;
pub mod prove;
pub mod report;
pub mod solve;
mod spelling;
mod view;
mod wording;

pub use edit::{Edit, apply_edits};
pub use hornlens_program::{Database, Db, File, FileSystem, Settings};
pub use hornlens_syntax::{Dialect, Span};
pub use line_index::{ColumnUnit, LineIndex, Position};
pub use view::{FileView, Location, index};
