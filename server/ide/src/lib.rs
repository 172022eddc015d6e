//! What the user sees: diagnostics with fixes, hovers, navigation and edits. No protocol types and no I/O.

mod cost_assertion;
pub mod annotations;
pub mod completion;
pub mod refactor;
pub mod diagnostics;
mod documentation;
pub mod format;
pub mod highlighting;
pub mod hover;
mod markup;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod signature;
mod symbols;
mod edit;
#[cfg(test)]
mod fixture;
pub mod graph;
mod line_index;
pub mod prove;
mod mentions;
pub mod report;
pub mod solve;
mod spelling;
mod view;
mod wording;

pub use edit::{Edit, apply_edits};
pub use hornlens_program::{Database, Db, File, FileSystem, Settings};
pub use hornlens_syntax::{Dialect, Span};
pub use line_index::{ColumnUnit, LineIndex, Position};
pub use markup::Markup;
pub use view::{FileView, Location, index};
