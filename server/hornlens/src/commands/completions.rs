use anyhow::Result;
use clap::CommandFactory;

use super::{CommandLine, Outcome, emit};

/// Print the script with which a shell completes these commands
#[derive(clap::Args)]
pub(super) struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<Outcome> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut CommandLine::command(), "hornlens", &mut script);
        emit(&String::from_utf8_lossy(&script))?;
        Ok(Outcome::Clean)
    }
}
