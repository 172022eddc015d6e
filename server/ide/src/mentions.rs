//! How often each name is written in a unit. A name that is written anywhere else may be used, in a meta-call
//! or a term, so rules about unused things count names rather than calls.

use hornlens_program::{Db, File, ItemKind, Passage, namespace, passages, reading, specifications};
use hornlens_term::{Atom, Term};
use rustc_hash::FxHashMap;

/// Leaves out what a predicate's own clauses say of it.
#[salsa::tracked]
pub(crate) fn mentions(db: &dyn Db, root: File) -> FxHashMap<Atom, u32> {
    let mut counts = FxHashMap::default();
    let mut count = |name: Atom, times: u32| *counts.entry(name).or_default() += times;
    for &file in &namespace(db, root).files {
        let written = passages(db, file).iter().flat_map(|(_, passage)| passage_mentions(db, *passage));
        written.for_each(|(name, times)| count(*name, *times));
        let specified = specifications(db, file).iter().flat_map(|source| names_in(&source.term));
        let broken = reading(db, file).broken.iter().flat_map(|broken| broken.mentions.iter().copied());
        specified.chain(broken).for_each(|name| count(name, 1));
    }
    counts
}

#[salsa::tracked]
fn passage_mentions<'db>(db: &'db dyn Db, passage: Passage<'db>) -> FxHashMap<Atom, u32> {
    let mut counts = FxHashMap::default();
    for item in passage.items(db) {
        let own = if let ItemKind::Clause(indicator) = item.kind { Some(indicator.name) } else { None };
        names_in(&item.source.term)
            .filter(|name| Some(*name) != own)
            .for_each(|name| *counts.entry(name).or_default() += 1);
    }
    counts
}

fn names_in(term: &Term) -> impl Iterator<Item = Atom> {
    term.subterms().filter_map(Term::indicator).map(|indicator| indicator.name).filter(|name| *name != Atom::cons())
}
