//! What the consistency checks ask of the program.

use hornlens_program::{Db, class_of, definition};
use hornlens_term::{Clause, PredicateId};

#[derive(Clone, Copy)]
pub(super) struct Code<'db> {
    pub db: &'db dyn Db,
    pub occurs_check: bool,
}

impl<'db> Code<'db> {
    /// The program as seen from one of its predicates.
    pub(super) fn around(db: &'db dyn Db, predicate: PredicateId) -> Self {
        Self { db, occurs_check: definition(db, predicate).occurs_check }
    }

    pub(super) fn clauses(self, predicate: PredicateId) -> &'db [Clause] {
        &definition(self.db, predicate).clauses
    }

    /// The clauses, if no others can run.
    pub(super) fn closed_clauses(self, predicate: PredicateId) -> Option<&'db [Clause]> {
        let definition = definition(self.db, predicate);
        definition.open.is_none().then_some(&definition.clauses)
    }

    /// The clauses, if no others can run and they receive the arguments of a call as they are written.
    pub(super) fn called_clauses(self, predicate: PredicateId) -> Option<&'db [Clause]> {
        self.closed_clauses(predicate).filter(|_| !definition(self.db, predicate).qualifies_arguments())
    }

    pub(super) fn is_tabled(self, predicate: PredicateId) -> bool {
        definition(self.db, predicate).tabling.is_some()
    }

    pub(super) fn same_class(self, first: PredicateId, second: PredicateId) -> bool {
        first == second || class_of(self.db, first).members(self.db).binary_search(&second).is_ok()
    }
}
