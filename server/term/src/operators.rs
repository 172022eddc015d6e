//! Operator tables.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Atom;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

impl Associativity {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "xfx" => Self::Xfx,
            "xfy" => Self::Xfy,
            "yfx" => Self::Yfx,
            "fy" => Self::Fy,
            "fx" => Self::Fx,
            "xf" => Self::Xf,
            "yf" => Self::Yf,
            _ => return None,
        })
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Self::Xfx | Self::Xfy | Self::Yfx => Fixity::Infix,
            Self::Fy | Self::Fx => Fixity::Prefix,
            Self::Xf | Self::Yf => Fixity::Postfix,
        }
    }
}

/// What `op/3` declares. Priority zero removes the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    pub priority: u16,
    pub associativity: Associativity,
    pub name: Atom,
}

impl Operator {
    /// The highest priority that the left operand may have.
    pub fn left_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.associativity, Associativity::Yfx | Associativity::Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.associativity, Associativity::Xfy | Associativity::Fy))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operators {
    by_name: FxHashMap<Atom, [Option<Operator>; 3]>,
}

const STANDARD: &[(u16, Associativity, &str)] = &[
    (1200, Associativity::Xfx, ":- -->"),
    (1200, Associativity::Fx, ":- ?-"),
    (1100, Associativity::Xfy, ";"),
    (1105, Associativity::Xfy, "|"),
    (1050, Associativity::Xfy, "->"),
    (1000, Associativity::Xfy, ","),
    (900, Associativity::Fy, "\\+"),
    (700, Associativity::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (600, Associativity::Xfy, ":"),
    (500, Associativity::Yfx, "+ - /\\ \\/"),
    (400, Associativity::Yfx, "* / // rem mod div << >>"),
    (200, Associativity::Xfx, "**"),
    (200, Associativity::Xfy, "^"),
    (200, Associativity::Fy, "- + \\"),
];

impl Operators {
    /// The operators of ISO Prolog, with `:` for modules.
    pub fn standard() -> &'static Self {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| {
            let mut table = Operators::default();
            for &(priority, associativity, names) in STANDARD {
                names
                    .split(' ')
                    .for_each(|name| table.declare(Operator { priority, associativity, name: name.into() }));
            }
            table
        });
        &TABLE
    }

    pub fn declare(&mut self, operator: Operator) {
        self.by_name.entry(operator.name).or_default()[operator.associativity.fixity() as usize] =
            (operator.priority > 0).then_some(operator);
    }

    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.by_name.get(&name)?[fixity as usize]
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        self.by_name.get(&name).is_some_and(|uses| uses.iter().any(Option::is_some))
    }
}
