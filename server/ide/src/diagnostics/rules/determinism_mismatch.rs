use hornlens_analysis::determinism::{Mismatch, Several, determinism, mismatch};
use hornlens_program::definition;
use hornlens_term::PredicateId;

use crate::FileView;
use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::report::query_text;
use crate::view::{display_name, locate};

pub(super) static RULE: Rule = Rule {
    code: "determinism-mismatch",
    severity: Severity::Warning,
    summary: "A predicate gives more answers than it declares, or none",
    page: "\
`:- det(Name/Arity)` and a PlDoc `is det` promise exactly one answer, and `is semidet` at most one. The note shows a
query in the declared mode that breaks the promise.

```prolog
%!  larger(+X, +Y, -Larger) is det.
larger(X, Y, X) :- X >= Y.
larger(X, Y, Y) :- X =< Y.
```

Make the clauses exclude each other, use an if-then-else, or declare the predicate `nondet`.

A failure is reported only where the mode has no input: otherwise the query might be outside the predicate's types.
Without a PlDoc line, `:- det` is checked in the mode of a call in the file, or else with the last argument unbound.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    for &id in view.predicates() {
        found.extend(mismatch(view.db, view.file, id).and_then(|mismatch| diagnostic(view, id, &mismatch)));
    }
}

fn diagnostic(view: &FileView<'_>, id: PredicateId, mismatch: &Mismatch) -> Option<Diagnostic> {
    let (db, witness) = (view.db, &mismatch.witness);
    let item = view.item_of(id, 0).filter(|item| view.is_certain(&view.items[*item]))?;
    let declared =
        format!("{} is declared `{}`", display_name(db, id), if mismatch.is_semidet { "semidet" } else { "det" });
    let (fault, shown) = match witness.answers.as_slice() {
        [first, _] if witness.repeats() => ("can give two answers", format!("gives `{}` twice", query_text(first))),
        [first, second] => {
            ("can give two answers", format!("gives `{}` and `{}`", query_text(first), query_text(second)))
        }
        _ => ("can fail", "fails".to_owned()),
    };
    let diagnostic = RULE.at(view.head_span(item), format!("{declared}, but {fault}"));
    let diagnostic = diagnostic.note(format!("`?- {}.` {shown}", query_text(&witness.query)));
    let head = |clause: usize| locate(db, id, clause, definition(db, id).clauses[clause].head_site);
    Some(match determinism(db, id, &mismatch.mode).several.filter(|_| !witness.answers.is_empty()) {
        Some(Several::Clauses(first, second)) => diagnostic
            .related(head(first), "this clause may give an answer")
            .related(head(second), "and so may this one"),
        Some(Several::Goal { clause, site, .. }) => {
            diagnostic.related(locate(db, id, clause, site), "this goal may give several")
        }
        _ => diagnostic,
    })
}

#[cfg(test)]
mod tests {
    use crate::fixture::check;

    #[test]
    fn a_query_contradicts_the_declaration() {
        check(
            "determinism-mismatch",
            ":- det(pick/1).
pick(1). %? determinism-mismatch
pick(2).
%! element(+List, -X) is semidet.
element(List, X) :- member(X, List). %? determinism-mismatch
%! count(+List, -N) is det.
count([], 0). %? determinism-mismatch
count([_], 1).
count([_|Xs], N) :- count(Xs, M), N is M + 1.
%! favourite(-X) is det.
favourite(X) :- pick(X), X > 2. %? determinism-mismatch
",
        );
    }

    #[test]
    fn other_modes_and_inputs_of_other_types_are_left_alone() {
        check(
            "determinism-mismatch",
            "%! age(+Name, -Age) is semidet.
%! age(-Name, -Age) is nondet.
age(ann, 7).
age(bob, 7).
%! first(+List, -X) is det.
first(List, X) :- member(X, List), !.
%! either(?X) is semidet.
either(a).
either(b).
:- det(code/2).
code(a, 1).
code(b, 1).
:- det(known/1).
known(a).
known(b).
main :- known(a).
",
        );
    }
}
