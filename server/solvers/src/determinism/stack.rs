//! Choice points that outlive an answer, and recursion in constant stack.
//!
//! Every supported system skips the clauses whose first argument has another root than the call's. Some also index on
//! other arguments when they see fit, so a claim never rests on that.

use hornlens_term::{Clause, Indicator, PredicateId};

use super::Judge;
use crate::modes::Instantiation;
use crate::modes::outline::{Choice, Event, PointId};

/// Clauses are counted from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leftover {
    /// After the first clause, no index rules out the second.
    Clauses(usize, usize),
    /// A disjunction in this clause.
    Branches(usize),
    Goal(Indicator, Option<PredicateId>),
    /// It depends on the system, or on code that cannot be seen.
    Unsure,
}

impl Judge<'_> {
    /// The oldest choice point that may be there when a run reaches `point`.
    pub(super) fn leftover_at(&self, point: PointId) -> Option<Leftover> {
        let outline = self.outline();
        let leftover = |at: PointId| {
            let here = &outline.points[at];
            let is_last = here.children.last().is_some_and(|last| outline.fork(*last, point) == *last);
            match &here.event {
                Event::Choice(Choice::Clauses) => self.later_clause(outline.points[point].clause),
                Event::Choice(Choice::Disjunction) if !is_last => Some(Leftover::Branches(here.clause)),
                Event::Collected { groups: true, .. } => Some(Leftover::Unsure),
                Event::Step(step) => match (self.of_step(step).leftover?, step.call.term.indicator()) {
                    (Leftover::Unsure, _) | (_, None) => Some(Leftover::Unsure),
                    (_, Some(name)) => Some(Leftover::Goal(name, step.call.predicate())),
                },
                _ => None,
            }
        };
        outline.unpruned(point).filter_map(leftover).last()
    }

    fn later_clause(&self, index: usize) -> Option<Leftover> {
        let procedure = self.summaries.procedure(self.nodes.predicate(self.node));
        let mode = self.nodes.mode(self.node);
        let differs = |other: &Clause, at: usize| {
            let (own, other) = (&procedure.clauses[index].head.args()[at], &other.head.args()[at]);
            let is_indexed = mode.0[at] >= Instantiation::Bound && !procedure.qualified.contains(&at);
            is_indexed && !own.is_var() && !other.is_var() && !own.same_root(other)
        };
        let later = || procedure.clauses.iter().enumerate().skip(index + 1);
        later().find(|(_, other)| mode.0.is_empty() || !differs(other, 0))?;
        let rival = later().find(|(_, other)| !(0..mode.0.len()).any(|at| differs(other, at)));
        Some(rival.map_or(Leftover::Unsure, |(rival, _)| Leftover::Clauses(index, rival)))
    }

    /// Whether each recursive call is a last call with no choice point before it, and the other goals need no more.
    pub(super) fn keeps_stack_constant(&self) -> bool {
        let outline = self.outline();
        let is_exit = |point: &PointId| matches!(outline.points[*point].event, Event::Exit);
        let is_guarded = |at: PointId| {
            outline.unpruned(at).any(|above| match outline.points[above].event {
                Event::Choice(Choice::Catch) => true,
                Event::Choice(Choice::Control) => outline.fork(outline.points[above].children[0], at) != above,
                _ => false,
            })
        };
        outline.steps().all(|(at, step)| {
            let next = &outline.points[at].children;
            let is_last_call =
                || !next.is_empty() && next.iter().all(is_exit) && !is_guarded(at) && self.leftover_at(at).is_none();
            self.of_step(step).constant_stack && (self.nodes.called(step).is_none() || is_last_call())
        })
    }
}
