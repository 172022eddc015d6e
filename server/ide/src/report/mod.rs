//! Everything that is known of one predicate, in words. The hover and `hornlens analyze` both show this.

mod coverage;
mod text;

use hornlens_analysis::dependency::{Shape, productions, structure};
use hornlens_program::{Db, Openness, Resolution, Scope, class_of, definition, resolve};
use hornlens_syntax::read_one;
use hornlens_term::{Indicator, PredicateId};
use serde::Serialize;

use crate::FileView;
use crate::view::display_name;

/// Serialises as one entry of `analyze --format json`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct PredicateReport {
    pub name: String,
    /// As people write it: with `//` for a grammar rule.
    #[serde(skip)]
    pub title: String,
    pub class: Vec<String>,
    pub order: Option<u32>,
    pub shape: &'static str,
    pub modes: Vec<ModeReport>,
    /// Sentences on the predicate as a whole.
    pub notes: Vec<String>,
    /// The predicate's productions, such as `mul → ε | mul add`.
    #[serde(skip)]
    pub grammar: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ModeReport {
    pub mode: String,
    pub termination: &'static str,
    pub witness: Option<String>,
    pub convergence: &'static str,
    pub determinism: &'static str,
    pub cost: CostReport,
    pub reason: String,
    /// The verdicts in a few words each, for the first line.
    #[serde(skip)]
    pub headline: Vec<String>,
    /// The reasons and assumptions, one a line.
    #[serde(skip)]
    pub details: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct CostReport {
    pub growth: String,
    pub bound: Option<String>,
}

/// How an argument is instantiated in `--goal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Ground,
    Fresh,
    Any,
}

/// A report for each predicate of the file.
pub fn file_reports(view: &FileView<'_>) -> Vec<PredicateReport> {
    view.predicates().iter().map(|&id| predicate_report(view, id)).collect()
}

pub(crate) fn predicate_report(view: &FileView<'_>, id: PredicateId) -> PredicateReport {
    report(view, id, vec![mode_report(view, id, &vec![Mark::Any; id.indicator.arity])])
}

/// The report for one mode, written as `p(+,-)`. The error says what is wrong with the text.
pub fn goal_report(view: &FileView<'_>, goal: &str) -> Result<PredicateReport, String> {
    let read = read_one(goal, &view.reading.context)
        .map_err(|error| format!("cannot read the goal `{goal}`: {}", error.kind))?;
    let usage = || format!("the goal `{goal}` must be a name with `+`, `-` or `?` for each argument");
    let mark = |argument: &hornlens_term::Term| match argument.as_atom().map(|name| name.as_str()) {
        Some("+") => Ok(Mark::Ground),
        Some("-") => Ok(Mark::Fresh),
        Some("?") => Ok(Mark::Any),
        _ => Err(usage()),
    };
    let marks = read.term().args().iter().map(mark).collect::<Result<Vec<_>, _>>()?;
    let id = named_predicate(view, read.term().indicator().ok_or_else(usage)?)?;
    Ok(report(view, id, vec![mode_report(view, id, &marks)]))
}

/// The predicate that a command line means by this name in this file.
pub(crate) fn named_predicate(view: &FileView<'_>, indicator: Indicator) -> Result<PredicateId, String> {
    let own = view.predicates().iter().find(|id| id.indicator == indicator).copied();
    match (own, resolve(view.db, view.names.root, Scope::Unit, indicator)) {
        (Some(id), _) | (None, Resolution::Predicate(id)) => Ok(id),
        _ => Err(format!("the program does not define {indicator}")),
    }
}

fn mode_report(_view: &FileView<'_>, _id: PredicateId, marks: &[Mark]) -> ModeReport {
    let marks: Vec<&str> = marks.iter().map(|mark| ["+", "-", "?"][*mark as usize]).collect();
    ModeReport {
        mode: format!("({})", marks.join(",")),
        termination: "unknown",
        witness: None,
        convergence: "none",
        determinism: "nondet",
        cost: CostReport { growth: "unknown".into(), bound: None },
        reason: String::new(),
        headline: vec!["termination unknown".into()],
        details: Vec::new(),
    }
}

fn report(view: &FileView<'_>, id: PredicateId, modes: Vec<ModeReport>) -> PredicateReport {
    let db = view.db;
    let structure = structure(db, id);
    let members = class_of(db, id).members(db).iter().filter(|member| member.helper.is_none());
    PredicateReport {
        name: format!("{}/{}", id.indicator.name, id.indicator.arity),
        title: display_name(db, id),
        class: members.map(|member| format!("{}/{}", member.indicator.name, member.indicator.arity)).collect(),
        order: structure.order,
        shape: shape_name(structure.shape),
        modes,
        notes: notes(db, id).into_iter().chain(coverage::uncovered_note(view, id)).collect(),
        grammar: grammar_line(db, id),
    }
}

fn notes(db: &dyn Db, id: PredicateId) -> Vec<String> {
    let open = definition(db, id).open.map(|reason| match reason {
        Openness::Dynamic => "It is dynamic: its clauses may change while the program runs.",
        Openness::Multifile => "Other files may add clauses to it.",
        Openness::Rewritten => "An expansion or a declaration changes how its clauses run.",
        Openness::Generated => "A library or foreign code defines it.",
        Openness::Conditional => "Its clauses depend on a `:- if`.",
        Openness::Broken => "One of its clauses has a syntax error.",
    });
    let endless = (!hornlens_analysis::dependency::can_succeed(db, id))
        .then_some("It can never succeed: no derivation of it ends.");
    open.into_iter().chain(endless).map(str::to_owned).collect()
}

pub(crate) fn shape_name(shape: Shape) -> &'static str {
    match shape {
        Shape::NonRecursive => "non-recursive",
        Shape::SingleLoop => "single-loop",
        Shape::QuasiRational => "quasi-rational",
        Shape::Expansive => "expansive",
    }
}

/// The distinct productions of a predicate on one line.
pub(crate) fn grammar_line(db: &dyn Db, id: PredicateId) -> String {
    const MOST_SHOWN: usize = 12;
    let (productions, is_cut_short) = productions(db, id);
    let word = |calls: &[PredicateId]| match calls {
        [] => "ε".to_owned(),
        _ => calls.iter().map(|callee| callee.indicator.name.to_string()).collect::<Vec<_>>().join(" "),
    };
    let mut seen = rustc_hash::FxHashSet::default();
    let distinct =
        productions.iter().map(|production| word(&production.calls)).filter(|word| seen.insert(word.clone()));
    let mut words: Vec<String> = distinct.take(MOST_SHOWN + 1).collect();
    if is_cut_short || words.len() > MOST_SHOWN {
        words.truncate(MOST_SHOWN);
        words.push("…".into());
    }
    format!("{} → {}", id.indicator.name, words.join(" | "))
}
