//! One question for each predicate on each edit, in place of one for each kind of fault.

use hornlens_program::{Db, Predicate};
use hornlens_term::PredicateId;

use crate::{consistency, cost, dependency, determinism, modes};

/// False if none of the analyses named here finds a fault in the predicate.
pub fn has_faults(db: &dyn Db, id: PredicateId) -> bool {
    is_faulty(db, Predicate::new(db, id))
}

#[salsa::tracked(returns(copy))]
fn is_faulty<'db>(db: &'db dyn Db, predicate: Predicate<'db>) -> bool {
    let id = predicate.id(db);
    consistency::search(db, id) != consistency::Findings::default()
        || dependency::lacks_base_case(db, id)
        || !modes::unbound_arguments(db, id).is_empty()
        || determinism::early_output(db, id).is_some()
        || !cost::growing_appends(db, id).is_empty()
        || cost::overlapping_calls(db, id).is_some()
}
