//! Immutable terms that are cheap to clone.
//!
//! A compound caches its hash, its size and whether it is ground, so large ground data is never walked twice.
//! Comparing and dropping loop over the last argument, so a long list needs no stack.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use smallvec::SmallVec;

use crate::{Atom, Indicator, Printer};

/// A variable, numbered from zero within its clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A float compared by its bits, as unification does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Float(u64);

impl Float {
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(Var),
    Atom(Atom),
    Integer(i64),
    /// Never a value that fits `Integer`; build it with [`Term::big_integer`].
    BigInteger(Arc<BigInt>),
    /// Never a whole number; build it with [`Term::rational`].
    Rational(Arc<BigRational>),
    Float(Float),
    String(Arc<String>),
    Compound(Arc<Compound>),
}

pub struct Compound {
    name: Atom,
    args: SmallVec<[Term; 2]>,
    hash: u32,
    size: u32,
    variable_limit: u32,
}

impl Compound {
    pub fn name(&self) -> Atom {
        self.name
    }

    #[inline]
    pub fn args(&self) -> &[Term] {
        &self.args
    }
}

impl Term {
    pub fn var(index: u32) -> Self {
        Self::Var(Var(index))
    }

    pub fn atom(name: impl Into<Atom>) -> Self {
        Self::Atom(name.into())
    }

    pub fn nil() -> Self {
        Self::Atom(Atom::nil())
    }

    pub fn float(value: f64) -> Self {
        Self::Float(Float(value.to_bits()))
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::String(Arc::new(text.into()))
    }

    pub fn big_integer(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::BigInteger(Arc::new(value)), Self::Integer)
    }

    pub fn rational(value: BigRational) -> Self {
        if value.is_integer() { Self::big_integer(value.to_integer()) } else { Self::Rational(Arc::new(value)) }
    }

    /// A compound term. With no arguments this is SWI-Prolog's `name()`; see [`Term::apply`].
    pub fn compound(name: impl Into<Atom>, args: impl IntoIterator<Item = Term>) -> Self {
        let args = args.into_iter();
        let mut all = SmallVec::with_capacity(args.size_hint().0);
        args.for_each(|arg| all.push(arg));
        Self::from_parts(name.into(), all)
    }

    fn from_parts(name: Atom, args: SmallVec<[Term; 2]>) -> Self {
        let mut hasher = FxHasher::default();
        name.hash(&mut hasher);
        let (mut size, mut variable_limit) = (1u32, 0);
        for arg in &args {
            arg.hash(&mut hasher);
            size = size.saturating_add(arg.size());
            variable_limit = variable_limit.max(arg.variable_limit());
        }
        Self::Compound(Arc::new(Compound { name, args, hash: hasher.finish() as u32, size, variable_limit }))
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn apply(name: impl Into<Atom>, args: impl IntoIterator<Item = Term>) -> Self {
        let mut args = args.into_iter().peekable();
        if args.peek().is_none() { Self::atom(name) } else { Self::compound(name, args) }
    }

    pub fn cons(head: Term, tail: Term) -> Self {
        Self::compound(Atom::cons(), [head, tail])
    }

    pub fn list(items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Self {
        Self::list_with_tail(items, Self::nil())
    }

    pub fn list_with_tail(items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>, tail: Term) -> Self {
        items.into_iter().rev().fold(tail, |rest, item| Self::cons(item, rest))
    }

    /// The name and arity of an atom or a compound.
    #[inline]
    pub fn indicator(&self) -> Option<Indicator> {
        match self {
            Self::Atom(name) => Some(Indicator { name: *name, arity: 0 }),
            Self::Compound(compound) => Some(Indicator { name: compound.name, arity: compound.args.len() }),
            _ => None,
        }
    }

    /// The form to `match` on: `Some(("=", [left, right]))`.
    #[inline]
    pub fn parts(&self) -> Option<(&'static str, &[Term])> {
        Some((self.indicator()?.name.as_str(), self.args()))
    }

    /// The arguments; none unless this is a compound.
    #[inline]
    pub fn args(&self) -> &[Term] {
        match self {
            Self::Compound(compound) => &compound.args,
            _ => &[],
        }
    }

    #[inline]
    pub fn as_var(&self) -> Option<Var> {
        if let Self::Var(var) = self { Some(*var) } else { None }
    }

    #[inline]
    pub fn as_atom(&self) -> Option<Atom> {
        if let Self::Atom(name) = self { Some(*name) } else { None }
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Integer(value) = self { Some(*value) } else { None }
    }

    #[inline]
    pub fn as_cons(&self) -> Option<(&Term, &Term)> {
        match self {
            Self::Compound(cell) if cell.name == Atom::cons() && cell.args.len() == 2 => {
                Some((&cell.args[0], &cell.args[1]))
            }
            _ => None,
        }
    }

    /// The leading list elements and whatever follows them: `[]` for a proper list.
    pub fn list_prefix(&self) -> (Vec<&Term>, &Term) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((head, tail)) = rest.as_cons() {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The elements of a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (items, tail) = self.list_prefix();
        tail.is_nil().then_some(items)
    }

    #[inline]
    pub fn is_var(&self) -> bool {
        matches!(self, Self::Var(_))
    }

    pub fn is_nil(&self) -> bool {
        self.as_atom() == Some(Atom::nil())
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::BigInteger(_) | Self::Rational(_) | Self::Float(_))
    }

    #[inline]
    pub fn is_ground(&self) -> bool {
        self.variable_limit() == 0
    }

    /// Whether both terms have the same name and arity, or are the same constant or variable.
    #[inline]
    pub fn same_root(&self, other: &Term) -> bool {
        match (self, other) {
            (Self::Compound(a), Self::Compound(b)) => a.name == b.name && a.args.len() == b.args.len(),
            _ => self == other,
        }
    }

    /// The number of nodes, shared ones counted each time, saturating at `u32::MAX`.
    #[inline]
    pub fn size(&self) -> u32 {
        if let Self::Compound(compound) = self { compound.size } else { 1 }
    }

    /// One more than the highest variable number; zero for a ground term.
    #[inline]
    pub fn variable_limit(&self) -> u32 {
        match self {
            Self::Var(var) => var.0.saturating_add(1),
            Self::Compound(compound) => compound.variable_limit,
            _ => 0,
        }
    }

    /// This term and all below it, parents first and left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.walk(|_| true)
    }

    /// Each occurrence of a variable, left to right.
    pub fn variable_occurrences(&self) -> impl Iterator<Item = Var> {
        self.walk(|term| !term.is_ground()).filter_map(Term::as_var)
    }

    fn walk(&self, enter: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let mut siblings = std::slice::from_ref(self);
        let mut later: SmallVec<[&[Term]; 8]> = SmallVec::new();
        std::iter::from_fn(move || {
            let (term, rest) = siblings.split_first().or_else(|| later.pop()?.split_first())?;
            siblings = rest;
            if matches!(term, Self::Compound(_)) && enter(term) {
                if !rest.is_empty() {
                    later.push(rest);
                }
                siblings = term.args();
            }
            Some(term)
        })
    }

    /// The distinct variables, in order of first occurrence.
    pub fn variables(&self) -> Vec<Var> {
        let mut seen = FxHashSet::default();
        self.variable_occurrences().filter(|var| seen.insert(*var)).collect()
    }

    pub fn contains(&self, var: Var) -> bool {
        self.walk(|term| term.variable_limit() > var.0).any(|term| term.as_var() == Some(var))
    }

    /// Replaces each variable once, left to right; the replacements are not looked into.
    pub fn substitute(&self, replace: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Self::Var(var) => replace(*var),
            _ if self.is_ground() => self.clone(),
            _ => self.map_args(|arg| arg.substitute(replace)),
        }
    }

    /// The same name over transformed arguments.
    pub fn map_args(&self, transform: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Self::Compound(compound) => Self::compound(compound.name, compound.args.iter().map(transform)),
            _ => self.clone(),
        }
    }

    /// Renames the term apart by adding `offset` to every variable number.
    pub fn shifted(&self, offset: u32) -> Term {
        if offset == 0 { self.clone() } else { self.substitute(&mut |var| Self::var(var.0 + offset)) }
    }

    /// The variant whose variables are numbered in order of first occurrence.
    pub fn renumbered(&self) -> Term {
        let mut numbers = FxHashMap::default();
        self.substitute(&mut |var| {
            let next = numbers.len() as u32;
            Self::var(*numbers.entry(var).or_insert(next))
        })
    }

    /// The goal that `call/N` builds; `None` unless this is an atom or a compound.
    pub fn with_extra_args(&self, extra: &[Term]) -> Option<Term> {
        if extra.is_empty() && self.as_atom().is_none() && !self.args().is_empty() {
            return Some(self.clone());
        }
        Some(Self::apply(self.indicator()?.name, self.args().iter().chain(extra).cloned()))
    }
}

impl PartialEq for Compound {
    fn eq(&self, other: &Self) -> bool {
        let (mut left, mut right) = (self, other);
        loop {
            if std::ptr::eq(left, right) {
                return true;
            }
            if (left.hash, left.size, left.name) != (right.hash, right.size, right.name) {
                return false;
            }
            match (left.args.split_last(), right.args.split_last()) {
                (Some((Term::Compound(a), front_a)), Some((Term::Compound(b), front_b))) if front_a == front_b => {
                    (left, right) = (a, b);
                }
                (Some((Term::Compound(_), _)), Some((Term::Compound(_), _))) => return false,
                _ => return left.args == right.args,
            }
        }
    }
}

impl Eq for Compound {}

impl Hash for Compound {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.hash);
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        let mut last = self.args.pop();
        while let Some(Term::Compound(shared)) = last {
            last = Arc::into_inner(shared).and_then(|mut owned| owned.args.pop());
        }
    }
}

/// Writes the term with the standard operators; [`Printer`] gives more control.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer::new().print(self))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_is_compared_and_dropped_without_stack() {
        let long = || Term::list((0..500_000).map(Term::Integer));
        assert!(long() == long());
        assert!(long() != Term::list((0..500_000).map(|n| Term::Integer(n.min(499_998)))));
    }

    #[test]
    fn renumbering_follows_first_occurrence() {
        let term = Term::compound("f", [Term::var(7), Term::var(2), Term::var(7)]);
        assert_eq!(term.renumbered(), Term::compound("f", [Term::var(0), Term::var(1), Term::var(0)]));
        assert_eq!(term.variables(), [Var(7), Var(2)]);
    }
}
