//! Replaces a call by the clauses that it would run, as a disjunction in their order.

use hornlens_program::{Item, Resolution, clause_origin, definition, items, root_of};
use hornlens_syntax::Span;
use hornlens_term::{Bindings, ClauseKind, Goal, Mismatch, PredicateId, Term, Var};
use rustc_hash::FxHashMap;

use super::draft::{Draft, as_alternative, conjunction, joined};
use super::{Kind, Refactoring, goals_around, is_grammar};
use crate::view::display_name;
use crate::{Edit, FileView};

const MOST_CLAUSES: usize = 12;

pub(super) fn unfold(view: &FileView<'_>, item: usize, offset: u32) -> Option<Refactoring> {
    let (read, source) = (&view.reading.terms[item], &view.items[item].source);
    let path = goals_around(view, item, Span::empty(offset));
    let call = *path.last().filter(|call| !is_grammar(view, item) && view.name_span(read, **call).touches(offset))?;
    let reference = view.references()[item].iter().find(|reference| reference.site == call.site)?;
    let Resolution::Predicate(callee) = reference.resolution else { return None };
    let clauses = movable_clauses(view, item, callee)
        .filter(|clauses| is_free_of_cuts(view, callee) && clauses.len() <= MOST_CLAUSES)?;
    if has_dict_call(call.term) || view.names.may_rewrite_goal(call.term) {
        return None;
    }
    let mut draft = Draft { names: source.variable_names.to_vec() };
    let goal = as_alternative(alternatives(&mut draft, call.term, &clauses));
    let span = read.span_of(call.site);
    let is_negated = path.iter().rev().nth(1).is_some_and(|parent| parent.split::<1>("\\+").is_some());
    let is_wrapped = is_negated && matches!(goal.parts(), Some((",", _)));
    let column = span.line_before(view.text).chars().count() + if is_wrapped { 3 } else { 0 };
    let text = draft.goal_text(view, &goal, source.variable_names.len(), column)?;
    // After `\+`, a parenthesis with no space before it would start an argument list.
    let text = if is_wrapped {
        format!(" ( {text} )")
    } else if is_negated {
        format!(" {text}")
    } else {
        text
    };
    Some(Refactoring {
        title: format!("Unfold {}", display_name(view.db, callee)),
        kind: Kind::Inline,
        edits: vec![Edit::replace(span, text)],
    })
}

fn has_dict_call(term: &Term) -> bool {
    term.subterms().any(|part| matches!(part.parts(), Some((".", [_, _]))))
}

pub(super) fn is_free_of_cuts(view: &FileView<'_>, id: PredicateId) -> bool {
    definition(view.db, id).clauses.iter().all(|clause| !clause.body.cuts_clause())
}

/// The clauses of a predicate, if their text would mean the same inside the clause `item`.
pub(super) fn movable_clauses<'a>(view: &FileView<'a>, item: usize, id: PredicateId) -> Option<Vec<&'a Item>> {
    let definition = definition(view.db, id);
    // An argument that is run as a goal could turn into a cut, or into half of an if-then-else.
    let is_plain = |clause: &hornlens_term::Clause| {
        clause.kind == ClauseKind::Plain && !clause.body.descendants().any(|goal| matches!(goal, Goal::Variable { .. }))
    };
    let is_as_written = definition.open.is_none()
        && definition.tabling.is_none()
        && !definition.is_det
        && definition.qualified.is_empty();
    if !is_as_written || root_of(view.db, id) != Some(view.names.root) || !definition.clauses.iter().all(is_plain) {
        return None;
    }
    let written = (0..definition.clauses.len())
        .map(|clause| clause_origin(view.db, id, clause).map(|(file, index)| &items(view.db, file)[index]));
    let fits = |other: &&Item| {
        other.scope == view.items[item].scope && other.parts().module.is_none() && !has_dict_call(&other.source.term)
    };
    written.map(|clause| clause.filter(fits)).collect()
}

/// The goal that does what `call` does with these clauses.
pub(super) fn alternatives(draft: &mut Draft, call: &Term, clauses: &[&Item]) -> Term {
    let mut branches = Vec::new();
    for clause in clauses {
        let offset = draft.adopt(&clause.source.variable_names);
        let head = clause.parts().head.term.shifted(offset);
        if Bindings::new().unify_all(call.args(), head.args()) == Err(Mismatch::Clash) {
            continue;
        }
        let (mut values, mut goals): (FxHashMap<Var, Term>, Vec<Term>) = Default::default();
        let mut pairs: Vec<(&Term, &Term)> = call.args().iter().zip(head.args()).rev().collect();
        while let Some((actual, formal)) = pairs.pop() {
            match formal.as_var() {
                Some(var) if !values.contains_key(&var) && !goals.iter().any(|goal| goal.contains(var)) => {
                    drop(values.insert(var, actual.clone()))
                }
                None if !actual.is_var() && actual.same_root(formal) => {
                    pairs.extend(actual.args().iter().zip(formal.args()).rev())
                }
                _ => goals.push(Term::compound("=", [actual.clone(), formal.clone()])),
            }
        }
        goals.extend(clause.parts().body.map(|body| body.term.shifted(offset)));
        branches.push(conjunction(goals).substitute(&mut |var| values.get(&var).cloned().unwrap_or(Term::Var(var))));
    }
    let last = branches.pop();
    joined(";", branches.into_iter().map(as_alternative).chain(last).collect(), "fail")
}

#[cfg(test)]
mod tests {
    use crate::refactor::tests::refactored;

    #[test]
    fn clauses_become_branches_with_fresh_variables() {
        let callee = "q(a, _).\nq(f(X), Y) :- r(X, Y).\nr(_, _).\n";
        assert_eq!(
            refactored("Unfold", &format!("p(X) :-\n    q$0(X, 1).\n{callee}")).unwrap(),
            format!("p(X) :-\n    (   X = a\n    ;   X = f(X1),\n        r(X1, 1)\n    ).\n{callee}")
        );
    }

    #[test]
    fn cuts_dynamic_callees_and_collected_goals_are_left() {
        for text in ["p :- q$0.\nq :- !.", ":- dynamic q/0.\np :- q$0.\nq.", "p(L) :- setof(X, q$0(X), L).\nq(f(_))."] {
            assert_eq!(refactored("Unfold", text), None, "{text}");
        }
    }
}
