//! Lebègue's last normal form: any pure program is one recursive rule over a table of facts.

use hornlens_program::definition;
use hornlens_term::{Call, Goal, Indicator, Target, Term};
use indexmap::IndexSet;

use super::draft::{Draft, joined};
use crate::FileView;
use crate::view::display_name;

const INTERPRETER: &str = "\
solve([]).
solve([Goal|Goals]) :-
    rewrite(Goal, Goals, Next),
    solve(Next).

";

/// A program in which `solve([Goal])` has the answers that `Goal` has in this file, in the same order.
pub fn one_rule_form(view: &FileView<'_>) -> Result<String, String> {
    let mut text = INTERPRETER.to_owned();
    let mut table = Table { view, passed_on: IndexSet::new(), has_branches: false };
    for &id in view.predicates() {
        let (definition, name) = (definition(view.db, id), display_name(view.db, id));
        if definition.open.is_some() || definition.tabling.is_some() {
            return Err(format!("{name} does not run as it is written: it is dynamic, tabled or incomplete"));
        }
        for clause in &definition.clauses {
            let goals = clause.body.conjuncts().iter().map(|goal| table.term(goal)).collect::<Option<Vec<Term>>>();
            let goals = goals.ok_or_else(|| {
                format!(
                    "{name} has a cut, a negation, a meta-call or a call to another file, which this form cannot keep"
                )
            })?;
            let mut draft = Draft { names: clause.variable_names.to_vec() };
            let rest = Term::var(draft.adopt(&["Rest".into()]));
            let fact =
                Term::compound("rewrite", [clause.head.clone(), rest.clone(), Term::list_with_tail(goals, rest)]);
            text += &(draft
                .clause_text(view, &fact, 0)
                .ok_or_else(|| format!("a clause of {name} cannot be written out"))?
                + "\n");
        }
    }
    if table.has_branches {
        text += "rewrite((Left, Right), Rest, [Left, Right|Rest]).\n";
        text += "rewrite((Left ; _), Rest, [Left|Rest]).\nrewrite((_ ; Right), Rest, [Right|Rest]).\nrewrite(true, Rest, Rest).\n";
    }
    for called in table.passed_on {
        let goal = Term::apply(called.name, (1..=called.arity as u32).map(Term::var));
        let rule = Term::compound(":-", [Term::compound("rewrite", [goal.clone(), Term::var(0), Term::var(0)]), goal]);
        text.extend(Draft { names: vec!["Rest".into()] }.clause_text(view, &rule, 0).map(|clause| clause + "\n"));
    }
    let directives = view.items.iter().zip(&view.reading.terms).filter(|(item, _)| {
        matches!(
            item.directive_body().and_then(|body| body.term.parts()),
            Some(("op" | "use_module" | "set_prolog_flag", _))
        )
    });
    Ok(directives.map(|(_, read)| format!("{}\n", read.span.text(view.text))).collect::<String>() + &text)
}

struct Table<'a, 'db> {
    view: &'a FileView<'db>,
    /// The built-ins and library predicates that the program calls.
    passed_on: IndexSet<Indicator>,
    has_branches: bool,
}

impl Table<'_, '_> {
    fn term(&mut self, goal: &Goal) -> Option<Term> {
        let (operator, goals) = match goal {
            Goal::True => return Some(Term::atom("true")),
            Goal::Fail(_) => return Some(Term::atom("fail")),
            Goal::Call(call) => return self.call(call),
            Goal::And(goals) => (",", goals),
            Goal::Or(goals) => (";", goals),
            _ => return None,
        };
        self.has_branches = true;
        Some(joined(operator, goals.iter().map(|inner| self.term(inner)).collect::<Option<_>>()?, "true"))
    }

    fn call(&mut self, call: &Call) -> Option<Term> {
        match call.target {
            Target::Predicate(id) if self.view.predicates().contains(&id) => {}
            Target::Predicate(id) if !hornlens_program::library::is_model(id) => return None,
            Target::Unknown | Target::Undefined => return None,
            _ => drop(self.passed_on.insert(call.term.indicator()?)),
        }
        Some(call.term.clone())
    }
}
