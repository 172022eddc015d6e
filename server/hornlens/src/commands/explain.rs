use anyhow::{Context, Result};
use hornlens_ide::diagnostics::{RULES, Rule, rule};
use serde_json::json;

use super::{Format, Outcome, emit, emit_json};

/// Show the page for a diagnostic code, or list the codes
#[derive(clap::Args)]
pub(super) struct Explain {
    code: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Explain {
    pub(super) fn run(self) -> Result<Outcome> {
        let find = |code: &str| {
            rule(code).with_context(|| format!("unknown code `{code}`; `hornlens explain` lists the codes"))
        };
        let entry = |rule: &Rule| json!({ "code": rule.code, "severity": rule.severity.name(), "summary": rule.summary, "page": rule.page });
        let line = |rule: &&Rule| format!("{:<26}{:<9}{}\n", rule.code, rule.severity.name(), rule.summary);
        match (self.code.as_deref().map(find).transpose()?, self.format) {
            (Some(rule), Format::Text) => emit(&rule.markdown(1))?,
            (Some(rule), Format::Json) => emit_json(&entry(rule))?,
            (None, Format::Text) => emit(&RULES.iter().map(line).collect::<String>())?,
            (None, Format::Json) => {
                emit_json(&json!({ "rules": RULES.iter().map(|rule| entry(rule)).collect::<Vec<_>>() }))?
            }
        }
        Ok(Outcome::Clean)
    }
}
