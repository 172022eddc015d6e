//! The predicates that library directives define.

use hornlens_syntax::Node;
use hornlens_term::{Atom, Indicator, Term};

use super::{Declaration, Property};

pub(super) fn declarations(goal: Node<'_>, found: &mut Vec<Declaration>) {
    let Some((directive, subjects)) = goal.term.indicator().zip(goal.args().next()) else { return };
    for subject in subjects.listed() {
        let (module, subject) = subject.unqualified();
        let Some(Indicator { name, arity }) = subject.term.indicator() else { continue };
        let name = name.text();
        let made: Vec<(String, usize)> = match directive.key() {
            ("record", 1) => record(name, subject.term.args()),
            ("persistent", 1) => ["", "assert_", "asserta_", "retract_", "retractall_"]
                .map(|verb| (format!("{verb}{name}"), arity))
                .into(),
            ("attribute", 1) => vec![("get_atts".into(), 2), ("put_atts".into(), 2)],
            ("lazy_list_iterator", 4) => vec![(name.into(), arity + 2)],
            _ => return,
        };
        found.extend(made.into_iter().map(|(name, arity)| Declaration {
            module: module.map(|module| module.term.clone()),
            indicator: Indicator::new(Atom::new(&name), arity),
            property: Property::Generated,
            site: subject.site,
        }));
    }
}

fn record(name: &str, fields: &[Term]) -> Vec<(String, usize)> {
    let mut made = vec![
        (format!("default_{name}"), 1),
        (format!("is_{name}"), 1),
        (format!("make_{name}"), 2),
        (format!("make_{name}"), 3),
        (format!("{name}_data"), 3),
        (format!("set_{name}_field"), 3),
        (format!("set_{name}_fields"), 3),
        (format!("set_{name}_fields"), 4),
    ];
    for field in fields.iter().filter_map(field_name).map(Atom::text) {
        made.extend([
            (format!("{name}_{field}"), 2),
            (format!("set_{field}_of_{name}"), 2),
            (format!("set_{field}_of_{name}"), 3),
            (format!("nb_set_{field}_of_{name}"), 2),
        ]);
    }
    made
}

/// The name in `name:type=default`.
fn field_name(field: &Term) -> Option<Atom> {
    match field.parts()? {
        ("=" | ":", [inner, _]) => field_name(inner),
        _ => field.as_atom(),
    }
}
