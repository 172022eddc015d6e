use hornlens_program::{LoadKind, Source};

use crate::FileView;
use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::edit::remove_element;
use crate::mentions::mentions;

pub(super) static RULE: Rule = Rule {
    code: "unused-import",
    severity: Severity::Hint,
    summary: "An imported predicate is never used",
    page: "\
The module never writes this name again.

```prolog
:- module(sizes, [size/2]).
:- use_module(library(lists), [sum_list/2, last/2]).
size(Parts, Size) :- sum_list(Parts, Size).
```

A whole library is reported when none of its predicates is used and it brings no operators. A file that is not a module
is left alone, since it may import for queries at the prompt.",
    check,
};

/// A library with fewer exports is often loaded for the hooks or expansions that it installs.
const FEWEST_EXPORTS: usize = 6;

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    if view.names.module.is_none() || view.names.expands_code() {
        return;
    }
    let count = |name| mentions(view.db, view.names.root).get(&name).copied().unwrap_or(0);
    for (item, load, source) in view.loads().into_iter().filter(|(_, load, _)| load.kind != LoadKind::Reexport) {
        let (read, body) = (&view.reading.terms[item], view.items[item].directive_body());
        if load.imports.is_except {
            // Loading a library may also install hooks, so this fix is not safe in bulk.
            if let Source::Library(library) = source
                && library.operators().is_empty()
                && library.entries().len() >= FEWEST_EXPORTS
                && library.entries().iter().all(|entry| entry.autoloads && count(entry.indicator.name) == 0)
                && body.is_some_and(|body| body.term.args() == std::slice::from_ref(&load.specification))
            {
                let message = format!("nothing from library({}) is used", library.import_path());
                found.push(RULE.at(read.span, message).unneeded().fix(
                    "Remove the import",
                    false,
                    [view.remove_item(item)],
                ));
            }
            continue;
        }
        let Some(list) = body.and_then(|body| body.args().nth(1)) else { continue };
        let entries = list.list_prefix().0;
        for import in
            load.imports.predicates.iter().filter(|import| count(import.alias.unwrap_or(import.indicator.name)) == 1)
        {
            let Some(position) = entries.iter().position(|entry| entry.find(import.site).is_some()) else { continue };
            let span = read.span_of(entries[position].site);
            let diagnostic =
                RULE.at(span, format!("{} is imported and never used", read.span_of(import.site).text(view.text)));
            found.push(diagnostic.unneeded().fix(
                "Remove it from the list",
                false,
                [remove_element(read, &entries, position)],
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_fix};

    #[test]
    fn any_mention_is_a_use() {
        check(
            "unused-import",
            ":- module(m, [p/1, last/2]).
:- use_module(library(lists), [last/2, sum_list/2, nth0/3 as at,
   max_list/2]). %? unused-import
:- use_module(library(pairs)). %? unused-import
:- use_module(library(apply_macros)).
p(X) :- X = [sum_list, at].
",
        );
    }

    #[test]
    fn the_entry_is_removed_with_its_comma() {
        let program =
            |list| format!(":- module(m, [p/1]).\n:- use_module(library(lists), [{list}]).\np(X) :- last(X, _).");
        check_fix("Remove", &program("nth0/3, last/2"), &program("last/2"));
    }
}
