//! The cost of a mode, in words.

use hornlens_analysis::cost::{Cost, Descent, Recursion, Unbounded, cost};
use hornlens_analysis::modes::Mode;
use hornlens_analysis::termination::{Obstacle, Unseen, Verdict, verdict};
use hornlens_program::Db;
use hornlens_term::PredicateId;

use super::CostReport;
use super::bounds::{Notation, goal_name, growth_name};

/// The part of a mode's report that is about cost.
pub(super) struct CostWords {
    pub(super) summary: CostReport,
    /// Takes the place of "termination unknown" where only a goal argument is in doubt.
    pub(super) conditional_verdict: Option<String>,
    pub(super) headline: Option<String>,
    pub(super) details: Vec<String>,
}

pub(super) fn cost_report(db: &dyn Db, id: PredicateId, mode: &Mode) -> CostWords {
    let summary = CostReport { growth: "unknown".into(), bound: None, answers: None, bound_apart_from_goals: None };
    let mut words = CostWords { summary, conditional_verdict: None, headline: None, details: Vec::new() };
    let terminates = match verdict(db, id, mode) {
        Verdict::Terminates(_) => true,
        Verdict::Unknown(Obstacle::Unseen(Unseen::Variable)) => false,
        _ => return words,
    };
    let notation = Notation::of(db, id);
    match cost(db, id, mode) {
        Ok(cost) if cost.assumes_cheap_goals => {
            words.summary.bound_apart_from_goals = Some(notation.plain(&cost.steps));
            words.conditional_verdict = (!terminates).then(|| "terminates if the goals that call/N runs do".to_owned());
            words.headline = Some(notation.amount(&cost.steps, "steps"));
            words.details.extend(explanation(db, cost, &notation));
            words.details.push("counting each goal that call/N runs as one step with one answer".to_owned());
        }
        Ok(cost) if terminates => {
            words.summary.growth = growth_name(cost.steps.growth());
            words.summary.bound = Some(notation.plain(&cost.steps));
            words.summary.answers = Some(notation.plain(&cost.answers));
            words.headline = Some(notation.amount(&cost.steps, "steps"));
            words.details.extend(explanation(db, cost, &notation));
        }
        Err(why) if terminates => words.details.push(format!("no bound on its steps: {}", obstacle(db, *why))),
        _ => {}
    }
    words
}

/// The recurrence, the call that dominates and the number of answers.
pub(crate) fn explanation(db: &dyn Db, cost: &Cost, notation: &Notation) -> Option<String> {
    let dominant = cost.dominant.as_ref().filter(|dominant| dominant.total.growth() == cost.steps.growth());
    // A plain loop needs no recurrence to explain its bound.
    let is_plain = |recursion: &Recursion| {
        dominant.is_none() && recursion.branches == Some(1) && recursion.descent == Descent::Linear
    };
    let recursion = cost.recursion.as_ref().filter(|recursion| !is_plain(recursion));
    let mut parts = Vec::from_iter(recursion.and_then(|recursion| recurrence(recursion, notation)));
    if let Some(dominant) = dominant {
        let name = goal_name(db, dominant.name, dominant.callee);
        let often = if dominant.each == dominant.total { "" } else { " each time" };
        parts.push(format!("{name} takes {}{often}", notation.amount(&dominant.each, "steps")));
    }
    parts.extend((!cost.answers.is_constant()).then(|| notation.amount(&cost.answers, "answers")));
    (!parts.is_empty()).then(|| parts.join("; "))
}

fn recurrence(recursion: &Recursion, notation: &Notation) -> Option<String> {
    let smaller = match recursion.descent {
        Descent::Bounded => return Some("the depth of its recursion does not depend on the input".to_owned()),
        Descent::Nested => return Some(format!("nested loops make {}", notation.amount(&recursion.calls, "calls"))),
        Descent::Tabled => return Some(format!("its tables leave {}", notation.amount(&recursion.calls, "calls"))),
        Descent::Amortised => {
            return Some("each call goes on where another stopped, so no part of the input is walked again".to_owned());
        }
        Descent::Elements => return Some("backtracking reaches each part of the input once".to_owned()),
        Descent::Geometric => "n/2",
        Descent::Linear => "n−1",
    };
    let right = match recursion.branches {
        Some(0) => return None,
        Some(1) => format!("T({smaller})"),
        Some(_) if recursion.divides && recursion.descent == Descent::Linear => "T(k) + T(n−1−k)".to_owned(),
        Some(branches) => format!("{branches}·T({smaller})"),
        None => {
            return Some(format!(
                "backtracking repeats its recursive call, which makes {}",
                notation.amount(&recursion.calls, "calls")
            ));
        }
    };
    Some(format!("T(n) ≤ {right} + 1 gives {}", notation.amount(&recursion.calls, "calls")))
}

pub(crate) fn obstacle(db: &dyn Db, why: Unbounded) -> String {
    let name = |id: PredicateId| goal_name(db, id.indicator, Some(id));
    match why {
        Unbounded::Depth(id) => format!("nothing was found that bounds the depth of {}", name(id)),
        Unbounded::Branching(id) => format!("the search of {} may be more than exponential", name(id)),
        Unbounded::Input(goal, callee) => {
            format!("the size of the input of {} is not known", goal_name(db, goal, callee))
        }
        Unbounded::Goal(goal) => format!("the cost of {goal} is not known"),
        Unbounded::Tabled(id) => format!("{} is tabled, so its cost depends on the size of its tables", name(id)),
        Unbounded::Exhausted => "the analysis reached its limit".to_owned(),
    }
}
