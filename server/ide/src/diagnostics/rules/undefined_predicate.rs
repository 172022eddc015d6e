use hornlens_program::library::{Library, table};
use hornlens_program::{Reference, Resolution, resolve, units_of};
use hornlens_term::{Atom, Indicator};
use rustc_hash::FxHashMap;

use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::spelling::closest;
use crate::view::{indicator_text, locate};
use crate::{Edit, FileView};

pub(super) static RULE: Rule = Rule {
    code: "undefined-predicate",
    severity: Severity::Warning,
    summary: "A call has no definition",
    page: "\
Nothing defines, declares, asserts or imports this predicate, so the call raises an existence error.

```prolog
size([], 0).
size([_|Rest], Size) :- size(Rest), Size = 1.
```

A predicate is named by its name and its number of arguments together. The message says when the name exists with
another number, when it is a grammar rule called without `phrase/2`, when a similar name exists, and which library
would provide it.

A predicate that gets its clauses while the program runs needs `:- dynamic name/arity.`
If the file is loaded by another one that hornlens cannot find, name that file under `entry-points` in `hornlens.toml`.",
    check,
};

/// Suggestions cost a pass over all names, so a file full of unknown calls gets them for the first ones only.
const MOST_EXPLAINED: usize = 200;

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    let mut causes: FxHashMap<(Indicator, bool), Cause> = FxHashMap::default();
    for (index, item) in view.certain_items() {
        let missing = |reference: &&Reference| matches!(reference.resolution, Resolution::Undefined | Resolution::Unseen);
        for reference in view.references()[index].iter().filter(missing).filter(|reference| !reference.is_guarded) {
            let is_defined_in = |&root| !matches!(resolve(view.db, root, item.scope, reference.indicator), Resolution::Undefined);
            if units_of(view.db, view.file)[1..].iter().any(is_defined_in) {
                continue;
            }
            let may_explain = causes.len() < MOST_EXPLAINED && reference.module.is_none();
            let cause = *causes
                .entry((reference.indicator, may_explain))
                .or_insert_with(|| if may_explain { cause(view, index, reference.indicator) } else { Cause::Unknown });
            if reference.resolution == Resolution::Undefined {
                found.push(diagnostic(view, index, reference, cause));
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Cause {
    /// The name exists with this arity.
    Arity(Indicator, Resolution),
    NotImported(&'static Library),
    Misspelling(Indicator),
    Unknown,
}

fn cause(view: &FileView<'_>, item: usize, called: Indicator) -> Cause {
    let table = table(view.names.dialect);
    let own = || view.names.own_predicates().map(|(_, indicator)| indicator).chain(view.names.imported_predicates());
    let provided = || {
        let autoloaded = table.libraries.iter().flat_map(|library| library.entries()).filter(|entry| entry.autoloads);
        table.built_ins.entries().iter().chain(autoloaded).map(|entry| entry.indicator)
    };
    let other_arity = |known: &mut dyn Iterator<Item = Indicator>| {
        let nearest = known.filter(|found| found.name == called.name).min_by_key(|found| (found.arity.abs_diff(called.arity), found.arity))?;
        Some(Cause::Arity(nearest, resolve(view.db, view.names.root, view.items[item].scope, nearest)))
    };
    let misspelling = |known: &mut dyn Iterator<Item = Indicator>| {
        let names = known.filter(|found| found.arity == called.arity).map(|found| found.name.as_str());
        closest(called.name.as_str(), names).map(|name| Cause::Misspelling(Indicator::new(name, called.arity)))
    };
    let not_imported = || {
        let offering = table.libraries.iter().filter(|library| library.entry(called).is_some());
        let general = offering.filter(|library| !library.path.starts_with("dialect/"));
        general.min_by_key(|library| (library.import_path().matches('/').count(), library.path.len())).map(Cause::NotImported)
    };
    other_arity(&mut own())
        .or_else(|| misspelling(&mut own()))
        .or_else(not_imported)
        .or_else(|| other_arity(&mut provided()))
        .or_else(|| misspelling(&mut provided()))
        .unwrap_or(Cause::Unknown)
}

fn diagnostic(view: &FileView<'_>, item: usize, call: &Reference, cause: Cause) -> Diagnostic {
    let name_span = view.name_span_at(item, call.site);
    let text = |indicator| indicator_text(indicator, call.in_grammar);
    let module = call.module.map_or_else(String::new, |module: Atom| format!("{module}:"));
    let undefined = format!("{module}{} is not defined", text(call.indicator));
    match cause {
        Cause::Arity(other, resolution) => {
            let id = if let Resolution::Predicate(id) = resolution { Some(id) } else { None };
            let first = id.and_then(|id| Some((id, hornlens_program::definition(view.db, id).clauses.first()?)));
            let is_grammar = first.is_some_and(|(_, clause)| clause.kind == hornlens_term::ClauseKind::Grammar);
            let goal = view.reading.terms[item].outer_span_of(call.site);
            let diagnostic = if is_grammar && !call.in_grammar && other.arity == call.indicator.arity + 2 {
                let message = format!("{} is a grammar rule and is called here as a predicate", indicator_text(other, true));
                let wrapped = format!("phrase({}, _)", goal.text(view.text));
                RULE.at(name_span, message).fix("Call it with phrase/2", false, [Edit::replace(goal, wrapped)])
            } else if call.in_grammar && !is_grammar && other.arity + 2 == call.indicator.arity {
                let message = format!("{other} is a predicate and is called here as a grammar rule");
                let wrapped = format!("{{ {} }}", goal.text(view.text));
                RULE.at(name_span, message).fix("Put it between braces", false, [Edit::replace(goal, wrapped)])
            } else {
                RULE.at(name_span, format!("{undefined}; did you mean {}?", indicator_text(other, is_grammar)))
            };
            diagnostic.related(first.and_then(|(id, clause)| locate(view.db, id, 0, clause.head_site)), "defined here")
        }
        Cause::Misspelling(meant) => RULE.at(name_span, format!("{undefined}; did you mean {}?", text(meant))).fix(
            format!("Change to `{}`", meant.name),
            false,
            [Edit::replace(name_span, meant.name.to_string())],
        ),
        Cause::NotImported(library) => {
            let path = library.import_path();
            let import = view.insert_directive(&format!("use_module(library({path}))"));
            let message = format!("{undefined}; library({path}) has it and is not imported");
            RULE.at(name_span, message).fix(format!("Import library({path})"), false, [import])
        }
        Cause::Unknown if call.module.is_some() => RULE.at(name_span, undefined),
        Cause::Unknown => {
            let declaration = view.insert_directive(&format!("dynamic({})", text(call.indicator)));
            RULE.at(name_span, undefined).fix(format!("Declare {} dynamic", text(call.indicator)), false, [declaration])
        }
    }
}
