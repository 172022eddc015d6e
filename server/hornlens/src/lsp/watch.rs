//! Notices files that change on disk, for editors that do not report them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use hornlens_ide::FileSystem;

use crate::project::disk::Disk;

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// The disk, remembering the state of each path at the moment it was read, even if nothing was there.
#[derive(Default)]
pub(super) struct WatchedDisk {
    stamps: Mutex<HashMap<PathBuf, Stamp>>,
}

impl WatchedDisk {
    pub(super) fn watch(&self, path: &Path) {
        let stamp = stamp(path);
        self.stamps.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), stamp);
    }

    /// The paths that have changed since they were read or last reported.
    pub(super) fn changed(&self) -> Vec<PathBuf> {
        let known = self.stamps.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let changed = known.into_iter().filter(|(path, known)| stamp(path) != *known);
        changed.map(|(path, _)| path).inspect(|path| self.watch(path)).collect()
    }
}

impl FileSystem for WatchedDisk {
    fn read(&self, path: &Path) -> Option<Arc<str>> {
        self.watch(path);
        Disk.read(path)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        Disk.canonical(path)
    }
}
