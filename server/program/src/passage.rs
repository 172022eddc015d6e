//! A file's items in short runs, as keys for queries that look at every term. After an edit most runs are the same
//! values as before, so such a query looks again at a few dozen terms only.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::{Db, File, Item, items};

const AVERAGE_LENGTH: u64 = 64;
const LONGEST: usize = 1024;

#[salsa::interned(debug)]
pub struct Passage<'db> {
    #[returns(deref)]
    pub items: Vec<Item>,
}

/// Each passage with the number of its first item. Where one ends depends on that term alone, so edits do not move it.
#[salsa::tracked(returns(deref))]
pub fn passages<'db>(db: &'db dyn Db, file: File) -> Vec<(usize, Passage<'db>)> {
    let runs =
        items(db, file).split_inclusive(|item| is_boundary(&item.source.term)).flat_map(|run| run.chunks(LONGEST));
    runs.scan(0, |next, run| Some((std::mem::replace(next, *next + run.len()), Passage::new(db, run)))).collect()
}

fn is_boundary(term: &impl Hash) -> bool {
    FxBuildHasher.hash_one(term).is_multiple_of(AVERAGE_LENGTH)
}
