use std::path::PathBuf;

use anyhow::Result;

use super::{Format, Outcome, emit, emit_json, mistake};
use crate::project::{Flags, Project};

/// Solve one first-order formula over finite or infinite trees
#[derive(clap::Args)]
pub(super) struct Solve {
    /// A file that holds the formula, or - for standard input
    file: PathBuf,
    /// Answer unknown after this many steps
    #[arg(long, default_value_t = 200_000_000)]
    steps: u64,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Solve {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open_file(&self.file, flags)?;
        let report = hornlens_ide::solve::solve(&project.view(), self.steps);
        let report = report.map_err(|(span, message)| mistake(&project, span, &message))?;
        match self.format {
            Format::Text => emit(&report.to_string())?,
            Format::Json => emit_json(&report)?,
        }
        Ok(Outcome::Clean)
    }
}
