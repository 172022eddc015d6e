//! Functional notation on dicts. `p(D.key)` runs as `.(D, key, V), p(V)`, and the access may call user code.

use hornlens_term::{Atom, Call, Goal, Site, Target, Term};

use super::Lowering;

pub(super) fn has_dicts(term: &Term) -> bool {
    term.subterms().any(
        |part| matches!(part, Term::Compound(compound) if compound.name() == "." || compound.name() == Atom::dict()),
    )
}

impl Lowering<'_> {
    pub(super) fn with_dict_calls(&mut self, goal: Goal, site: Site) -> Goal {
        if !self.has_dicts {
            return goal;
        }
        let mut goals = Vec::new();
        let goal = goal.map_terms(&mut |term| self.without_dict_calls(term, site, &mut goals));
        goals.push(goal);
        Goal::and(goals)
    }

    /// Also sorts the keys of each dict, so that equal dicts are equal terms.
    pub(super) fn without_dict_calls(&mut self, term: &Term, site: Site, accesses: &mut Vec<Goal>) -> Term {
        if !self.has_dicts {
            return term.clone();
        }
        let term = term.map_args(|arg| self.without_dict_calls(arg, site, accesses));
        match term.parts() {
            Some((".", [dict, key])) => {
                let value = self.fresh();
                let access = Term::compound(".", [dict.clone(), key.clone(), value.clone()]);
                accesses.push(Goal::Call(Call { term: access, target: Target::Unknown, site }));
                value
            }
            Some((name, [tag, rest @ ..])) if Atom::dict() == name => {
                let mut pairs: Vec<&[Term]> = rest.chunks(2).collect();
                pairs.sort_by_cached_key(|pair| pair[0].to_string());
                Term::compound(name, std::iter::once(tag).chain(pairs.into_iter().flatten()).cloned())
            }
            _ => term,
        }
    }
}
