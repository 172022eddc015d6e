//! Pure engines over terms and clauses. They know nothing of salsa, positions or messages.

mod budget;

pub use budget::{Budget, Exhausted};
