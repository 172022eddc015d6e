//! Pure engines over terms and clauses. They know nothing of salsa, positions or messages.

mod budget;
pub mod cost;
pub mod determinism;
pub mod diagnosis;
mod formula;
mod index;
pub mod linear;
pub mod loops;
pub mod model;
pub mod modes;
mod primitive;
mod program;
pub mod prover;
mod reach;
pub mod resolution;
pub mod sizes;
mod summaries;
pub mod termination;
pub mod trees;
pub mod weighted_graph;

pub use budget::{Budget, Exhausted};
pub use formula::{Fault, Formula, Limit, Malformed};
pub use index::{Relation, TermIndex};
pub use primitive::{Comparison, Primitive, TypeTest};
pub use program::{Behaviour, Procedure, Program, Settings};
pub use summaries::{Memo, Summaries};
