use hornlens_program::{Scope, definition};
use hornlens_term::Atom;
use rustc_hash::FxHashMap;

use crate::FileView;
use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::mentions::mentions;
use crate::view::display_name;

pub(super) static RULE: Rule = Rule {
    code: "unused-predicate",
    severity: Severity::Hint,
    summary: "A private predicate is never used",
    page: "\
The module does not export this predicate, and nothing but its own clauses names it.

```prolog
:- module(shapes, [area/2]).
area(square(Side), Area) :- Area is Side * Side.
perimeter(square(Side), Length) :- Length is 4 * Side.
```

If it is called from outside as `shapes:perimeter(...)`, say so with `:- public perimeter/2.`",
    check,
};

/// What Prolog itself calls in a module.
const CALLBACKS: [&str; 10] = [
    "attr_unify_hook",
    "attribute_goals",
    "attr_portray_hook",
    "project_attributes",
    "verify_attributes",
    "term_expansion",
    "goal_expansion",
    "main",
    "opt_type",
    "opt_help",
];

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    if view.names.module.is_none() || view.names.expands_code() || view.names.hides_definitions {
        return;
    }
    let mut namesakes: FxHashMap<Atom, usize> = FxHashMap::default();
    view.predicates().iter().for_each(|id| *namesakes.entry(id.indicator.name).or_default() += 1);
    for &id in view.predicates() {
        let (definition, name) = (definition(view.db, id), id.indicator.name);
        let is_used = definition.is_public
            || definition.open.is_some()
            || CALLBACKS.contains(&name.as_str())
            || mentions(view.db, view.names.root).contains_key(&name);
        let first =
            (!is_used).then(|| view.item_of(id, 0)).flatten().filter(|&item| view.items[item].scope == Scope::Unit);
        // Predicates of one name may use each other.
        if let Some(item) = first.filter(|_| namesakes[&name] == 1) {
            let removals = (0..definition.clauses.len())
                .filter_map(|clause| view.item_of(id, clause))
                .map(|item| view.remove_item(item));
            let message = format!("{} is neither exported nor used", display_name(view.db, id));
            found.push(RULE.at(view.head_span(item), message).unneeded().fix("Remove the predicate", false, removals));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_fix};

    #[test]
    fn recursion_is_not_a_use() {
        check(
            "unused-predicate",
            ":- module(m, [a/0]).
:- public c/0.
a :- G = b, call(G).
b.
c.
d([]). %? unused-predicate
d([_|T]) :- d(T).
",
        );
        check_fix("Remove", ":- module(m, []).\nd(1).\nd(2).\n", ":- module(m, []).\n");
    }
}
