use hornlens_program::home;
use hornlens_syntax::{Dialect, Node};
use hornlens_term::Term;

use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::mentions::mentions;
use crate::{Edit, FileView};

pub(super) static RULE: Rule = Rule {
    code: "format-mismatch",
    severity: Severity::Warning,
    summary: "A format string does not fit its arguments",
    page: "\
`format/2` and its kin raise an error when the directives need more or fewer arguments than the list holds,
or when a `~` is followed by no known directive.

```prolog
show(X) :- format(\"~w and ~w~n\", [X]).
```

Most directives take one argument. `~n`, `~N`, `~t`, `~|`, `~+` and `~~` take none, `~W` takes two, and a `*` in
place of a number takes one more.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    let takes_format =
        |name: hornlens_term::Indicator| matches!(name.key(), ("format", 1..=3) | ("debug" | "ansi_format", 3));
    for (item, call) in view.provided_calls(takes_format) {
        let args: Vec<Node<'_>> = call.args().collect();
        let (format, list) = match args[..] {
            [format] => (format, None),
            [.., format, list] => (format, Some(list)),
            [] => continue,
        };
        let Some(text) = text_of(format.term) else { continue };
        // GNU Prolog also has the directives of C's `printf`.
        if view.names.dialect == Dialect::Gnu && text.contains('%') {
            continue;
        }
        let span = view.span_of(item, format.site);
        match arguments_needed(&text) {
            Ok(needed) => found.extend(count_mismatch(view, item, span, needed, list)),
            // Other systems have other directives, and a program may add its own.
            Err(_) if view.names.dialect != Dialect::Swi => {}
            Err(_) if mentions(view.db, home(view.db, view.file)).contains_key(&"format_predicate".into()) => {}
            Err(directive) => {
                found.push(
                    RULE.at(span, format!("`~{directive}` is not a format directive")).label("write `~~` for a tilde"),
                );
            }
        }
    }
}

fn count_mismatch(
    view: &FileView<'_>,
    item: usize,
    span: hornlens_syntax::Span,
    needed: usize,
    list: Option<Node<'_>>,
) -> Option<Diagnostic> {
    let given = match list.map(|list| (list.term, list.term.as_list())) {
        None => 0,
        Some((_, Some(items))) => items.len(),
        Some((term, None))
            if term.is_var() || term.as_cons().is_some() || matches!(term.parts(), Some(("." | ":", _))) =>
        {
            return None;
        }
        Some(_) => 1,
    };
    let plural = if needed == 1 { "" } else { "s" };
    let diagnostic = RULE.at(span, format!("this format needs {needed} argument{plural} and gets {given}"));
    let written = list.filter(|list| view.span_of(item, list.site).text(view.text).starts_with('['));
    (given != needed).then(|| match written.map(|list| list.list_prefix().0) {
        Some(elements) if given > needed => {
            let span_of = |node: &Node<'_>| view.reading.terms[item].outer_span_of(node.site);
            let start = needed.checked_sub(1).map_or(span_of(&elements[0]).start, |last| span_of(&elements[last]).end);
            let surplus = hornlens_syntax::Span { start, end: span_of(&elements[given - 1]).end };
            diagnostic.fix("Remove the arguments that are not used", false, [Edit::delete(surplus)])
        }
        _ => diagnostic,
    })
}

fn text_of(term: &Term) -> Option<String> {
    let character = |item: &Term| match item {
        Term::Integer(code) => char::from_u32(u32::try_from(*code).ok()?),
        _ => item.as_atom()?.text().parse().ok(),
    };
    match term {
        Term::String(text) => Some(text.to_string()),
        Term::Atom(name) if !term.is_nil() => Some(name.text().to_owned()),
        _ => term.as_list()?.into_iter().map(character).collect(),
    }
}

/// The error is the unknown directive.
fn arguments_needed(format: &str) -> Result<usize, String> {
    let (mut characters, mut needed) = (format.chars().peekable(), 0);
    while characters.any(|c| c == '~') {
        if characters.next_if_eq(&'*').is_some() {
            needed += 1;
        } else if characters.next_if_eq(&'`').is_some() {
            characters.next();
        }
        while characters.next_if(|c| c.is_ascii_digit() || *c == ':').is_some() {}
        needed += match characters.next() {
            Some('n' | 'N' | 't' | '|' | '+' | '~') => 0,
            Some('W') => 2,
            Some(c) if "acdDeEfgGhHiIkpqrRsw@".contains(c) => 1,
            other => return Err(other.into_iter().collect()),
        };
    }
    Ok(needed)
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_fix};

    #[test]
    fn directives_are_counted() {
        check(
            "format-mismatch",
            "p(X) :- format(\"~w and ~w~n\", [X]). %? format-mismatch
p(X) :- format(user_error, '~*c~`~t~30|~W~~', [3, 0'x, X, []]).
p(X) :- format(\"~a~a\", X), format(\"~w\", f(X)), format(\"~w~w\", [X|X]).
p(_) :- format(\"~w\"). %? format-mismatch
p(X) :- debug(topic, \"100~\", [X]). %? format-mismatch
p(X) :- maplist(format(\"~w~n\"), X).
",
        );
    }

    #[test]
    fn surplus_arguments_can_go() {
        check_fix("Remove the arg", "p(X) :- format(\"~w\", [X, X, 1]).", "p(X) :- format(\"~w\", [X]).");
    }
}
