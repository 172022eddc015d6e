use hornlens_program::{clause_number, definition, predicate_of};
use hornlens_term::{Call, Clause, Term};

use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::{Edit, FileView};

pub(super) static RULE: Rule = Rule {
    code: "missing-is",
    severity: Severity::Warning,
    summary: "`=` stands where `is` was meant",
    page: "\
`=` does not compute: `N = M+1` makes `N` the term `0+1+1`, which is not the number `2`.

```prolog
size([], 0).
size([_|Rest], N) :- size(Rest, M), N = M+1.
```

This is reported for a counter: an argument that is a number in one clause, and that the recursion changes by a number.
Other uses of `=` with an expression may build a term on purpose, and are left alone.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    for (item, goal) in view.provided_calls(|name| name.key() == ("=", 2)) {
        let [counter @ Term::Var(_), expression] = goal.term.args() else { continue };
        let Some(("+" | "-" | "*" | "//", [a, b])) = expression.parts() else { continue };
        let other = if a.is_number() { b } else { a };
        let id = predicate_of(view.db, view.file, &view.items[item]);
        let Some(id) = id.filter(|_| other.is_var() && (a.is_number() || b.is_number())) else { continue };
        let clauses = &definition(view.db, id).clauses;
        let own = clause_number(view.db, id, view.file, item).map(|index| &clauses[index]);
        let is_counter = |clause: &Clause, call: &Call| {
            clause.head.args().iter().zip(call.term.args()).enumerate().any(|(position, pair)| {
                (pair == (counter, other) || pair == (other, counter))
                    && clauses.iter().any(|base| base.head.args()[position].is_number())
                    && clauses.iter().all(|any| any.head.args()[position].args().is_empty())
            })
        };
        if own.is_some_and(|clause| {
            clause.body.calls().any(|call| call.predicate() == Some(id) && is_counter(clause, call))
        }) {
            let sign = view.name_span(&view.reading.terms[item], goal);
            let pad = |beside: &str| if beside.starts_with(' ') { "" } else { " " };
            let word = format!(
                "{}is{}",
                if sign.line_before(view.text).ends_with(' ') { "" } else { " " },
                pad(sign.line_after(view.text))
            );
            let message = format!(
                "`=` builds the term `{}` and does not compute it",
                view.span_of(item, goal.site).text(view.text).split_once('=').map_or("", |(_, right)| right.trim())
            );
            found.push(RULE.at(view.span_of(item, goal.site), message).fix(
                "Compute it with `is`",
                false,
                [Edit::replace(sign, word)],
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_fix};

    #[test]
    fn counters_are_told_from_terms() {
        check(
            "missing-is",
            "down(0).
down(N) :- N > 0, M = N-1, down(M). %? missing-is
pair(K, P) :- P = K-1.
sum(0, 0).
sum(s(N), E) :- sum(N, F), E = F+x.
wrap(_+_).
wrap(0).
wrap(E) :- F = E+1, wrap(F).
",
        );
    }

    #[test]
    fn the_fix_keeps_the_words_apart() {
        check_fix("`is`", "n([], 0).\nn([_|T], N) :- n(T, M), N=M+1.", "n([], 0).\nn([_|T], N) :- n(T, M), N is M+1.");
    }
}
