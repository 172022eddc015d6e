//! The dependency grammar of a program, after chapter 4 of Lebègue's thesis.
//!
//! Forget the arguments, and each clause is a production from its predicate to the predicates that it calls.
//! The branches of a disjunction are separate productions. From that grammar alone come the shape of each
//! recursion, the nesting of loops, and whether a predicate has any way to succeed.

use hornlens_program::{Class, Db, class_of, definition};
use hornlens_term::{Goal, PredicateId};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    NonRecursive,
    /// One way round each class: Lebègue's quasi-rational deterministic grammars.
    SingleLoop,
    /// Several ways round, but one recursive call on each.
    QuasiRational,
    /// A production with two recursive calls.
    Expansive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Structure {
    /// Of the predicate's own class.
    pub own_shape: Shape,
    /// The worst among all classes that it reaches.
    pub shape: Shape,
    /// How deeply loops nest; `None` where the shape is expansive.
    pub order: Option<u32>,
}

pub fn structure(db: &dyn Db, id: PredicateId) -> Structure {
    class_structure(db, class_of(db, id))
}

/// What the productions of a goal hold.
#[derive(Clone, Copy, Default)]
struct Paths {
    /// Recursive calls, on all paths together.
    recursive_calls: usize,
    most_on_one_path: usize,
    /// The highest order of a call outside the class.
    order: u32,
    /// The same among calls that share a path with a recursive one, and so run on every turn of the loop.
    nested_order: u32,
}

impl Paths {
    fn or(self, other: Paths) -> Paths {
        Paths {
            recursive_calls: self.recursive_calls + other.recursive_calls,
            most_on_one_path: self.most_on_one_path.max(other.most_on_one_path),
            order: self.order.max(other.order),
            nested_order: self.nested_order.max(other.nested_order),
        }
    }

    fn then(self, other: Paths) -> Paths {
        let beside = |looping: Paths, rest: Paths| if looping.recursive_calls > 0 { rest.order } else { 0 };
        let either = self.or(other);
        Paths {
            most_on_one_path: self.most_on_one_path + other.most_on_one_path,
            nested_order: either.nested_order.max(beside(self, other)).max(beside(other, self)),
            ..either
        }
    }

    fn of(goal: &Goal, call: &mut impl FnMut(PredicateId) -> Paths) -> Paths {
        match goal {
            Goal::Or(branches) => branches.iter().fold(Paths::default(), |all, branch| all.or(Paths::of(branch, call))),
            Goal::If { condition, then, otherwise, .. } => {
                Paths::of(condition, call).then(Paths::of(then, call).or(Paths::of(otherwise, call)))
            }
            _ => {
                let own =
                    if let Goal::Call(own) | Goal::Meta { call: own, .. } = goal { own.predicate() } else { None };
                let first = own.map(&mut *call).unwrap_or_default();
                goal.children().fold(first, |before, next| before.then(Paths::of(next, call)))
            }
        }
    }
}

#[salsa::tracked(returns(copy))]
fn class_structure<'db>(db: &'db dyn Db, class: Class<'db>) -> Structure {
    let members = class.members(db);
    let mut below = Shape::NonRecursive;
    let mut call = |callee: PredicateId| {
        if members.binary_search(&callee).is_ok() {
            return Paths { recursive_calls: 1, most_on_one_path: 1, ..Paths::default() };
        }
        let found = structure(db, callee);
        below = below.max(found.shape);
        Paths { order: found.order.unwrap_or(0), ..Paths::default() }
    };
    let clauses = members.iter().flat_map(|&member| &definition(db, member).clauses);
    let paths = clauses.fold(Paths::default(), |all, clause| all.or(Paths::of(&clause.body, &mut call)));
    // Every member of a class calls another, so one call each means that the class is a single cycle.
    let own_shape = match paths.most_on_one_path {
        0 => Shape::NonRecursive,
        1 if paths.recursive_calls == members.len() => Shape::SingleLoop,
        1 => Shape::QuasiRational,
        _ => Shape::Expansive,
    };
    let shape = own_shape.max(below);
    let order = if own_shape == Shape::NonRecursive { paths.order } else { paths.order.max(paths.nested_order + 1) };
    Structure { own_shape, shape, order: (shape != Shape::Expansive).then_some(order) }
}

/// Lebègue's possible success: whether some derivation from the predicate ends.
/// If not, it has no answer in any mode. A built-in, `fail` included, counts as a way out.
pub fn can_succeed(db: &dyn Db, id: PredicateId) -> bool {
    !endless_members(db, class_of(db, id)).contains(&id)
}

/// Whether the predicate cannot succeed because its own class has no way out, rather than a callee's.
pub fn lacks_base_case(db: &dyn Db, id: PredicateId) -> bool {
    let class = class_of(db, id);
    class.is_recursive(db) && !can_succeed(db, id) && endless(db, class.members(db), |_| true).contains(&id)
}

#[salsa::tracked]
fn endless_members<'db>(db: &'db dyn Db, class: Class<'db>) -> FxHashSet<PredicateId> {
    endless(db, class.members(db), |callee| can_succeed(db, callee))
}

fn endless(db: &dyn Db, members: &[PredicateId], outside: impl Fn(PredicateId) -> bool) -> FxHashSet<PredicateId> {
    let mut endless: FxHashSet<PredicateId> = members.iter().copied().collect();
    let mut callers = vec![Vec::new(); members.len()];
    for &member in members {
        for index in
            hornlens_program::callees(db, member).iter().filter_map(|callee| members.binary_search(callee).ok())
        {
            callers[index].push(member);
        }
    }
    let mut pending = members.to_vec();
    while let Some(member) = pending.pop() {
        let definition = definition(db, member);
        let succeeds =
            |callee| if members.binary_search(&callee).is_ok() { !endless.contains(&callee) } else { outside(callee) };
        if endless.contains(&member)
            && (definition.open.is_some() || definition.clauses.iter().any(|clause| may_end(&clause.body, &succeeds)))
        {
            endless.remove(&member);
            pending.extend(members.binary_search(&member).map_or(&[][..], |index| &callers[index]));
        }
    }
    endless
}

fn may_end(goal: &Goal, succeeds: &impl Fn(PredicateId) -> bool) -> bool {
    match goal {
        Goal::Call(call) | Goal::Meta { call, .. } => call.predicate().is_none_or(succeeds),
        Goal::And(_) | Goal::Opaque(_) => goal.children().all(|inner| may_end(inner, succeeds)),
        Goal::Or(branches) => branches.iter().any(|branch| may_end(branch, succeeds)),
        Goal::If { condition, then, otherwise, .. } => {
            may_end(condition, succeeds) && may_end(then, succeeds) || may_end(otherwise, succeeds)
        }
        _ => true,
    }
}

/// A clause with many disjunctions has exponentially many productions; this many are listed.
const MOST_PRODUCTIONS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production {
    /// The index of the clause.
    pub clause: usize,
    pub calls: Vec<PredicateId>,
}

/// The productions of a predicate in order, and whether some had to be left out.
pub fn productions(db: &dyn Db, id: PredicateId) -> (Vec<Production>, bool) {
    let mut is_cut_short = false;
    let mut found = Vec::new();
    for (clause, body) in definition(db, id).clauses.iter().map(|clause| &clause.body).enumerate() {
        found.extend(words(body, &mut is_cut_short).into_iter().map(|calls| Production { clause, calls }));
    }
    (found, is_cut_short)
}

fn words(goal: &Goal, is_cut_short: &mut bool) -> Vec<Vec<PredicateId>> {
    let mut joined = |first: Vec<Vec<PredicateId>>, parts: &[Vec<&Goal>]| {
        parts.iter().fold(first, |starts, alternatives| {
            let ends: Vec<_> = alternatives.iter().flat_map(|goal| words(goal, is_cut_short)).collect();
            let mut all = Vec::new();
            for word in starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat())) {
                if all.len() == MOST_PRODUCTIONS {
                    *is_cut_short = true;
                    break;
                }
                if !all.contains(&word) {
                    all.push(word);
                }
            }
            all
        })
    };
    match goal {
        Goal::Or(branches) => joined(vec![Vec::new()], &[branches.iter().collect()]),
        Goal::If { condition, then, otherwise, .. } if !matches!(**otherwise, Goal::Fail(_)) => {
            joined(vec![Vec::new()], &[vec![condition], vec![then, otherwise]])
        }
        _ => {
            let own = if let Goal::Call(call) | Goal::Meta { call, .. } = goal { call.predicate() } else { None };
            joined(vec![own.into_iter().collect()], &goal.children().map(|inner| vec![inner]).collect::<Vec<_>>())
        }
    }
}
