//! One-way matching. The two terms have separate variables, even where the numbers coincide.

use crate::{Term, Var};

/// A substitution for the variables of patterns. The variables of the matched terms act as constants.
#[derive(Clone, Default)]
pub struct Matcher {
    values: Vec<Option<Term>>,
}

impl Matcher {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn value(&self, var: Var) -> Option<&Term> {
        self.values.get(var.index())?.as_ref()
    }

    /// Extends the substitution so that it turns `pattern` into `instance`. After a failure, drop the matcher.
    pub fn matches(&mut self, pattern: &Term, instance: &Term) -> bool {
        let mut pending: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(pattern, instance)];
        while let Some((pattern, instance)) = pending.pop() {
            let fits = match pattern {
                Term::Var(var) => {
                    if self.values.len() <= var.index() {
                        self.values.resize(var.index() + 1, None);
                    }
                    self.values[var.index()].get_or_insert_with(|| instance.clone()) == instance
                }
                _ if pattern.is_ground() => pattern == instance,
                _ => {
                    pending.extend(pattern.args().iter().zip(instance.args()));
                    pattern.same_root(instance)
                }
            };
            if !fits {
                return false;
            }
        }
        true
    }

    /// Applies the substitution; variables that it does not bind stay.
    pub fn apply(&self, pattern: &Term) -> Term {
        pattern.substitute(&mut |var| self.value(var).cloned().unwrap_or(Term::Var(var)))
    }
}

/// Whether `specific` is an instance of `general`.
pub fn subsumes(general: &Term, specific: &Term) -> bool {
    general.size() <= specific.size() && Matcher::new().matches(general, specific)
}

/// Whether the terms are equal up to the names of their variables.
pub fn is_variant(left: &Term, right: &Term) -> bool {
    subsumes(left, right) && subsumes(right, left)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_variable_is_more_specific() {
        let pair = |a, b| Term::compound("p", [Term::var(a), Term::var(b)]);
        assert!(subsumes(&pair(0, 1), &pair(0, 0)));
        assert!(!subsumes(&pair(0, 0), &pair(0, 1)));
        assert!(is_variant(&pair(0, 1), &pair(1, 0)));
    }
}
