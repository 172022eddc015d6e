use hornlens_analysis::consistency::Clash;

use crate::FileView;
use crate::diagnostics::clause_faults::{faults, listed};
use crate::diagnostics::{Diagnostic, Rule, Severity};

pub(super) static RULE: Rule = Rule {
    code: "contradictory-body",
    severity: Severity::Warning,
    summary: "Goals of one body can never hold together",
    page: "\
The goals named cannot all succeed, whatever the call. They may be equations, disequations or type tests that clash,
arithmetic or CLP constraints without a solution, or a goal and its negation, also some definitions down.

```prolog
both(X) :- X = red, X = blue.
band(X) :- X > 10, X < 5.
bump(N) :- N is N + 1.
```

A variable has one value: give a new value a new name, and write `;` between alternatives.

Order counts, so `var(X), X = 1, nonvar(X)` is fine. Arithmetic is taken to be exact, without float rounding.
A goal that fails on purpose, such as `fail` or `1 = 0`, is not reported.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    for (clause, contradiction) in faults(view, |findings| &findings.contradictions) {
        let Some((&last, others)) = contradiction.goals.split_last() else { continue };
        let goals = listed(contradiction.goals.iter().map(|goal| clause.quote(*goal)).collect());
        let claim = ["can never hold", "cannot both hold", "cannot all hold"][others.len().min(2)];
        let part = if contradiction.whole_body { "clause" } else { "branch" };
        let mut diagnostic = RULE.at(clause.span_of(last), format!("{goals} {claim}, so this {part} never succeeds"));
        diagnostic = diagnostic.label(match contradiction.clash {
            Clash::Terms => "no term fits",
            Clash::Arithmetic => "no number fits",
            Clash::Negation => "a goal is needed together with its negation",
        });
        for other in others {
            diagnostic = diagnostic.related(clause.location(*other), "clashes with this goal");
        }
        if !contradiction.through.is_empty() {
            diagnostic = diagnostic
                .note(format!("this follows from the definition of {}", clause.names(&contradiction.through)));
        }
        if contradiction.whole_body {
            diagnostic = clause.with_removal(diagnostic, contradiction.removable);
        }
        found
            .push(contradiction.goals.iter().fold(diagnostic, |all, goal| clause.with_goal_removal(all, *goal, false)));
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{Fixture, check, check_fix};

    #[test]
    fn terms_that_clash() {
        check(
            "contradictory-body",
            "a(X) :- X = red, write(X), X = blue. %? contradictory-body
b(X, Y) :- dif(X, Y), X = f(Z), Y = f(Z). %? contradictory-body
c(X) :- X \\= f(_), X = f(1). %? contradictory-body
d(X, Y) :- X = f(X), Y = f(f(Y)), X \\= Y. %? contradictory-body
e(X, Y) :- X = Y, X \\== Y. %? contradictory-body
f(X) :- atom(X), integer(X). %? contradictory-body
g(X) :- nonvar(X), var(X). %? contradictory-body
h :- X \\= a, member(X, [a, b]). %? contradictory-body
i(X, Y) :- ( X = 1, X = 2 ; Y = 1 ). %? contradictory-body
",
        );
    }

    #[test]
    fn numbers_that_do_not_exist() {
        check(
            "contradictory-body",
            ":- use_module(library(clpfd)).
:- use_module(library(clpq)).
a(X) :- X > 10, X < 5. %? contradictory-body
b(N) :- N is N + 1. %? contradictory-body
c(X) :- X #> 1, X #< 2. %? contradictory-body
d(X, Y, Z) :- X < Y, Y < Z, Z =< X. %? contradictory-body
e(X) :- X > 0.5, X < 0.25. %? contradictory-body
f(X) :- X in 1..3, X #> 5. %? contradictory-body
g(X) :- {X > 2, X < 1}. %? contradictory-body
h(X, Y) :- X =:= Y, X =\\= Y. %? contradictory-body
i(X) :- X = 1, X is 1 + 1. %? contradictory-body
j(X) :- X > 1, X < 2.
k(X) :- X > random(9), X < random(9).
l(X) :- X =\\= X.
m(X) :- X > 0.1000001, X < 0.1000002.
",
        );
    }

    #[test]
    fn a_goal_and_its_negation_some_definitions_down() {
        let text = "machine(m1).
in_service(m1, w1).
idle(M) :- \\+ in_service(M, _).
faulty(M) :- machine(M), idle(M).
to_repair(M, W) :- machine(M), in_service(M, W), faulty(M). %? contradictory-body
spare(M, W) :- faulty(M), in_service(M, W). %? contradictory-body
other(M, N) :- in_service(M, _), faulty(N).
elsewhere(M, W) :- in_service(M, _), \\+ in_service(M, W).
";
        check("contradictory-body", text);
        let found = Fixture::new(text).diagnostics();
        let first = found.iter().find(|found| found.code == "contradictory-body").unwrap();
        assert!(first.message.starts_with("`in_service(M, W)` and `faulty(M)` cannot both hold"), "{first:?}");
        assert_eq!(first.notes, ["this follows from the definition of faulty/1 and idle/1"]);
    }

    #[test]
    fn order_state_and_cycles_can_make_opposites_hold() {
        check(
            "contradictory-body",
            ":- dynamic seen/1.
a(X) :- var(X), X = 1, nonvar(X).
b(X, Y) :- X \\== Y, X = Y.
c(X) :- \\+ seen(X), assertz(seen(X)), seen(X).
d(X) :- X = f(X).
e(X) :- X = f(a), setarg(1, X, b), X = f(b).
f(X, Y) :- X == Y, setarg(1, X, b), X \\== Y.
bind(X) :- var(X), X = 1.
g(X) :- bind(X), \\+ bind(X).
bound(X) :- nonvar(X).
h(X) :- \\+ bound(X), X = 1, bound(X).
i(X) :- \\+ ( X = 1, X = 2 ).
j :- 1 = 0, write(off).
k(X) :- ( X = 1 ; X = 2 ), X = 2.
l(X) :- \\+ atom(X), X = a, atom(X).
",
        );
    }

    #[test]
    fn either_goal_can_be_removed() {
        check_fix("Remove `X = a`", "p(X) :- X = a, X = b.\n", "p(X) :- X = b.\n");
        check_fix("Remove `X = b`", "p(X) :- X = a, X = b.\n", "p(X) :- X = a.\n");
    }
}
