use hornlens_program::home;
use hornlens_program::library::table;
use hornlens_syntax::{Dialect, Node};
use hornlens_term::{Atom, Indicator};

use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::mentions::mentions;
use crate::spelling::closest;
use crate::{Edit, FileView};

pub(super) static RULE: Rule = Rule {
    code: "unknown-function",
    severity: Severity::Warning,
    summary: "An arithmetic expression uses a name that is not a function",
    page: "\
`is/2` and the comparisons evaluate only numbers and built-in functions. Anything else raises a type error.

```prolog
side(Area, Side) :- Side is sqr(Area).
```

A predicate cannot be used as a function: call it first and use its result. A word with a small first letter is
an atom and not a variable. To compare terms that are not numbers, use `=`, `==` or `@<`.",
    check,
};

/// Functions of SWI-Prolog versions after that of the bundled table.
const NEWER: [(&str, usize); 3] = [("cmpr", 2), ("maxr", 2), ("minr", 2)];

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    let functions = table(view.names.dialect).functions();
    if !table(view.names.dialect).is_complete || functions.is_empty() || view.names.has_unseen_import {
        return;
    }
    let evaluates = |name: Indicator| matches!(name.key(), ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2));
    // A test may well expect the error.
    for (item, call) in view.provided_calls(evaluates).into_iter().filter(|(item, _)| view.is_clause(*item)) {
        let mut pending: Vec<Node<'_>> = call.args().skip(usize::from(call.split::<2>("is").is_some())).collect();
        while let Some(node) = pending.pop() {
            let Some(name) = node.term.indicator().filter(|name| name.name != Atom::cons() && name.key() != (".", 2))
            else {
                continue;
            };
            if functions.contains(&name) || view.names.dialect == Dialect::Swi && NEWER.contains(&name.key()) {
                pending.extend(node.args().take(if name.name == "roundtoward" { 1 } else { name.arity }));
            } else if !may_be_extended(view, call) {
                found.push(diagnostic(view, item, node, name, functions));
            }
        }
    }
}

fn may_be_extended(view: &FileView<'_>, call: Node<'_>) -> bool {
    view.names.may_rewrite_goal(call.term)
        || mentions(view.db, home(view.db, view.file)).contains_key(&"arithmetic_function".into())
}

fn diagnostic(
    view: &FileView<'_>,
    item: usize,
    node: Node<'_>,
    name: Indicator,
    functions: &[Indicator],
) -> Diagnostic {
    let span = view.name_span(&view.reading.terms[item], node);
    let diagnostic = RULE.at(span, format!("{name} is not an arithmetic function"));
    let variables = view.items[item].source.variable_names.iter().filter(|_| name.arity == 0).copied();
    let known = functions.iter().filter(|function| function.arity == name.arity).map(|function| function.name);
    match closest(name.name.as_str(), known.chain(variables).map(Atom::as_str)) {
        Some(meant) => diagnostic.label(format!("did you mean `{meant}`?")).fix(
            format!("Change to `{meant}`"),
            false,
            [Edit::replace(span, meant)],
        ),
        None => diagnostic,
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_fix};

    #[test]
    fn only_evaluated_places_count() {
        check(
            "unknown-function",
            "p(X) :- X is max(1, pi) + \"a\" + [0'b] + X.size + roundtoward(X, to_zero).
p(X) :- X > 1 + size(X). %? unknown-function
p(X) :- X = size(1).
",
        );
        check("unknown-function", ":- arithmetic_function(twice/1).\ntwice(X, X).\np(X) :- X is twice(1).\n");
    }

    #[test]
    fn an_atom_may_be_a_variable() {
        check_fix("`N`", "p(N, M) :- N > 0, M is n + 1.", "p(N, M) :- N > 0, M is N + 1.");
    }
}
