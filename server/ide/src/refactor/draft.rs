//! Builds new code as terms, and writes it as text that reads back as those terms.

use hornlens_syntax::{Tokens, read_one};
use hornlens_term::{Atom, Term, is_variant};

use crate::FileView;

/// The variables of the clause that is being built.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub(super) names: Vec<Atom>,
}

pub(super) fn joined(operator: &str, goals: Vec<Term>, empty: &str) -> Term {
    goals
        .into_iter()
        .rev()
        .reduce(|rest, goal| Term::compound(operator, [goal, rest]))
        .unwrap_or_else(|| Term::atom(empty))
}

/// A flat conjunction without `true`.
pub(super) fn conjunction(goals: impl IntoIterator<Item = Term>) -> Term {
    let mut pending: Vec<Term> = goals.into_iter().collect();
    pending.reverse();
    let mut flat = Vec::new();
    while let Some(goal) = pending.pop() {
        match goal.parts() {
            Some((",", [left, right])) => pending.extend([right.clone(), left.clone()]),
            Some(("true", [])) => {}
            _ => flat.push(goal),
        }
    }
    joined(",", flat, "true")
}

/// A goal that means the same on the left of `;`, where a bare `C -> T` would take the right side as its else.
pub(super) fn as_alternative(goal: Term) -> Term {
    if matches!(goal.parts(), Some(("->" | "*->", [_, _]))) {
        Term::compound(",", [Term::atom("true"), goal])
    } else {
        goal
    }
}

impl Draft {
    /// Takes in the variables of another clause, and returns the offset to shift its terms by.
    pub(super) fn adopt(&mut self, names: &[Atom]) -> u32 {
        let offset = self.names.len() as u32;
        self.names.extend(names);
        offset
    }

    /// Names for writing `term`: distinct, and `_` for a variable that occurs once. The first `kept` stay as they are.
    fn final_names(&self, term: &Term, kept: usize) -> Vec<Atom> {
        let mut counts = vec![0; self.names.len().max(term.variable_limit() as usize)];
        term.variable_occurrences().for_each(|var| counts[var.index()] += 1);
        let mut names: Vec<Atom> = Vec::new();
        for (index, count) in counts.into_iter().enumerate() {
            let written = self.names.get(index).map_or("_", |name| name.as_str());
            let stem = Some(written.trim_start_matches('_'))
                .filter(|stem| stem.starts_with(char::is_uppercase))
                .unwrap_or("V");
            let mut candidates = std::iter::once(stem.to_owned()).chain((1..).map(|number| format!("{stem}{number}")));
            let is_free = |name: &String| !names.iter().chain(&self.names[..kept]).any(|taken| *taken == name.as_str());
            names.push(match count {
                _ if index < kept && written != "_" => written.into(),
                0 | 1 => "_".into(),
                _ => candidates.find(is_free).unwrap_or_default().as_str().into(),
            });
        }
        names
    }

    /// A formatted clause with its full stop; `None` if the file's flags would read it as something else.
    pub(super) fn clause_text(&self, view: &FileView<'_>, clause: &Term, kept: usize) -> Option<String> {
        let names = self.final_names(clause, kept);
        let printer = view.printer().names(&names);
        let text = match clause.parts() {
            Some((":-", [head, body])) if matches!(body.parts(), Some((";" | "->" | "*->", [_, _]))) => {
                format!("{} :- ({}) .", printer.print(head), printer.print(body))
            }
            _ => printer.print(clause) + " .",
        };
        let read = read_one(&text, &view.reading.context).ok().filter(|read| is_variant(read.term(), clause))?;
        Some(crate::format::clause(&text, &Tokens::of(&text), &read))
    }

    /// A goal formatted to stand at `column`, in a clause whose first `kept` variables are already written.
    pub(super) fn goal_text(&self, view: &FileView<'_>, goal: &Term, kept: usize, column: usize) -> Option<String> {
        // A goal after it makes the printer put a disjunction in parentheses.
        let clause = Term::compound(":-", [Term::atom("h"), Term::compound(",", [Term::atom("g"), goal.clone()])]);
        let text = self.clause_text(view, &clause, kept)?;
        let lines: Vec<&str> =
            text.strip_suffix('.')?.lines().skip(2).map(|line| line.get(4..).unwrap_or("")).collect();
        Some(lines.join(&format!("{}{:column$}", view.newline(), "")))
    }
}
