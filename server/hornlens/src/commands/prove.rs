use std::path::PathBuf;

use anyhow::{Result, anyhow};
use hornlens_ide::prove::{self, Options, Refusal, Request};

use super::{Outcome, emit, emit_json, mistake};
use crate::project::{Flags, Project};

/// Check a program against its /*@ */ specification, and find the answers that follow from both
#[derive(clap::Args)]
pub(super) struct Prove {
    /// A Prolog file, or - for standard input
    file: PathBuf,
    /// List the most general instances of this goal that follow
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// List at most this many answers
    #[arg(long, default_value_t = 100)]
    answers: usize,
    /// Give a search up after this many steps
    #[arg(long, default_value_t = 10_000_000)]
    steps: u64,
    /// 0 keeps every rule, 1 to 4 drop more and more subsumed rules, 5 also shortens rules
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(0..=5))]
    simplification: u8,
    /// The kind of BN-unification; minimal cannot show consistency
    #[arg(long, value_enum, default_value_t)]
    unification: Unification,
    /// Search from the denials, from the facts, or both in turn
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    /// List the rules kept, in Boolean-ring normal form
    #[arg(long)]
    rules: bool,
    /// tptp writes the problem for another prover and proves nothing
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Unification {
    Minimal,
    #[default]
    Total,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Direction {
    Backward,
    Forward,
    #[default]
    Both,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Tptp,
}

impl Prove {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open_file(&self.file, flags)?;
        let explain = |refusal| match refusal {
            Refusal::At(span, message) => mistake(&project, span, &message),
            Refusal::Goal(message) => anyhow!(message),
        };
        let goal = self.goal.as_deref();
        if self.format == Format::Tptp {
            emit(&prove::tptp(&project.view(), goal).map_err(explain)?)?;
            return Ok(Outcome::Clean);
        }
        let request = Request {
            goal,
            options: self.options(),
            most_answers: self.answers,
            steps: self.steps,
            lists_rules: self.rules,
        };
        let report = prove::prove(&project.view(), &request).map_err(explain)?;
        if self.format == Format::Json {
            emit_json(&report)?
        } else {
            emit(&report.to_string())?
        }
        Ok(if report.derivation.is_empty() { Outcome::Clean } else { Outcome::Findings })
    }

    fn options(&self) -> Options {
        Options {
            simplification: self.simplification,
            unification: match self.unification {
                Unification::Minimal => prove::Unification::Minimal,
                Unification::Total => prove::Unification::Total,
            },
            direction: match self.direction {
                Direction::Backward => Some(prove::Direction::Backward),
                Direction::Forward => Some(prove::Direction::Forward),
                Direction::Both => None,
            },
        }
    }
}
