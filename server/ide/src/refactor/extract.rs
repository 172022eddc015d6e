//! Moves some goals into a predicate of their own.

use hornlens_program::{Resolution, definition, predicate_of, resolve};
use hornlens_syntax::{Node, Span, TokenKind, Tokens, read_one};
use hornlens_term::{Indicator, Term, Var};

use super::{Kind, Refactoring, goals_around, inner_goals, is_grammar};
use crate::{Edit, FileView};

pub(super) fn extract(view: &FileView<'_>, item: usize, selection: Span) -> Option<Refactoring> {
    let (read, names) = (&view.reading.terms[item], &view.items[item].source.variable_names);
    let mut selected = view
        .tokens
        .code_within(selection)
        .iter()
        .filter(|token| !matches!(token.kind, TokenKind::Comma | TokenKind::End));
    let first = selected.next()?.span;
    let span = selected.next_back().map_or(first, |last| first.cover(last.span));
    let path = goals_around(view, item, span);
    let mut goals: Vec<Node<'_>> = path.last()?.operands(",");
    goals.retain(|goal| span.contains(read.outer_span_of(goal.site)));
    let covered = read.outer_span_of(goals.first()?.site).cover(read.outer_span_of(goals.last()?.site));
    // The condition and first branch of an if-then-else are not a goal of their own.
    let is_half = matches!(goals[..], [only] if matches!(only.term.parts(), Some(("->" | "*->", _))));
    if covered != span || is_half || goals.iter().any(|goal| may_cut(*goal)) {
        return None;
    }
    let inside = Term::list(goals.iter().map(|goal| goal.term.clone()));
    let count = |term: &Term, var: Var| term.variable_occurrences().filter(|found| *found == var).count();
    let shared = inside.variables().into_iter().filter(|var| count(read.term(), *var) > count(&inside, *var));
    let arguments: Vec<&str> = shared.map(|var| names[var.index()].as_str()).collect();
    let arity = arguments.len() + if is_grammar(view, item) { 2 } else { 0 };
    let is_free = |name: &String| {
        let found = resolve(view.db, view.names.root, view.items[item].scope, Indicator::new(name.as_str(), arity));
        matches!(found, Resolution::Undefined | Resolution::Unseen)
    };
    let name = (0..100)
        .map(|number| if number == 0 { "extracted".into() } else { format!("extracted_{number}") })
        .find(is_free)?;
    let call = if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) };
    let neck = if is_grammar(view, item) { "-->" } else { ":-" };
    let text = format!("{call} {neck} {} .", span.text(view.text).replace("\r\n", "\n"));
    let clause = crate::format::clause(&text, &Tokens::of(&text), &read_one(&text, &view.reading.context).ok()?);
    let id = predicate_of(view.db, view.file, &view.items[item])?;
    let last = (0..definition(view.db, id).clauses.len()).rev().find_map(|clause| view.item_of(id, clause))?;
    let end = view.reading.terms[last].span;
    let rest_of_line = end.line_after(view.text).trim_start();
    (view.is_certain(&view.items[last]) && (rest_of_line.is_empty() || rest_of_line.starts_with('%'))).then(|| {
        Refactoring {
            title: "Extract a predicate".into(),
            kind: Kind::Extract,
            edits: vec![Edit::replace(span, call), view.insert_lines_after(end.end, &format!("\n{clause}"))],
        }
    })
}

/// A cut would no longer reach the clause. One in a condition is local, and is refused all the same.
fn may_cut(goal: Node<'_>) -> bool {
    match goal.term.parts() {
        Some(("!" | "$", [])) => true,
        Some(("{}" | ":" | "|", _)) => goal.args().any(may_cut),
        _ => inner_goals(goal).into_iter().any(may_cut),
    }
}

#[cfg(test)]
mod tests {
    use crate::refactor::tests::refactored;

    #[test]
    fn shared_variables_become_arguments() {
        assert_eq!(
            refactored("Extract", "p(X, Z) :- $0Y is X + 1, Z is Y * 2,$1 nl.\np(_, 0).\n").unwrap(),
            "p(X, Z) :- extracted(X, Z), nl.\np(_, 0).\n\nextracted(X, Z) :-\n    Y is X + 1,\n    Z is Y * 2.\n"
        );
    }

    #[test]
    fn a_cut_or_half_a_construct_is_not_extracted() {
        for text in [
            "p :- $0a, !$1, b.",
            "p :- ( $0a -> b$1 ; c ).",
            "p :- a, f($0x$1).",
            "p :- $0a, (b$1, c).",
            "g --> $0{!}$1.",
        ] {
            assert_eq!(refactored("Extract", text), None, "{text}");
        }
    }
}
