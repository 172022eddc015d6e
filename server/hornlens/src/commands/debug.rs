use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use hornlens_ide::diagnosis::{Diagnosis, Strategy};
use hornlens_ide::{Db, FileView};

use super::{Outcome, emit, emit_json};
use crate::debugger::{Conclusion, Dialogue, Launcher, Request, Session, Source, Symptom};
use crate::project::{Flags, Project, installation};

/// Find the clause behind a wrong or missing answer, by running the goal in SWI-Prolog and asking about its results
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("symptom").required(true).args(["wrong", "missing"]))]
pub(super) struct Debug {
    /// A Prolog file, or - for standard input
    file: PathBuf,
    /// The goal that shows the symptom
    #[arg(long, allow_hyphen_values = true)]
    goal: String,
    /// The goal has an answer that it should not have
    #[arg(long)]
    wrong: bool,
    /// The goal lacks an answer
    #[arg(long)]
    missing: bool,
    /// The answer that is missing, as an instance of the goal
    #[arg(long, value_name = "ANSWER", conflicts_with = "wrong", allow_hyphen_values = true)]
    expect: Option<String>,
    /// A correct program that answers the questions
    #[arg(long, value_name = "FILE")]
    oracle: Option<PathBuf>,
    /// Take earlier answers from this file, and add the new ones
    #[arg(long, value_name = "FILE")]
    answers: Option<PathBuf>,
    /// Write the answers to this new file as plunit tests
    #[arg(long, value_name = "FILE")]
    write_tests: Option<PathBuf>,
    /// Take no answers from the program's plunit tests
    #[arg(long)]
    no_tests: bool,
    /// Ask nothing about this predicate or module; may be repeated
    #[arg(long, value_name = "NAME/ARITY|MODULE")]
    trust: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    strategy: Order,
    /// The SWI-Prolog to run [default: swipl on the search path]
    #[arg(long, value_name = "PATH")]
    swipl: Option<PathBuf>,
    /// Stop a run after this many seconds
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    seconds: u64,
    /// Stop a run that needs more than this many megabytes
    #[arg(long, default_value_t = 1024, value_parser = clap::value_parser!(u64).range(16..=1_000_000))]
    memory: u64,
    /// jsonl is the dialogue that editors use
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Order {
    #[default]
    DivideAndQuery,
    TopDown,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Jsonl,
}

impl Debug {
    pub(super) fn run(self, flags: &Flags) -> Result<Outcome> {
        let project = Project::open_file(&self.file, flags)?;
        if let Some(path) = self.write_tests.as_ref().filter(|path| path.exists()) {
            bail!("{} exists already; --write-tests makes a new file", path.display());
        }
        let mut copies = Vec::new();
        let program = self.source(&project, &mut copies)?;
        let reference = self.oracle.as_ref().map(|path| self.source(&Project::open_file(path, flags)?, &mut copies));
        let loaded = program.path.clone();
        let mut session = Session::start(self.request(program, reference.transpose()?)?)?;
        let mut diagnosis = match session.diagnose()? {
            Conclusion::Found(finding) => {
                let path = Path::new(&finding.place.file);
                let file = if path == loaded { project.files[0] } else { project.db.file(path) };
                Diagnosis::of(finding, &FileView::new(&project.db, file), project.shown(file))
            }
            Conclusion::Nothing(message) => Diagnosis::without_fault(&message),
        };
        ((diagnosis.questions, diagnosis.recalled), diagnosis.calls) = (session.counts(), session.calls);
        diagnosis.notes.extend(session.notes());
        let written = self.write_tests.as_ref().map(|path| write_tests(&mut session, path)).transpose();
        diagnosis.notes.extend(written.iter().flatten().flatten().cloned());
        match self.format {
            Format::Text => emit(&diagnosis.to_string())?,
            Format::Json => emit_json(&diagnosis)?,
            Format::Jsonl => {
                emit(&format!("{}\n", serde_json::json!({"diagnosis": diagnosis, "details": diagnosis.details()})))?
            }
        }
        written?;
        Ok(if diagnosis.error.is_some() { Outcome::Findings } else { Outcome::Clean })
    }

    /// Standard input is loaded from a copy, which is added to `copies`.
    fn source(&self, project: &Project, copies: &mut Vec<tempfile::TempPath>) -> Result<Source> {
        let view = project.view();
        let mut path = view.file.path(&project.db).to_owned();
        let settings = project.configurations.of(&path).settings.clone();
        if project.is_standard_input(view.file) {
            let mut copy =
                tempfile::Builder::new().suffix(".pl").tempfile().context("cannot write a temporary file")?;
            copy.write_all(view.text.as_bytes()).context("cannot write a temporary file")?;
            path = copy.path().to_owned();
            copies.push(copy.into_temp_path());
        }
        let reads_tests = !self.no_tests && self.oracle.is_none();
        Ok(Source { path, shown: project.shown(view.file), settings, trusted: self.trust.clone(), reads_tests })
    }

    fn request(&self, program: Source, reference: Option<Source>) -> Result<Request> {
        let executable = self.swipl.clone().or_else(installation::executable).context(
            "the debugger needs SWI-Prolog, and there is no swipl on the search path; \
             install it, or give its path with --swipl",
        )?;
        Ok(Request {
            launcher: Launcher { executable, time: Duration::from_secs(self.seconds), megabytes: self.memory },
            program,
            reference,
            goal: self.goal.clone(),
            symptom: if self.wrong { Symptom::Wrong } else { Symptom::Missing },
            expected: self.expect.clone(),
            strategy: match self.strategy {
                Order::DivideAndQuery => Strategy::DivideAndQuery,
                Order::TopDown => Strategy::TopDown,
            },
            dialogue: match self.format {
                Format::Text => Dialogue::Terminal,
                Format::Json => Dialogue::StandardError,
                Format::Jsonl => Dialogue::Editor,
            },
            saved: self.answers.clone(),
        })
    }
}

/// Returns a note if some answers were left out.
fn write_tests(session: &mut Session, path: &Path) -> Result<Option<String>> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let unit = format!("debugged_{}", stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
    let (text, left_out) = session.tests(&unit)?;
    std::fs::File::create_new(path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))?;
    Ok((left_out > 0).then(|| format!("Answers that no test can express were left out: {left_out}.")))
}
