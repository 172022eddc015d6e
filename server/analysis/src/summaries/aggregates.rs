//! The common forms of `aggregate_all/3`, as `findall/3` and a goal on its list.

use hornlens_term::{Atom, Call, Collector, Goal, Target, Term};

pub(super) fn is_expanded(call: &Call) -> bool {
    let Some(("aggregate_all", [form, _, _])) = call.term.parts() else { return false };
    matches!(call.target, Target::Library(module) if module == "aggregate")
        && matches!(form.parts(), Some(("count", []) | ("sum" | "max" | "min" | "bag" | "set", [_])))
}

/// `goal` is the call's lowered goal, and `names` gains the new variables.
pub(super) fn expand(call: &Call, goal: Goal, names: &mut Vec<Atom>) -> Goal {
    let (form, result, site) = (&call.term.args()[0], &call.term.args()[2], call.site);
    let [value, list, found] = [(); 3].map(|()| {
        names.push("_".into());
        Term::var(names.len() as u32 - 1)
    });
    let goal_in = |target: Target, name: &str, arguments: &[&Term]| {
        Goal::Call(Call { term: Term::compound(name, arguments.iter().copied().cloned()), target, site })
    };
    let built_in = |name: &str, arguments: &[&Term]| goal_in(Target::BuiltIn, name, arguments);
    let on_list = |name: &str| goal_in(Target::Library("lists".into()), name, &[&list, &found]);
    let collect = |template: &Term, goal: Goal| Goal::Collect {
        collector: Collector::Findall,
        template: template.clone(),
        hidden: Term::nil(),
        goal: Box::new(goal),
        result: list.clone(),
        site,
    };
    let values =
        |expression: &Term, goal: Goal| collect(&value, Goal::and([goal, built_in("is", &[&value, expression])]));
    let give = |term: &Term| built_in("=", &[result, term]);
    match form.parts() {
        Some(("bag", [template])) => Goal::and([collect(template, goal), give(&list)]),
        Some(("set", [template])) => Goal::and([collect(template, goal), built_in("sort", &[&list, result])]),
        Some(("sum", [expression])) => Goal::and([values(expression, goal), on_list("sumlist"), give(&found)]),
        Some((extreme, [expression])) => Goal::and([
            values(expression, goal),
            Goal::If {
                condition: Box::new(on_list(&format!("{extreme}_list"))),
                then: Box::new(give(&found)),
                // Without a solution, the library gives the expression back unless it is a variable.
                otherwise: Box::new(Goal::and([built_in("nonvar", &[expression]), give(expression)])),
                soft: false,
            },
        ]),
        _ => Goal::and([collect(&Term::nil(), goal), built_in("length", &[&list, &found]), give(&found)]),
    }
}
