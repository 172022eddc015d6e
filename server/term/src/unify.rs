//! Unification with a trail.
//!
//! The bindings never hold a cycle. Where Prolog without the occurs check would build a cyclic term,
//! unification reports [`Mismatch::Cycle`] and the caller decides what that means.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Compound, Term, Var};

/// Why two terms have no finite unifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// Two different symbols meet: unification fails with or without the occurs check.
    Clash,
    /// A variable would contain itself: a failure with the occurs check, possibly a success without it.
    Cycle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkpoint(usize);

/// A substitution that can be extended and rolled back.
#[derive(Clone, Default)]
pub struct Bindings {
    values: Vec<Option<Term>>,
    trail: Vec<Var>,
}

/// Pairs of compounds to unify before remembering them; shared terms can be exponentially large as trees.
const PAIRS_BEFORE_MEMO: u32 = 64;

impl Bindings {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn value(&self, var: Var) -> Option<&Term> {
        self.values.get(var.index())?.as_ref()
    }

    /// Follows variables until one is free or a non-variable is reached.
    pub fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(value) = term.as_var().and_then(|var| self.value(var)) {
            term = value;
        }
        term
    }

    /// Binds a free variable to a term that does not contain it.
    pub fn bind(&mut self, var: Var, value: Term) {
        if self.values.len() <= var.index() {
            self.values.resize(var.index() + 1, None);
        }
        self.values[var.index()] = Some(value);
        self.trail.push(var);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.trail.len())
    }

    /// The variables bound since `checkpoint`, oldest first.
    pub fn bound_since(&self, checkpoint: Checkpoint) -> &[Var] {
        &self.trail[checkpoint.0..]
    }

    pub fn undo(&mut self, checkpoint: Checkpoint) {
        for var in self.trail.drain(checkpoint.0..) {
            self.values[var.index()] = None;
        }
    }

    /// Unifies two terms, or leaves the bindings as they were. Of two variables the higher is bound to the lower.
    pub fn unify(&mut self, left: &Term, right: &Term) -> Result<(), Mismatch> {
        self.unify_all(std::slice::from_ref(left), std::slice::from_ref(right))
    }

    /// Unifies two sequences of the same length pairwise, or leaves the bindings as they were.
    pub fn unify_all(&mut self, left: &[Term], right: &[Term]) -> Result<(), Mismatch> {
        let start = self.checkpoint();
        let result = self.unify_pairs(left.iter().cloned().zip(right.iter().cloned()).rev().collect());
        if result.is_err() {
            self.undo(start);
        }
        result
    }

    fn unify_pairs(&mut self, mut pending: Vec<(Term, Term)>) -> Result<(), Mismatch> {
        let mut outcome = Ok(());
        let mut pairs = 0;
        let mut seen: FxHashSet<(*const Compound, *const Compound)> = FxHashSet::default();
        // Keeps the remembered addresses from being freed and reused.
        let mut pinned = Vec::new();
        while let Some((left, right)) = pending.pop() {
            let (var, value) = match (self.walk(&left), self.walk(&right)) {
                (Term::Var(a), Term::Var(b)) if a == b => continue,
                (Term::Var(a), Term::Var(b)) => (*a.max(b), Term::Var(*a.min(b))),
                (Term::Var(var), value) | (value, Term::Var(var)) => (*var, value.clone()),
                (a, b) if !a.same_root(b) => return Err(Mismatch::Clash),
                (Term::Compound(a), Term::Compound(b)) => {
                    pairs += 1;
                    let repeated = pairs > PAIRS_BEFORE_MEMO && {
                        pinned.push((a.clone(), b.clone()));
                        !seen.insert((&**a, &**b))
                    };
                    if !repeated && !std::ptr::eq(&**a, &**b) {
                        pending.extend(a.args().iter().cloned().zip(b.args().iter().cloned()).rev());
                    }
                    continue;
                }
                _ => continue,
            };
            // A cycle is skipped rather than reported at once, since a later clash is the stronger answer.
            if self.occurs(var, &value) {
                outcome = Err(Mismatch::Cycle);
            } else {
                self.bind(var, value);
            }
        }
        outcome
    }

    /// Whether the free variable `var` occurs in `term` under these bindings.
    pub fn occurs(&self, var: Var, term: &Term) -> bool {
        if term.is_ground() {
            return false;
        }
        let mut seen: FxHashSet<*const Compound> = FxHashSet::default();
        let mut visited = 0;
        let mut pending: smallvec::SmallVec<[&Term; 16]> = smallvec::smallvec![term];
        while let Some(term) = pending.pop() {
            match self.walk(term) {
                Term::Var(other) if *other == var => return true,
                found @ Term::Compound(compound) if !found.is_ground() => {
                    visited += 1;
                    if visited <= PAIRS_BEFORE_MEMO || seen.insert(&**compound) {
                        pending.extend(compound.args());
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// The term with every bound variable replaced. Sharing is kept, so check [`Term::size`] before walking it.
    pub fn resolve(&self, term: &Term) -> Term {
        self.resolve_shared(term, &mut FxHashMap::default())
    }

    fn resolve_shared(&self, term: &Term, done: &mut FxHashMap<Var, Term>) -> Term {
        term.substitute(&mut |var| {
            let found = Term::Var(var);
            let value = self.walk(&found);
            if value.is_var() || value.is_ground() {
                return value.clone();
            }
            if let Some(known) = done.get(&var) {
                return known.clone();
            }
            let resolved = self.resolve_shared(value, done);
            done.insert(var, resolved.clone());
            resolved
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn f(args: impl IntoIterator<Item = Term>) -> Term {
        Term::compound("f", args)
    }

    #[test]
    fn a_clash_outranks_a_cycle() {
        let x = Term::var(0);
        let mut bindings = Bindings::new();
        assert_eq!(bindings.unify(&x, &f([x.clone()])), Err(Mismatch::Cycle));
        let (left, right) = (f([x.clone(), Term::atom("a")]), f([f([x.clone()]), Term::atom("b")]));
        assert_eq!(bindings.unify(&left, &right), Err(Mismatch::Clash));
        assert_eq!(bindings.resolve(&x), x);
    }

    #[test]
    fn shared_terms_unify_in_polynomial_time() {
        let mut bindings = Bindings::new();
        for base in [0, 100] {
            for n in base..base + 60 {
                bindings.unify(&Term::var(n), &f([Term::var(n + 1), Term::var(n + 1)])).unwrap();
            }
        }
        assert_eq!(bindings.unify(&Term::var(0), &Term::var(100)), Ok(()));
        assert_eq!(bindings.resolve(&Term::var(0)).size(), u32::MAX);
    }
}
