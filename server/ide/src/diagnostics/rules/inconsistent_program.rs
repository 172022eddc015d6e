use hornlens_analysis::consistency::{Origin, refutation};

use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::prove::{derivation, location};
use crate::{FileView, Location};

pub(super) static RULE: Rule = Rule {
    code: "inconsistent-program",
    severity: Severity::Warning,
    summary: "The program contradicts its specification",
    page: "\
`false` follows from the clauses and the statements in `/*@ */` comments. The violated denial is a warning and shows
the derivation; each other statement that takes part is marked too.

```prolog
/*@ false :- next(X, X). */
next(red, blue).
next(blue, blue).
```

The search on each edit is short. `hornlens prove` searches longer, and can also show that there is no contradiction.",
    check,
};

const LONGEST_DERIVATION: usize = 16;

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    let Some(steps) = refutation(view.db, view.file) else { return };
    let is_denial = |clause: &hornlens_term::Term| {
        let head = if let Some((":-", [head, _])) = clause.parts() { head } else { clause };
        head.parts() == Some(("false", &[]))
    };
    let mut parts: Vec<(Location, bool)> = Vec::new();
    for (step, origin) in steps {
        let Some(place) = origin.and_then(|origin| location(view, origin)) else { continue };
        let denies = matches!(origin, Some(Origin::Specification(_))) && is_denial(&step.clause);
        match parts.iter_mut().find(|(known, _)| *known == place) {
            Some((_, known)) => *known |= denies,
            None => parts.push((place, denies)),
        }
    }
    let Some(&(denial, _)) = parts.iter().find(|(_, denies)| *denies).or(parts.first()) else { return };
    parts.retain(|(place, _)| *place != denial);

    let mut diagnostic = RULE.at(denial.span, "the program contradicts this statement of its specification");
    diagnostic = parts.iter().fold(diagnostic, |all, (place, _)| all.related(*place, "takes part"));
    let note = match derivation(view, steps) {
        lines if lines.len() > LONGEST_DERIVATION => format!("`hornlens prove` shows the {} steps", lines.len()),
        lines => lines.iter().fold("the derivation:".to_owned(), |all, line| format!("{all}\n{line}")),
    };
    found.push(diagnostic.note(note));
    for (place, _) in parts.iter().filter(|(place, _)| place.file == view.file) {
        let diagnostic = RULE.at(place.span, "this takes part in a contradiction with the specification");
        found.push(diagnostic.severity(Severity::Info).related(denial, "the violated statement"));
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::check;

    #[test]
    fn the_denial_and_each_clause_that_takes_part() {
        check(
            "inconsistent-program",
            "/*@ false :- next(X, X). */ %? inconsistent-program
:- table next/2.
next(red, blue). %? inconsistent-program
next(green, yellow).
next(blue, red). %? inconsistent-program
next(X, Z) :- next(X, Y), next(Y, Z). %? inconsistent-program
",
        );
    }

    #[test]
    fn comparisons_and_library_predicates_are_followed() {
        check(
            "inconsistent-program",
            "age(ann, 3).
age(bob, A) :- member(A, [4, -1]). %? inconsistent-program
/*@ A >= 0 :- age(_, A). */ %? inconsistent-program
",
        );
    }

    #[test]
    fn what_a_cut_or_a_negation_rules_out_is_not_derived() {
        check(
            "inconsistent-program",
            "max(X, Y, X) :- X >= Y, !.
max(_, Y, Y).
item(a).
item(b).
first(Y) :- item(X), !, Y = X.
chosen(Y) :- ( item(X) -> Y = X ; Y = none ).
missing(X) :- item(X), \\+ item(X).
none_but :- X \\= a, item(X).
typed(X) :- integer(X).
/*@
  false :- max(X, Y, Y), X > Y, X = 2, Y = 1.
  false :- first(b) ; chosen(b) ; chosen(none) ; missing(_) ; none_but ; typed(a).
  exists([W], witness(W)).
  false :- witness(W), W \\= a.
*/
",
        );
    }
}
