use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use hornlens_ide::ColumnUnit;

use super::{Outcome, emit};
use crate::project::{Flags, Project};

/// Print each term as it is read, without operators
#[derive(clap::Args)]
pub(super) struct Read {
    /// A Prolog file, or - for standard input
    file: PathBuf,
}

impl Read {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open_file(&self.file, flags)?;
        let view = project.view();
        emit(&view.canonical_terms())?;
        let lines = hornlens_ide::LineIndex::new(view.text);
        let mut outcome = Outcome::Clean;
        for (span, message) in view.syntax_errors() {
            let at = lines.position(span.start, ColumnUnit::Character);
            writeln!(std::io::stderr(), "{}:{}:{}: {message}", self.file.display(), at.line + 1, at.column + 1)?;
            outcome = Outcome::Findings;
        }
        Ok(outcome)
    }
}
