use std::path::PathBuf;

use anyhow::Result;
use hornlens_ide::run::model::{Limits, Request, least_model};

use super::{Format, Outcome, emit, emit_json, refused};
use crate::project::{Flags, Project};

/// Compute the least model, round by round, without a Prolog system
#[derive(clap::Args)]
pub(super) struct Model {
    /// A Prolog file, or - for standard input
    file: PathBuf,
    /// Only this predicate and those it calls; may be repeated
    #[arg(long, value_name = "NAME/ARITY")]
    predicate: Vec<String>,
    /// Count the facts and do not list them
    #[arg(long)]
    count: bool,
    /// Stop after this many rounds
    #[arg(long, default_value_t = 100_000)]
    rounds: usize,
    /// Stop at this many facts
    #[arg(long, default_value_t = 2_000_000)]
    facts: usize,
    /// Stop when the arguments of a derived fact have more than this many symbols
    #[arg(long, default_value_t = 100)]
    size: u32,
    /// Stop after this many steps
    #[arg(long, default_value_t = 200_000_000)]
    steps: u64,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Model {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open_file(&self.file, flags)?;
        let request = Request {
            predicates: &self.predicate,
            limits: Limits { rounds: self.rounds, facts: self.facts, size: self.size },
            steps: self.steps,
            lists_facts: !self.count,
            is_spaced: self.format == Format::Text,
        };
        let report = least_model(&project.view(), &request).map_err(|refusal| refused(&project, refusal))?;
        match self.format {
            Format::Text => emit(&report.to_string())?,
            Format::Json => emit_json(&report)?,
        }
        Ok(Outcome::Clean)
    }
}
