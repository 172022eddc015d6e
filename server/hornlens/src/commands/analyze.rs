use std::path::PathBuf;

use anyhow::{Result, anyhow};
use hornlens_ide::report::{file_reports, goal_report};

use super::{Format, Outcome, emit, emit_json};
use crate::project::{Flags, Project};

/// Show termination, determinism and cost, as the hover does
#[derive(clap::Args)]
pub(super) struct Analyze {
    /// A Prolog file, or - for standard input
    file: PathBuf,
    /// One predicate in one mode, such as 'p(+,-)': + is ground, - a fresh variable, ? any term
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Analyze {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open_file(&self.file, flags)?;
        let view = project.view();
        let reports = match &self.goal {
            Some(goal) => vec![goal_report(&view, goal).map_err(|reason| anyhow!(reason))?],
            None => file_reports(&view),
        };
        match self.format {
            Format::Text => emit(&reports.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))?,
            Format::Json => emit_json(&serde_json::json!({ "predicates": reports }))?,
        }
        Ok(Outcome::Clean)
    }
}
