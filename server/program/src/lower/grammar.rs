//! Grammar rules, translated as SWI-Prolog does.

use hornlens_syntax::Node;
use hornlens_term::{Goal, Term};

use super::goals::{alternatives, arrow, disjunction, if_then_else, not};
use super::{Lowering, unify};

/// The list that a terminal stands for, in front of `rest`.
fn terminals(node: Node<'_>, rest: &Term) -> Option<Term> {
    let items: Vec<Term> = match node.term {
        Term::String(text) => text.chars().map(|c| Term::Integer(u32::from(c).into())).collect(),
        list => list.as_list()?.into_iter().cloned().collect(),
    };
    Some(Term::list_with_tail(items, rest.clone()))
}

impl Lowering<'_> {
    /// The head and the body. Terminals that open the body move into the head, which changes no behaviour.
    pub(super) fn grammar_rule(&mut self, head: Node<'_>, pushback: Option<Node<'_>>, body: Node<'_>) -> (Term, Goal) {
        let rest = self.fresh();
        let body_rest = if pushback.is_some() { self.fresh() } else { rest.clone() };
        let parts = body.operands(",");
        let leading = parts.iter().take_while(|part| terminals(**part, &rest).is_some()).count();
        let after_leading = if leading == parts.len() { body_rest.clone() } else { self.fresh() };
        let input = (parts[..leading].iter().rev())
            .fold(after_leading.clone(), |tail, part| terminals(*part, &tail).unwrap_or(tail));
        let body = self.sequence(&parts[leading..], after_leading, body_rest.clone());
        let pushback = pushback.map(|pushed| self.grammar_body(pushed, rest.clone(), body_rest));
        let head = head.term.with_extra_args(&[input, rest]).unwrap_or_else(|| head.term.clone());
        (head, Goal::and(std::iter::once(body).chain(pushback)))
    }

    fn sequence(&mut self, parts: &[Node<'_>], mut input: Term, rest: Term) -> Goal {
        let mut goals = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let is_last = index + 1 == parts.len();
            // Before the end, a goal that reads nothing needs no new list variable.
            if !is_last && let Some(goal) = self.reading_nothing(*part, &input) {
                goals.push(goal);
                continue;
            }
            let next = if is_last { rest.clone() } else { self.fresh() };
            goals.push(self.grammar_body(*part, std::mem::replace(&mut input, next.clone()), next));
        }
        Goal::and(goals)
    }

    fn reading_nothing(&mut self, node: Node<'_>, input: &Term) -> Option<Goal> {
        Some(match node.term.indicator()?.key() {
            ("!", 0) => Goal::Cut(node.site),
            ("{}", 0) => Goal::True,
            ("{}", 1) => self.goal(node.args().next()?),
            ("\\+", 1) => {
                let ignored = self.fresh();
                not(self.grammar_body(node.args().next()?, input.clone(), ignored), node.site)
            }
            _ => return None,
        })
    }

    pub(super) fn grammar_body(&mut self, node: Node<'_>, input: Term, rest: Term) -> Goal {
        if let (module @ Some(_), inner) = node.unqualified() {
            return self.in_module(module, |this| this.grammar_body(inner, input, rest));
        }
        if let Some(list) = terminals(node, &rest) {
            return self.with_dict_calls(unify(input, list, node.site), node.site);
        }
        if let Some(goal) = self.reading_nothing(node, &input) {
            return Goal::and([goal, unify(input, rest, node.site)]);
        }
        let (left, otherwise) = disjunction(node).map_or((node, None), |[left, right]| (left, Some(right)));
        if let Some((condition, then, soft)) = arrow(left) {
            let middle = self.fresh();
            let condition = self.grammar_body(condition, input.clone(), middle.clone());
            let then = self.grammar_body(then, middle, rest.clone());
            let otherwise = otherwise.map_or(Goal::Fail(node.site), |branch| self.grammar_body(branch, input, rest));
            return if_then_else(condition, then, otherwise, soft);
        }
        if otherwise.is_some() {
            let lower = |branch| self.grammar_body(branch, input.clone(), rest.clone());
            return Goal::Or(alternatives(node).into_iter().map(lower).collect());
        }
        if node.split::<2>(",").is_some() {
            return self.sequence(&node.operands(","), input, rest);
        }
        if node.term.as_cons().is_some() {
            // A list whose end is not known yet.
            return Goal::Variable { closure: node.term.clone(), extra: vec![input, rest], site: node.site };
        }
        self.call(node, &[input, rest], true)
    }
}
