//! A tree of goals as indented text, as JSON and as a picture.

use std::fmt;

use serde::Serialize;

use crate::graph::drawing::{Arrow, Drawing, Shape};
use crate::printable;

const GREEN: &str = "#d9f2dd";
const RED: &str = "#fbdedb";
const YELLOW: &str = "#fdf3cf";
/// Below this depth the text is no longer indented further.
const DEEPEST_INDENT: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Answer,
    Failure,
    Truncated,
    Stopped,
}

impl Outcome {
    fn look(self) -> (&'static str, &'static str) {
        match self {
            Self::Answer => ("answer", GREEN),
            Self::Failure => ("fails", RED),
            Self::Truncated => ("goes on", YELLOW),
            Self::Stopped => ("stops here", YELLOW),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Node {
    pub parent: Option<usize>,
    pub goals: Vec<String>,
    /// The clause that was used, as `name/arity #number`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// What the step from the parent did to the query's variables; at an answer, all that they hold.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bindings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
}

/// Parents come first, and each subtree is in one piece.
#[derive(Debug, Default, Serialize)]
#[serde(transparent)]
pub struct Tree(pub Vec<Node>);

impl Node {
    fn reason(&self) -> Option<String> {
        self.line.map(|line| format!("line {line}")).or_else(|| self.clause.clone())
    }

    fn is_answer(&self) -> bool {
        self.outcome == Some(Outcome::Answer)
    }

    fn title(&self) -> Vec<String> {
        match self.is_answer() {
            true if self.bindings.is_empty() => vec!["true".into()],
            true => self.bindings.clone(),
            false => self.goals.clone(),
        }
    }

    fn step(&self) -> Vec<String> {
        self.reason().into_iter().chain(self.bindings.iter().filter(|_| !self.is_answer()).cloned()).collect()
    }
}

impl Tree {
    fn depths(&self) -> Vec<usize> {
        let mut depths = Vec::with_capacity(self.0.len());
        self.0.iter().for_each(|node| depths.push(node.parent.map_or(0, |parent| depths[parent] + 1)));
        depths
    }

    /// In a proof a clause explains its node. In a resolution tree it is on the arrow that leads there.
    pub(super) fn drawing(&self, title: String, is_proof: bool) -> Drawing {
        let mut drawing = Drawing { title, is_tree: true, ..Drawing::default() };
        for ((index, node), row) in self.0.iter().enumerate().zip(self.depths()) {
            let (lines, label) = match is_proof {
                true => (node.title().into_iter().chain(node.reason()).collect(), String::new()),
                false => (node.title(), node.step().join(", ")),
            };
            let fill = node.outcome.map_or("white", |outcome| outcome.look().1);
            drawing.shapes.push(Shape { lines, fill, row, group: None, is_focus: node.is_answer() });
            drawing.arrows.extend(node.parent.map(|from| Arrow { from, to: index, label }));
        }
        let outcomes = [Outcome::Answer, Outcome::Failure, Outcome::Truncated, Outcome::Stopped];
        let used = outcomes.into_iter().filter(|outcome| self.0.iter().any(|node| node.outcome == Some(*outcome)));
        drawing.legend = used.map(Outcome::look).map(|(words, fill)| (Some(fill), words.into())).collect();
        drawing
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last_child = vec![None; self.0.len()];
        self.0
            .iter()
            .enumerate()
            .for_each(|(index, node)| node.parent.into_iter().for_each(|parent| last_child[parent] = Some(index)));
        let mut rails: Vec<&str> = Vec::new();
        for ((index, node), depth) in self.0.iter().enumerate().zip(self.depths()) {
            rails.truncate(depth.saturating_sub(1));
            f.write_str(&rails[..rails.len().min(DEEPEST_INDENT)].concat())?;
            if let Some(parent) = node.parent {
                let is_last = last_child[parent] == Some(index);
                f.write_str(if is_last { "└ " } else { "├ " })?;
                rails.push(if is_last { "  " } else { "│ " });
            }
            let remarks: Vec<String> =
                node.step().into_iter().chain(node.outcome.map(|outcome| outcome.look().0.into())).collect();
            let remark = if remarks.is_empty() { String::new() } else { format!("   % {}", remarks.join(", ")) };
            writeln!(f, "{}", printable(&(node.title().join(", ") + &remark)))?;
        }
        Ok(())
    }
}
