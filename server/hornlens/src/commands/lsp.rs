use anyhow::Result;

use super::Outcome;
use crate::project::Flags;

/// Run the language server on standard input and output
#[derive(clap::Args)]
pub(super) struct Lsp {
    /// Accepted because editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        // The protocol asks for status 1 when the client leaves without `shutdown`.
        Ok(if crate::lsp::serve(flags)? { Outcome::Clean } else { Outcome::Findings })
    }
}
