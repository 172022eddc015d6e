//! How often each name is written in a unit. A name that is written anywhere else may be used, in a meta-call
//! or a term, so rules about unused things count names rather than calls.

use hornlens_program::{Db, File, ItemKind, items, namespace, reading, specifications};
use hornlens_term::{Atom, Term};
use rustc_hash::FxHashMap;

/// Leaves out what a predicate's own clauses say of it.
#[salsa::tracked]
pub(crate) fn mentions(db: &dyn Db, root: File) -> FxHashMap<Atom, u32> {
    let mut counts = FxHashMap::default();
    let mut count = |name: Atom| *counts.entry(name).or_default() += 1;
    for &file in &namespace(db, root).files {
        let written = items(db, file).iter().map(|item| (&item.source.term, item.kind));
        for (term, kind) in
            written.chain(specifications(db, file).iter().map(|source| (&source.term, ItemKind::Directive)))
        {
            let own = if let ItemKind::Clause(indicator) = kind { Some(indicator.name) } else { None };
            let names = term.subterms().filter_map(Term::indicator).map(|indicator| indicator.name);
            names.filter(|name| Some(*name) != own && *name != Atom::cons()).for_each(&mut count);
        }
        reading(db, file).broken.iter().flat_map(|broken| &broken.mentions).copied().for_each(&mut count);
    }
    counts
}
