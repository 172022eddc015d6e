//! One file a rule, with its page, its fixes and its tests.

macro_rules! rules {
    ($($name:ident,)*) => {
        $(mod $name;)*

        pub static RULES: &[&super::Rule] = &[$(&$name::RULE),*];
    };
}

rules! {
    bad_suppression,
    cannot_succeed,
    discontiguous_clauses,
    singleton_variable,
    syntax_error,
    undefined_predicate,
}
