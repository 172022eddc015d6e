//! Definitions that say nothing, say something twice, or contradict themselves; and programs against their
//! specifications. The notions are those of Durand (thesis, Nancy, 1984, 5.3), made to fit Prolog as it runs.

mod arithmetic;
mod code;
mod conduct;
mod contradiction;
mod coverage;
mod facts;
mod matching;
mod reach;
mod reading;
mod redundancy;
mod specification;
mod stratification;
mod tautology;
mod unfold;

use hornlens_program::{Db, File, Predicate, definition, predicates_in};
use hornlens_solvers::Budget;
use hornlens_term::{Goal, PredicateId, Term};

use code::Code;
pub use contradiction::Contradiction;
pub use facts::Clash;
pub use matching::Unmatched;
pub use redundancy::{Redundancy, Repetition};
pub use specification::{Origin, Specification, Undecided, Validation, Verdict, refutation, statement};
pub use stratification::{NegatedRecursion, NegativeCycle};
pub use tautology::Tautology;

/// Steps for one check of one clause, and for one check of a whole predicate.
const CLAUSE_STEPS: u64 = 20_000;
const PREDICATE_STEPS: u64 = 500_000;

/// The faults of one predicate, each with the number of its clause.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    pub tautologies: Vec<(usize, Tautology)>,
    pub contradictions: Vec<(usize, Contradiction)>,
    /// Each with the earlier clauses that take its calls.
    pub unreachable: Vec<(usize, Vec<usize>)>,
    pub redundant: Vec<(usize, Redundancy)>,
    pub repeated_goals: Vec<(usize, Repetition)>,
    pub unmatched: Vec<(usize, Unmatched)>,
    pub negated_recursion: Vec<(usize, NegatedRecursion)>,
}

pub fn findings(db: &dyn Db, predicate: PredicateId) -> &Findings {
    findings_of(db, Predicate::new(db, predicate))
}

#[salsa::tracked]
fn findings_of<'db>(db: &'db dyn Db, predicate: Predicate<'db>) -> Findings {
    search(db, predicate.id(db))
}

pub(crate) fn search(db: &dyn Db, predicate: PredicateId) -> Findings {
    let code = Code::around(db, predicate);
    let mut found = Findings::default();
    if let Some(clauses) = code.closed_clauses(predicate) {
        found.unreachable = within(db, PREDICATE_STEPS, |budget| reach::unreachable_clauses(code, clauses, budget));
        found.redundant = within(db, PREDICATE_STEPS, |budget| redundancy::redundant_clauses(code, clauses, budget));
    }
    for (index, clause) in code.clauses(predicate).iter().enumerate().filter(|(_, clause)| !clause.is_fact()) {
        let tautology = within(db, CLAUSE_STEPS, |budget| tautology::tautology(code, predicate, index, budget));
        let contradiction = within(db, CLAUSE_STEPS, |budget| contradiction::contradiction(code, clause, budget));
        let unmatched = within(db, CLAUSE_STEPS, |budget| matching::unmatched_calls(code, clause, budget));
        let negated =
            within(db, CLAUSE_STEPS, |budget| stratification::negated_recursion(code, predicate, index, budget));
        found.tautologies.extend(tautology.map(|fault| (index, fault)));
        found.contradictions.extend(contradiction.map(|fault| (index, fault)));
        found.repeated_goals.extend(redundancy::repeated_goals(code, clause).into_iter().map(|fault| (index, fault)));
        found.unmatched.extend(unmatched.into_iter().map(|fault| (index, fault)));
        found.negated_recursion.extend(negated.map(|fault| (index, fault)));
    }
    found
}

/// Whether no call whose `ground` arguments are ground can succeed with both of these clauses, cuts aside.
/// False if that is not known.
pub fn clauses_exclude_each_other(
    db: &dyn Db,
    predicate: PredicateId,
    [first, second]: [usize; 2],
    ground: &[bool],
) -> bool {
    let code = Code::around(db, predicate);
    let clauses = code.clauses(predicate);
    within(db, CLAUSE_STEPS, |budget| {
        contradiction::exclude_each_other(code, &clauses[first], &clauses[second], ground, budget)
    })
}

/// Patterns of calls that no clause accepts, made of the constructors that `file` uses together.
pub fn uncovered_calls(db: &dyn Db, file: File, predicate: PredicateId) -> Vec<Term> {
    let code = Code::around(db, predicate);
    let Some(clauses) = code.closed_clauses(predicate) else { return Vec::new() };
    within(db, PREDICATE_STEPS, |budget| coverage::uncovered_calls(code, clauses, families(db, file), budget))
}

#[salsa::tracked(returns(deref))]
fn families(db: &dyn Db, file: File) -> Vec<coverage::Family> {
    predicates_in(db, file)
        .iter()
        .flat_map(|predicate| coverage::families(&definition(db, *predicate).clauses))
        .collect()
}

/// Whether the file may see how often an answer comes, and not only whether it does.
#[salsa::tracked(returns(copy))]
pub fn counts_answers(db: &dyn Db, file: File) -> bool {
    let clauses = predicates_in(db, file).iter().flat_map(|predicate| &definition(db, *predicate).clauses);
    let mut goals = clauses.flat_map(|clause| clause.body.descendants());
    goals.any(|goal| match goal {
        Goal::Call(call) => Code { db, occurs_check: false }.call_conduct(call).effects == conduct::Effects::Any,
        _ => matches!(goal, Goal::Collect { .. } | Goal::Meta { .. } | Goal::Variable { .. }),
    })
}

fn within<T>(db: &dyn Db, steps: u64, work: impl FnOnce(&mut Budget) -> T) -> T {
    work(&mut Budget::cancellable(steps, &|| db.unwind_if_revision_cancelled()))
}

#[cfg(test)]
mod tests {
    use hornlens_program::Database;

    use super::*;

    /// Of the first two clauses, when the first argument is ground.
    fn exclusive(text: &str) -> bool {
        let db = Database::in_memory(&[("/main.pl", text)]);
        let predicate = predicates_in(&db, db.file("/main.pl".as_ref()))[0];
        clauses_exclude_each_other(&db, predicate, [0, 1], &[true, false])
    }

    #[test]
    fn clauses_exclude_each_other_by_heads_tests_and_negation() {
        assert!(exclusive("p([], a). p([_|_], b)."));
        assert!(exclusive("p(X, a) :- X = f(_). p(X, b) :- X \\= f(_)."));
        assert!(exclusive("p(X-Y, a) :- X == Y. p(X-Y, b) :- X \\== Y."));
        assert!(exclusive("p(X, a) :- X > 0. p(X, b) :- X =< 0."));
        assert!(exclusive("p(X, a) :- q(X). p(X, b) :- \\+ q(X). q(1) :- !. q(2)."));
        assert!(!exclusive("p(_, a). p(_, b)."));
        assert!(!exclusive("p(X, a) :- X >= 0. p(X, b) :- X =< 0."));
        assert!(!exclusive("p(X, Y) :- X = Y. p(X, Y) :- X \\== Y."));
        assert!(!exclusive(":- dynamic q/1. p(X, a) :- q(X). p(X, b) :- \\+ q(X)."));
    }
}
