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
    contradictory_body,
    determinism_mismatch,
    discontiguous_clauses,
    inconsistent_program,
    infinite_recursion,
    malformed_specification,
    no_matching_clause,
    output_before_cut,
    quadratic_append,
    redundant_clause,
    repeated_goal,
    repeated_recursion,
    singleton_variable,
    syntax_error,
    tautological_clause,
    unbound_argument,
    undefined_predicate,
    unproved_cost,
    unreachable_clause,
    unstratified_negation,
}
