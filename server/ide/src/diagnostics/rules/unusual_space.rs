use hornlens_syntax::{Dialect, Span};

use crate::diagnostics::{Diagnostic, Rule, Severity};
use crate::{Edit, FileView};

pub(super) static RULE: Rule = Rule {
    code: "unusual-space",
    severity: Severity::Warning,
    summary: "A no-break space or another special space stands in code",
    page: "\
Text pasted from slides or web pages often holds spaces that only look ordinary. The one after `:-` here is U+00A0.

```prolog
fine :-\u{A0}true.
```

Most Prolog systems reject them. SWI-Prolog takes them as layout when it reads the file as UTF-8, so there this is
only an `info`.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    let is_inside = |tokens: &[hornlens_syntax::Token], offset: u32| {
        tokens
            .get(tokens.partition_point(|token| token.span.end <= offset))
            .is_some_and(|token| token.span.start <= offset)
    };
    let mut runs: Vec<(Span, char)> = Vec::new();
    // In UTF-8, each space beyond ASCII starts with one of these.
    let leading_bytes = [[0xC2, 0xE1], [0xE2, 0xE3]].map(|[a, b]| memchr::memchr2_iter(a, b, view.text.as_bytes()));
    let mut starts: Vec<usize> = leading_bytes.into_iter().flatten().collect();
    starts.sort_unstable();
    for (at, c) in
        starts.into_iter().filter_map(|at| Some((at, view.text[at..].chars().next().filter(|c| c.is_whitespace())?)))
    {
        let span = Span::new(at, at + c.len_utf8());
        match runs.last_mut() {
            Some((run, _)) if run.end == span.start => run.end = span.end,
            _ if is_inside(&view.tokens.code, span.start) || is_inside(&view.tokens.comments, span.start) => {}
            _ => runs.push((span, c)),
        }
    }
    for (span, first) in runs {
        let name =
            if matches!(first, '\u{A0}' | '\u{202F}' | '\u{2007}') { "a no-break space" } else { "a special space" };
        let plain = Edit::replace(span, " ".repeat(span.text(view.text).chars().count()));
        let severity = if view.names.dialect == Dialect::Swi { Severity::Info } else { RULE.severity };
        let diagnostic = RULE.at(span, format!("this is {name} (U+{:04X})", u32::from(first))).severity(severity);
        found.push(diagnostic.fix("Use an ordinary space", true, [plain]));
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{check, check_fix};

    #[test]
    fn quotes_and_comments_may_hold_them() {
        check("unusual-space", "a('\u{A0}'). % \u{A0}\nb :-\u{A0}\u{A0}a(_). %? unusual-space\n");
        check_fix("ordinary", "b :-\u{A0}\u{A0}true.", "b :-  true.");
    }
}
