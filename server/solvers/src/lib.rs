//! Pure engines over terms and clauses. They know nothing of salsa, positions or messages.

mod budget;
mod formula;
mod index;
pub mod prover;
pub mod trees;

pub use budget::{Budget, Exhausted};
pub use formula::{Fault, Formula, Limit, Malformed};
pub use index::{Relation, TermIndex};
