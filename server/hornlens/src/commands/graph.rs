use std::path::PathBuf;

use anyhow::Result;

use super::{Outcome, emit, emit_json};
use crate::project::{Flags, Project};

/// Show the dependency grammar and graph
#[derive(clap::Args)]
pub(super) struct Graph {
    /// Files and folders, or - for standard input
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Dot,
}

impl Graph {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open(&self.paths, flags)?;
        let graph = hornlens_ide::graph::Graph::of_files(&project.db, &project.files);
        match self.format {
            Format::Text => emit(&graph.to_string())?,
            Format::Json => emit_json(&graph)?,
            Format::Dot => emit(&graph.to_dot())?,
        }
        Ok(Outcome::Clean)
    }
}
