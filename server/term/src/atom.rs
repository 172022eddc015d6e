//! Interned names.

use std::fmt;
use std::sync::LazyLock;

use crate::interner::Interned;

/// An interned name. Equality and hashing take constant time; the order is that of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(Interned);

/// Marks names that no quoted atom can spell: a noncharacter, which Unicode keeps for internal use.
const RESERVED: char = '\u{FDD0}';

impl Atom {
    pub fn new(text: &str) -> Self {
        Self(Interned::new(text))
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }

    /// The empty list.
    pub fn nil() -> Self {
        static NIL: LazyLock<Atom> = LazyLock::new(|| Atom::new("[]"));
        *NIL
    }

    /// The name of a list cell, in every dialect.
    pub fn cons() -> Self {
        static CONS: LazyLock<Atom> = LazyLock::new(|| Atom::new("[|]"));
        *CONS
    }

    /// The quoted atom `'[]'`, which SWI-Prolog keeps apart from the empty list.
    pub fn quoted_nil() -> Self {
        Self::new(&format!("{RESERVED}[]"))
    }

    /// The name of a dict, whose arguments are its tag and then each key and value.
    pub fn dict() -> Self {
        static DICT: LazyLock<Atom> = LazyLock::new(|| Atom::new(&format!("{RESERVED}dict")));
        *DICT
    }

    /// The characters of the atom as a Prolog program sees them.
    pub fn text(self) -> &'static str {
        self.as_str().strip_prefix(RESERVED).filter(|rest| matches!(*rest, "[]" | "dict")).unwrap_or(self.as_str())
    }
}

impl From<&str> for Atom {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl PartialEq<&str> for Atom {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

/// Writes the atom as Prolog text, quoted where it must be.
impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::print::atom_text(*self))
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A name with an arity, such as `append/3`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Indicator {
    pub name: Atom,
    pub arity: usize,
}

impl Indicator {
    pub fn new(name: impl Into<Atom>, arity: usize) -> Self {
        Self { name: name.into(), arity }
    }

    /// The form to `match` on: `("append", 3)`.
    pub fn key(self) -> (&'static str, usize) {
        (self.name.as_str(), self.arity)
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `=/2` would be read as one symbol followed by a number.
        if self.name.as_str().ends_with(crate::is_symbol_char) && !self.name.to_string().ends_with('\'') {
            write!(f, "({})/{}", self.name, self.arity)
        } else {
            write!(f, "{}/{}", self.name, self.arity)
        }
    }
}

impl fmt::Debug for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
