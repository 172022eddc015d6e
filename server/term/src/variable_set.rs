//! Sets of variables. Their numbers are small and dense, so a bit each is enough.

use smallvec::SmallVec;

use crate::Var;

#[derive(Clone, Debug, Default)]
pub struct VariableSet(SmallVec<[u64; 2]>);

impl VariableSet {
    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.0.get(var.index() / 64).is_some_and(|word| word >> (var.0 % 64) & 1 == 1)
    }

    /// Returns whether the variable is new.
    #[inline]
    pub fn insert(&mut self, var: Var) -> bool {
        let is_new = !self.contains(var);
        if self.0.len() <= var.index() / 64 {
            self.0.resize(var.index() / 64 + 1, 0);
        }
        self.0[var.index() / 64] |= 1 << (var.0 % 64);
        is_new
    }
}

impl Extend<Var> for VariableSet {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, vars: I) {
        for var in vars {
            self.insert(var);
        }
    }
}
