//! The classes of characters that names are made of.

/// Whether `c` can be part of a symbolic atom such as `=..`.
pub fn is_symbol_char(c: char) -> bool {
    matches!(c, '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' | '\\' | '^' | '~')
}

pub fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase()
}

/// Whether `c` can follow the first letter of an atom or a variable.
pub fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

pub(crate) fn starts_atom(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !starts_variable(c)
}
