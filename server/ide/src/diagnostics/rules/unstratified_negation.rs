use hornlens_analysis::consistency::NegativeCycle;

use crate::FileView;
use crate::diagnostics::clause_faults::faults;
use crate::diagnostics::{Diagnostic, Rule, Severity};

pub(super) static RULE: Rule = Rule {
    code: "unstratified-negation",
    severity: Severity::Warning,
    summary: "A predicate depends on its own negation",
    page: "\
`\\+` must finish with its goal before it can answer, but that goal leads back to the clause that holds the negation.

```prolog
calm :- \\+ upset.
upset :- \\+ calm.
```

Define one of the predicates without the other, or table them and write `tnot/1`, which gives such programs their
well-founded meaning.

It is a warning if the very same goal comes back, or if `\\+` reads a table that is still being filled. It is a hint
if that depends on the data, as in `wins(P) :- move(P, Q), \\+ wins(Q)`. Recursion on a part of an argument is fine.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    for (clause, recursion) in faults(view, |findings| &findings.negated_recursion) {
        let (severity, note) = match recursion.cycle {
            NegativeCycle::SameGoal => {
                (Severity::Warning, "the same goal comes back, so neither answer can be justified")
            }
            NegativeCycle::IncompleteTable => {
                (Severity::Warning, "`\\+` cannot wait for a table to be complete; `tnot/1` can")
            }
            NegativeCycle::DependsOnData => (Severity::Hint, "this is sound only if the data has no cycle"),
        };
        let through = if recursion.callee == clause.predicate {
            String::new()
        } else {
            format!(", through {}", clause.names(&[recursion.callee]))
        };
        let message = format!("{} depends on its own negation{through}", clause.name());
        found.push(RULE.at(clause.span_of(recursion.site), message).severity(severity).note(note));
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_all};

    #[test]
    fn cycles_through_negation() {
        check(
            "unstratified-negation",
            "calm :- \\+ upset. %? unstratified-negation
upset :- \\+ calm. %? unstratified-negation
man(bob).
shaved(X) :- man(X), \\+ shaves_himself(X). %? unstratified-negation
shaves_himself(X) :- shaved(X).
move(a, b).
wins(P) :- move(P, Q), \\+ wins(Q). %? unstratified-negation
even(0).
even(s(N)) :- \\+ even(N).
safe(P) :- forall(move(P, Q), safe(Q)).
",
        );
    }

    #[test]
    fn a_game_and_tabled_negation_draw_no_warning() {
        check_all(
            ":- table p/0, q/0.\np :- tnot(q).\nq :- tnot(p).\nmove(a, b).\nwins(P) :- move(P, Q), \\+ wins(Q).\n",
        );
    }
}
