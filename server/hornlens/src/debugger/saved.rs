//! The file that keeps a user's answers from one session to the next.

use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::project::disk;

const VERSION: u64 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SavedAnswer {
    /// For people.
    pub(super) question: String,
    pub(super) right: bool,
    pub(super) key: String,
    pub(super) statement: String,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    version: u64,
    answers: Vec<SavedAnswer>,
}

/// A file that does not exist yet holds no answers.
pub(super) fn read(path: &Path) -> Result<Vec<SavedAnswer>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let fault = || format!("{} is not a file of saved answers", path.display());
    let value: serde_json::Value = serde_json::from_str(&disk::read(path)?.0).with_context(fault)?;
    match value["version"].as_u64() {
        Some(VERSION) | None => Ok(serde_json::from_value::<Contents>(value).with_context(fault)?.answers),
        Some(other) => bail!("{} has version {other}, and this hornlens reads version {VERSION}", path.display()),
    }
}

/// Replaces the file in one step, so that an interruption loses nothing.
pub(super) fn write(path: &Path, answers: Vec<SavedAnswer>) -> Result<()> {
    let attempt = || -> Result<()> {
        let path = dunce::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let text = serde_json::to_string_pretty(&Contents { version: VERSION, answers })? + "\n";
        disk::replace(&path, text.as_bytes())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}
