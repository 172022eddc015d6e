use crate::FileView;
use crate::diagnostics::suppression::Suppressions;
use crate::diagnostics::{Diagnostic, Rule, Severity, rule};

pub(super) static RULE: Rule = Rule {
    code: "bad-suppression",
    severity: Severity::Warning,
    summary: "A suppression comment is malformed or names no known code",
    page: "\
Such a comment silences nothing.

```prolog
% hornlens: allow(singleton)
first([X|Rest], X).
```

Write `% hornlens: allow(singleton-variable)` before a clause, inside it or at the end of its last line.
Write `% hornlens: allow-file(singleton-variable)` anywhere to silence a code in the whole file.
Separate several codes by commas. Text after the parenthesis is free.",
    check,
};

fn check(view: &FileView<'_>, found: &mut Vec<Diagnostic>) {
    for suppression in Suppressions::of(view).0 {
        let Some(codes) = suppression.codes else {
            found.push(RULE.at(suppression.comment, "a suppression is written `hornlens: allow(code)`"));
            continue;
        };
        let unknown = codes.into_iter().filter(|code| rule(code).is_none());
        found.extend(unknown.map(|code| RULE.at(suppression.comment, format!("`{code}` is not a diagnostic code"))));
    }
}
