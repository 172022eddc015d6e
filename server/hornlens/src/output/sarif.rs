//! SARIF 2.1.0, which code-scanning services read.

use std::fmt::Write;

use hornlens_ide::diagnostics::{RULES, Severity};
use serde_json::{Value, json};

use super::{Findings, Place, each, full_message};
use crate::project::Project;

fn level(severity: Severity) -> &'static str {
    if severity <= Severity::Warning { severity.name() } else { "note" }
}

fn artifact(place: &Place) -> Value {
    let path = place.file.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::new();
    if std::path::Path::new(&place.file).is_absolute() {
        uri.push_str(if path.starts_with('/') { "file://" } else { "file:///" });
    }
    for byte in path.bytes() {
        let is_plain = byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
        let _ = if is_plain { write!(uri, "{}", char::from(byte)) } else { write!(uri, "%{byte:02X}") };
    }
    json!({ "uri": uri })
}

fn region(place: &Place) -> Value {
    json!({ "startLine": place.line, "startColumn": place.column, "endLine": place.end_line, "endColumn": place.end_column })
}

fn physical(place: &Place) -> Value {
    json!({ "artifactLocation": artifact(place), "region": region(place) })
}

/// In a SARIF message, braces mark a placeholder and brackets a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "\\](") })
}

pub(crate) fn sarif(project: &Project, findings: &Findings) -> Value {
    let rules = RULES.iter().map(|rule| {
        json!({
            "id": rule.code,
            "shortDescription": { "text": rule.summary },
            "help": { "text": rule.page, "markdown": rule.page },
            "defaultConfiguration": { "level": level(rule.severity) },
        })
    });
    let results = each(project, findings, |places, diagnostic| {
        let place = places.at(diagnostic.span);
        let related = diagnostic.related.iter().enumerate().map(|(id, (at, text))| {
            json!({ "id": id, "physicalLocation": physical(&places.anywhere(*at)), "message": message(text) })
        });
        let fixes = diagnostic.fixes.iter().map(|fix| {
            let replacements = fix.edits.iter().map(|edit| {
                json!({ "deletedRegion": region(&places.at(edit.span)), "insertedContent": { "text": edit.text } })
            });
            let change =
                json!({ "artifactLocation": artifact(&place), "replacements": replacements.collect::<Vec<_>>() });
            json!({ "description": message(&fix.title), "artifactChanges": [change] })
        });
        json!({
            "ruleId": diagnostic.code,
            "level": level(diagnostic.severity),
            "message": message(&full_message(diagnostic)),
            "locations": [{ "physicalLocation": physical(&place) }],
            "relatedLocations": related.collect::<Vec<_>>(),
            "fixes": fixes.collect::<Vec<_>>(),
        })
    });
    let driver =
        json!({ "name": "hornlens", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Vec<_>>() });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints", "results": results }],
    })
}
