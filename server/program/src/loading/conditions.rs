//! Conditional compilation, decided as far as it can be without running anything.

use hornlens_syntax::Dialect;
use hornlens_term::Term;

/// Whether a term is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Presence {
    Never,
    Maybe,
    Always,
}

impl Presence {
    fn of(certain: bool) -> Self {
        if certain { Self::Always } else { Self::Never }
    }

    fn negated(self) -> Self {
        [Self::Always, Self::Maybe, Self::Never][self as usize]
    }
}

/// Whether this directive body is one of `if`, `elif`, `else` and `endif`.
pub(crate) fn is_conditional(body: &Term) -> bool {
    matches!(body.parts(), Some(("if" | "elif", [_]) | ("else" | "endif", [])))
}

/// The `:- if` blocks that are open at a point of a file.
pub(crate) struct Conditions {
    dialect: Option<Dialect>,
    blocks: Vec<Block>,
}

struct Block {
    /// Of the current branch, the blocks around it included.
    presence: Presence,
    /// Whether a later branch can still be taken.
    remaining: Presence,
}

impl Conditions {
    pub(crate) fn new(dialect: Option<Dialect>) -> Self {
        Self { dialect, blocks: Vec::new() }
    }

    pub(crate) fn presence(&self) -> Presence {
        self.blocks.last().map_or(Presence::Always, |block| block.presence)
    }

    pub(crate) fn follow(&mut self, directive_body: &Term) {
        let (reached, holds) = match directive_body.parts() {
            Some(("if", [condition])) => (Some(self.presence()), self.holds(condition)),
            Some(("elif", [condition])) => (self.blocks.pop().map(|block| block.remaining), self.holds(condition)),
            Some(("else", [])) => (self.blocks.pop().map(|block| block.remaining), Presence::Always),
            Some(("endif", [])) => return self.blocks.truncate(self.blocks.len().saturating_sub(1)),
            _ => return,
        };
        self.blocks.extend(
            reached.map(|reached| Block { presence: reached.min(holds), remaining: reached.min(holds.negated()) }),
        );
    }

    fn holds(&self, condition: &Term) -> Presence {
        match (condition.parts(), self.dialect) {
            (Some(("true", [])), _) => Presence::Always,
            (Some(("fail" | "false", [])), _) => Presence::Never,
            (Some(("\\+", [inner])), _) => self.holds(inner).negated(),
            (Some((",", [left, right])), _) => self.holds(left).min(self.holds(right)),
            (Some((";", [left, right])), _) if !matches!(left.parts(), Some(("->" | "*->", _))) => {
                self.holds(left).max(self.holds(right))
            }
            (Some(("current_prolog_flag", [Term::Atom(flag), Term::Atom(value)])), Some(dialect))
                if *flag == "dialect" =>
            {
                Presence::of(*value == if dialect == Dialect::Gnu { "gprolog" } else { dialect.name() })
            }
            _ => Presence::Maybe,
        }
    }
}
