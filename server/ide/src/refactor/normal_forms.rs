//! The normal forms of chapter 4 of Lebègue's thesis, restricted to where Prolog's order of answers is kept.

use hornlens_analysis::{all_answers, effect};
use hornlens_program::library::Effect;
use hornlens_program::{Item, class_of, definition, predicate_of};
use hornlens_term::{Atom, Indicator, PredicateId, Term};

use super::draft::{Draft, conjunction};
use super::unfold::{alternatives, is_free_of_cuts, movable_clauses};
use super::{Kind, Refactoring};
use crate::documentation::Documentation;
use crate::symbols::Symbol;
use crate::{Edit, FileView};

const MOST_FACTS: usize = 200;
const MOST_UNFOLDINGS: u32 = 24;

pub(super) fn normal_forms(view: &FileView<'_>, item: usize) -> Vec<Refactoring> {
    let Some(id) = predicate_of(view.db, view.file, &view.items[item]) else { return Vec::new() };
    let offers = [
        ("Collapse the mutual recursion into one loop", collapse(view, item, id)),
        ("Merge the recursive clauses into one", merge(view, item, id)),
        ("Turn the predicate into facts", facts(view, id)),
    ];
    offers
        .into_iter()
        .filter_map(|(title, edits)| Some(Refactoring { title: title.into(), kind: Kind::Rewrite, edits: edits? }))
        .collect()
}

/// Replaces some clauses by a text. A comment inside them would be lost, so then there is no edit.
fn replace(view: &FileView<'_>, id: PredicateId, clauses: std::ops::Range<usize>, text: &str) -> Option<Vec<Edit>> {
    let items: Vec<usize> = clauses.map(|clause| view.item_of(id, clause)).collect::<Option<_>>()?;
    let span = |item: &usize| view.reading.terms[*item].span;
    items.iter().all(|item| view.tokens.comments_within(span(item)).is_empty()).then_some(())?;
    let first = Edit::replace(span(items.first()?), text.replace('\n', view.newline()));
    Some(std::iter::once(first).chain(items[1..].iter().map(|item| view.remove_item(*item))).collect())
}

fn rule(head: Term, body: Term) -> Term {
    if body == Term::atom("true") { head } else { Term::compound(":-", [head, body]) }
}

/// Unfolds the other members of the class until the predicate calls only itself.
fn collapse(view: &FileView<'_>, item: usize, id: PredicateId) -> Option<Vec<Edit>> {
    let others: Vec<PredicateId> =
        class_of(view.db, id).members(view.db).iter().copied().filter(|member| *member != id).collect();
    let unfoldable = |&other: &PredicateId| {
        let clauses =
            movable_clauses(view, item, other).filter(|_| other.helper.is_none() && is_free_of_cuts(view, other))?;
        Some((other.indicator, clauses))
    };
    let others: Vec<(Indicator, Vec<&Item>)> = others.iter().map(unfoldable).collect::<Option<_>>()?;
    let (mut edits, mut fuel) = (Vec::new(), MOST_UNFOLDINGS);
    for (index, clause) in movable_clauses(view, item, id)?.into_iter().enumerate() {
        let Some(body) = clause.parts().body else { continue };
        let mut draft = Draft { names: clause.source.variable_names.to_vec() };
        let unfolded = unfold_all(&mut draft, body.term, &others, &mut fuel)?;
        if unfolded != *body.term {
            let text = draft.clause_text(view, &rule(clause.parts().head.term.clone(), unfolded), 0)?;
            edits.extend(replace(view, id, index..index + 1, &text)?);
        }
    }
    (fuel < MOST_UNFOLDINGS).then_some(edits)
}

/// `None` if a call hides in a meta-call, or if the others have a loop of their own.
fn unfold_all(draft: &mut Draft, goal: &Term, others: &[(Indicator, Vec<&Item>)], fuel: &mut u32) -> Option<Term> {
    let mut inner = |goal: &Term| unfold_all(draft, goal, others, fuel);
    match goal.parts() {
        Some((",", [left, right])) => Some(conjunction([inner(left)?, inner(right)?])),
        Some((name @ (";" | "->" | "*->"), [left, right])) => {
            let was_arrow = matches!(left.parts(), Some(("->" | "*->", _)));
            let left = inner(left)
                .map(|left| if name == ";" && !was_arrow { super::draft::as_alternative(left) } else { left })?;
            Some(Term::compound(name, [left, inner(right)?]))
        }
        Some(("\\+", [negated])) => Some(Term::compound("\\+", [inner(negated)?])),
        _ if let Some((_, clauses)) = others.iter().find(|(other, _)| goal.indicator() == Some(*other)) => {
            *fuel = fuel.checked_sub(1)?;
            let unfolded = alternatives(draft, goal, clauses);
            unfold_all(draft, &unfolded, others, fuel)
        }
        _ => {
            let hides = |part: &Term| {
                part.indicator().is_some_and(|found| others.iter().any(|(other, _)| other.name == found.name))
            };
            (!goal.subterms().skip(1).any(hides)).then(|| goal.clone())
        }
    }
}

/// One clause in place of those from the first recursive one to the last. A cut in a branch cuts just as it did.
fn merge(view: &FileView<'_>, item: usize, id: PredicateId) -> Option<Vec<Edit>> {
    let (db, class) = (view.db, class_of(view.db, id));
    let recurses = |clause: &hornlens_term::Clause| {
        clause.body.calls().filter_map(|call| call.predicate()).any(|callee| class_of(db, callee) == class)
    };
    let lowered = &definition(db, id).clauses;
    let range = lowered.iter().position(recurses)?..lowered.iter().rposition(recurses)? + 1;
    let clauses = movable_clauses(view, item, id).filter(|_| (2..=MOST_UNFOLDINGS as usize).contains(&range.len()))?;
    let names =
        Documentation::of(db, Symbol::Predicate(id)).argument_names(db, Symbol::Predicate(id), id.indicator.arity);
    let mut draft = Draft { names: names.iter().map(|name| Atom::new(name)).collect() };
    let head = Term::apply(id.indicator.name, (0..names.len() as u32).map(Term::var));
    let body = alternatives(&mut draft, &head, &clauses[range.clone()]);
    replace(view, id, range, &draft.clause_text(view, &rule(head, body), 0)?)
}

/// A pure predicate whose most general call ends has, for every call, exactly the matching ones of those answers.
fn facts(view: &FileView<'_>, id: PredicateId) -> Option<Vec<Edit>> {
    let definition = definition(view.db, id);
    if effect(view.db, id) != Some(Effect::Logical) || definition.clauses.iter().all(|clause| clause.is_fact()) {
        return None;
    }
    let answers = all_answers(view.db, id, MOST_FACTS).filter(|answers| !answers.is_empty())?;
    let texts = answers.iter().map(|answer| Draft::default().clause_text(view, &answer.renumbered(), 0));
    replace(view, id, 0..definition.clauses.len(), &texts.collect::<Option<Vec<_>>>()?.join("\n"))
}

#[cfg(test)]
mod tests {
    use crate::refactor::tests::refactored;

    #[test]
    fn mutual_recursion_collapses() {
        assert_eq!(
            refactored("Collapse", "even(0).\nev$0en(s(N)) :- odd(N).\nodd(s(M)) :- even(M).\n").unwrap(),
            "even(0).\neven(s(N)) :-\n    N = s(M),\n    even(M).\nodd(s(M)) :- even(M).\n"
        );
        assert_eq!(refactored("Collapse", "a$0(s(N)) :- b(N).\nb(s(N)) :- b(N).\nb(N) :- a(N).\n"), None);
    }

    #[test]
    fn recursive_clauses_merge() {
        assert_eq!(
            refactored("Merge", "p$0([]).\np([a|T]) :- !, p(T).\np([_|T]) :- p(T).\n").unwrap(),
            "p([]).\np(Arg1) :-\n    (   Arg1 = [a|T],\n        !,\n        p(T)\n    ;   Arg1 = [_|T1],\n        p(T1)\n    ).\n"
        );
    }

    #[test]
    fn only_a_pure_bounded_predicate_becomes_facts() {
        assert_eq!(
            refactored("facts", "b(1).\nb(2).\np$0(X, Y) :- b(X), Y is X * 2.\n").unwrap(),
            "b(1).\nb(2).\np(1, 2).\np(2, 4).\n"
        );
        for text in ["n$0(0).\nn(s(X)) :- n(X).", "b(1).\nb(2).\np$0(X) :- b(X), !.", "p$0(X) :- X > 0."] {
            assert_eq!(refactored("facts", text), None, "{text}");
        }
    }
}
