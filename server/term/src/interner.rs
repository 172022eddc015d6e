//! Texts that are stored once, for the life of the process.
//!
//! The tables start empty and grow. Clearing a large one in advance takes longer than checking a small file.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Threads seldom wait for the same one.
const SHARD_COUNT: usize = 64;

/// Each text has its hash beside it, so that a table grows without visiting the texts.
static SHARDS: [Mutex<HashTable<(u64, Interned)>>; SHARD_COUNT] = [const { Mutex::new(HashTable::new()) }; SHARD_COUNT];

struct Entry {
    /// Of the text and not of its address, so that hash tables have the same order in every run.
    hash: u64,
    text: Box<str>,
}

#[derive(Clone, Copy)]
pub(crate) struct Interned(&'static Entry);

impl Interned {
    pub(crate) fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        // A table uses the highest and the lowest bits.
        let mut shard = SHARDS[(hash >> 40) as usize % SHARD_COUNT].lock().unwrap_or_else(PoisonError::into_inner);
        let place = shard.entry(hash, |known| known.1.as_str() == text, |known| known.0);
        place.or_insert_with(|| (hash, Self(Box::leak(Box::new(Entry { hash, text: text.into() }))))).get().1
    }

    #[inline]
    pub(crate) fn as_str(self) -> &'static str {
        &self.0.text
    }
}

impl PartialEq for Interned {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Interned {}

impl Hash for Interned {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Interned {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Interned {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
