//! The line on the calls that no clause covers.

use hornlens_analysis::consistency::uncovered_calls;
use hornlens_term::PredicateId;

use crate::FileView;

const MOST_SHOWN: usize = 4;

pub(super) fn uncovered_note(view: &FileView<'_>, id: PredicateId) -> Option<String> {
    let calls = uncovered_calls(view.db, view.file, id);
    let shown: Vec<String> =
        calls.iter().take(MOST_SHOWN).map(|call| format!("`{}`", view.printer().print_lettered(call))).collect();
    let more = if calls.len() > MOST_SHOWN { format!(" and {} more", calls.len() - MOST_SHOWN) } else { String::new() };
    (!calls.is_empty()).then(|| format!("No clause for {}{more}.", shown.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    /// The note of the first predicate.
    fn note(text: &str) -> Option<String> {
        let fixture = Fixture::new(text);
        let view = fixture.view();
        uncovered_note(&view, view.predicates()[0])
    }

    #[test]
    fn missing_cases_are_written_with_the_constructors_of_the_program() {
        for (text, missing) in [
            ("final([X], X).\nfinal([_|T], X) :- final(T, X).", "final([], _)"),
            ("pairs([]).\npairs([_, _|T]) :- pairs(T).", "pairs([_])"),
            ("top(node(_, X, _), X).\nsize(leaf, 0).\nsize(node(_, _, _), 1).", "top(leaf, _)"),
            ("next(L, X) :- L = [X|_].", "next([], _)"),
            ("cold(blue).\ncold(C) :- C = green.\ncolour(red).\ncolour(green).\ncolour(blue).", "cold(red)"),
        ] {
            assert_eq!(note(text), Some(format!("No clause for `{missing}`.")), "{text}");
        }
    }

    #[test]
    fn complete_definitions_results_and_tables_have_no_note() {
        assert_eq!(note("join([], L, L).\njoin([H|T], L, [H|R]) :- join(T, L, R)."), None);
        assert_eq!(note("add(0, Y, Y).\nadd(s(X), Y, s(Z)) :- add(X, Y, Z)."), None);
        assert_eq!(note("warm(red).\ncolour(red).\ncolour(blue)."), None);
        assert_eq!(note(":- dynamic first/2.\nfirst([X|_], X)."), None);
    }
}
