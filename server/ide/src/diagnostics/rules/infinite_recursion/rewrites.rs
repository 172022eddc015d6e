//! Fixes that replace a loop by two predicates with the same answers.

use hornlens_analysis::termination::Link;
use hornlens_program::{Resolution, Scope, class_of, definition, resolve};
use hornlens_syntax::{Node, Span};
use hornlens_term::{Atom, Clause, ClauseKind, Goal, Indicator, PredicateId, Term};

use crate::view::display_name;
use crate::{Edit, FileView};

type Rewrite = (String, Vec<Edit>);

/// `near(X, Y) :- near(Y, X)` becomes two rules over the other clauses, under a new name.
pub(super) fn split_symmetric_rule(view: &FileView<'_>, link: Link) -> Option<Rewrite> {
    let (id, clauses) = (link.predicate, &definition(view.db, link.predicate).clauses);
    let (items, rule) = (items_of(view, id, ClauseKind::Plain)?, &clauses[link.clause]);
    let Goal::Call(call) = &rule.body else { return None };
    let arguments = rule.head.args();
    let swap = |term: &Term| {
        term.substitute(&mut |one| {
            arguments
                .iter()
                .position(|formal| formal.as_var() == Some(one))
                .map_or(Term::Var(one), |at| call.term.args()[at].clone())
        })
    };
    let is_symmetry = call.predicate() == Some(id)
        && arguments.iter().all(Term::is_var)
        && rule.head.variables().len() == arguments.len();
    (is_symmetry && swap(&call.term) == rule.head && clauses.len() > 1).then_some(())?;
    let others = || (0..clauses.len()).filter(|index| *index != link.clause);
    others().all(|index| !calls(&clauses[index], id)).then_some(())?;
    let name = unused_name(view, id, "fact", arguments.len())?;
    let rename = |index: usize| {
        let head = view.items[items[index]].parts().head;
        Edit::replace(view.name_span(&view.reading.terms[items[index]], head), name.to_string())
    };
    let printer = view.printer().names(&rule.variable_names);
    let via = |goal: &Term| {
        format!(
            "{} :- {}.",
            printer.print(&rule.head),
            printer.print(&Term::compound(name, goal.args().iter().cloned()))
        )
    };
    let rules = replace_by_lines(view, &items, &[link.clause], &format!("{}\n{}", via(&rule.head), via(&call.term)))?;
    let title = format!("Rename the other clauses to {name}, and call them both ways");
    Some((title, others().map(rename).chain(rules).collect()))
}

/// `a --> a, x.  a --> y.` becomes `a --> y, a_rest.  a_rest --> x, a_rest.  a_rest --> [].`
/// The arguments that the left-recursive call would have computed are handed on to the right.
pub(super) fn remove_left_recursion(view: &FileView<'_>, link: Link) -> Option<Rewrite> {
    let id = link.predicate;
    let (items, arity) = (items_of(view, id, ClauseKind::Grammar)?, id.indicator.arity.checked_sub(2)?);
    let rest = unused_name(view, id, "rest", 2 * arity + 2)?;
    let results = result_names(&definition(view.db, id).clauses, arity);
    let goal = |name: Atom, first: &[String]| match [first, &results].concat() {
        arguments if arguments.is_empty() => name.to_string(),
        arguments => format!("{name}({})", arguments.join(", ")),
    };
    let (mut edits, mut recursive, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &item) in items.iter().enumerate() {
        let (read, parts) = (&view.reading.terms[item], view.items[item].parts());
        let texts = |node: Node<'_>| -> Vec<String> {
            node.args().map(|one| read.outer_span_of(one.site).text(view.text).to_owned()).collect()
        };
        let (body, next) = (parts.body?, goal(rest, &texts(parts.head)));
        match body.operands(",").as_slice() {
            [first, later @ ..] if first.term.same_root(parts.head.term) => {
                let later = read.outer_span_of(later.first()?.site).cover(read.outer_span_of(later.last()?.site));
                lines.push(format!("{} --> {}, {next}.", goal(rest, &texts(*first)), later.text(view.text)));
                recursive.push(index);
            }
            _ => {
                let span = read.outer_span_of(body.site);
                edits.push(Edit::replace(read.span_of(parts.head.site), goal(id.indicator.name, &[])));
                edits.push(Edit::replace(span, format!("{}, {next}", view.as_conjunct(read, body))));
            }
        }
    }
    recursive.contains(&link.clause).then_some(())?;
    lines.push(format!("{} --> [].", goal(rest, &results)));
    edits.extend(replace_by_lines(view, &items, &recursive, &lines.join("\n"))?);
    Some((format!("Remove the left recursion from {}", display_name(view.db, id)), edits))
}

/// The item of each clause, if the predicate is alone in its class and all its clauses are here, of one kind, written
/// plainly and without cuts.
fn items_of(view: &FileView<'_>, id: PredicateId, kind: ClauseKind) -> Option<Vec<usize>> {
    let plain = |(index, clause): (usize, &Clause)| {
        let item = view.item_of(id, index).filter(|item| view.is_certain(&view.items[*item]))?;
        let parts = view.items[item].parts();
        let is_prefix = view.name_span(&view.reading.terms[item], parts.head).start == view.head_span(item).start;
        let is_plain = clause.kind == kind && parts.module.is_none() && parts.after_head.is_none() && is_prefix;
        (is_plain && !clause.body.cuts_clause()).then_some(item)
    };
    let is_alone =
        id.helper.is_none() && (kind == ClauseKind::Grammar || class_of(view.db, id).members(view.db).len() == 1);
    definition(view.db, id).clauses.iter().enumerate().map(plain).collect::<Option<_>>().filter(|_| is_alone)
}

fn calls(clause: &Clause, id: PredicateId) -> bool {
    clause.body.calls().any(|call| call.predicate() == Some(id))
}

fn unused_name(view: &FileView<'_>, id: PredicateId, suffix: &str, arity: usize) -> Option<Atom> {
    let numbers = std::iter::once(String::new()).chain((2..10).map(|number| number.to_string()));
    numbers.map(|number| Atom::new(&format!("{}_{suffix}{number}", id.indicator.name.text()))).find(|name| {
        let found = resolve(view.db, view.names.root, Scope::Unit, Indicator::new(*name, arity));
        matches!(found, Resolution::Undefined | Resolution::Unseen)
    })
}

/// Names for `count` variables that none of the clauses has.
fn result_names(clauses: &[Clause], count: usize) -> Vec<String> {
    let numbered = (1..).map(|number| format!("Result{number}"));
    let is_free =
        |name: &String| clauses.iter().all(|clause| clause.variable_names.iter().all(|used| *used != name.as_str()));
    (count == 1).then(|| "Result".to_owned()).into_iter().chain(numbered).filter(is_free).take(count).collect()
}

/// Removes some clauses, and writes `lines` as a paragraph after the last of the others.
fn replace_by_lines(view: &FileView<'_>, items: &[usize], removed: &[usize], lines: &str) -> Option<Vec<Edit>> {
    let last_kept = (0..items.len()).rfind(|index| !removed.contains(index))?;
    let end = view.reading.terms[items[last_kept]].span.end;
    let shares_line =
        view.reading.terms.get(items[last_kept] + 1).is_some_and(|next| next.span.start < view.next_line(end));
    let paragraph = match shares_line {
        true => Edit::replace(Span::empty(end), format!("\n\n{lines}\n").replace('\n', view.newline())),
        false => view.insert_lines_after(end, &format!("\n{lines}")),
    };
    Some(removed.iter().map(|index| view.remove_item(items[*index])).chain([paragraph]).collect())
}
