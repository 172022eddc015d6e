//! Bounds in the user's own names: `|Xs|` is the size of a term, and `N` the magnitude of an integer.

use hornlens_analysis::cost::{Bound, Growth, Product, Size, Unit};
use hornlens_program::library::is_model;
use hornlens_program::{Db, definition};
use hornlens_term::{Clause, ClauseKind, Indicator, PredicateId, Term};

use crate::view::display_name;

/// Writes bounds on the arguments of one predicate.
pub(crate) struct Notation {
    pub(crate) names: Vec<String>,
}

impl Notation {
    pub(crate) fn of(db: &dyn Db, id: PredicateId) -> Self {
        let found = definition(db, id);
        let mut names: Vec<String> = Vec::new();
        for at in 0..id.indicator.arity {
            let documented = found.modes.iter().filter_map(|mode| Some(mode.arguments.get(at)?.name.to_string()));
            let is_grammar = found.clauses.first().is_some_and(|clause| clause.kind == ClauseKind::Grammar);
            let hidden = (at + 2)
                .checked_sub(id.indicator.arity)
                .filter(|_| is_grammar)
                .map(|n| ["Input", "Rest"][n].to_owned());
            let is_usable = |name: &String| {
                name.starts_with(char::is_uppercase)
                    && name.chars().all(hornlens_term::continues_name)
                    && !names.contains(name)
            };
            let name = documented.chain(hidden).chain(written_names(id, &found.clauses, at)).find(is_usable);
            names.push(name.unwrap_or_else(|| format!("Arg{}", at + 1)));
        }
        Self { names }
    }

    /// `O(|X|·|Y|)`.
    pub(crate) fn order(&self, bound: &Bound<Size>) -> String {
        let bound = without_lengths(bound);
        let mut products: Vec<String> = bound.products().iter().map(|product| self.product(product)).collect();
        products.dedup();
        format!("O({})", products.join(" + "))
    }

    /// `O(|X|·|Y|) steps` or `up to exponentially many steps in |X|`.
    pub(crate) fn amount(&self, bound: &Bound<Size>, noun: &str) -> String {
        let bound = without_lengths(bound);
        let mut sizes: Vec<Size> =
            bound.products().iter().flatten().filter(|factor| factor.1.exponential).map(|factor| *factor.0).collect();
        sizes.sort();
        sizes.dedup();
        let sizes: Vec<String> = sizes.into_iter().map(|size| self.size(size)).collect();
        match sizes.is_empty() {
            true => format!("{} {noun}", self.order(&bound)),
            false => format!("up to exponentially many {noun} in {}", crate::wording::listed(&sizes, "and")),
        }
    }

    /// `O(|X|*|Y|^2)`, for programs to read.
    pub(crate) fn plain(&self, bound: &Bound<Size>) -> String {
        self.order(bound).replace('·', "*").replace('²', "^2").replace('³', "^3")
    }

    fn size(&self, size: Size) -> String {
        let name = &self.names[size.argument];
        if size.unit == Unit::Magnitude { name.clone() } else { format!("|{name}|") }
    }

    fn product(&self, product: &Product<Size>) -> String {
        let raised = |base: String, exponent: u8| match exponent {
            0 => None,
            1 => Some(base),
            2 => Some(base + "²"),
            3 => Some(base + "³"),
            _ => Some(format!("{base}^{exponent}")),
        };
        let sizes = || product.iter().map(|(size, growth)| (self.size(*size), growth));
        let powers = sizes().filter_map(|(size, growth)| raised(size, growth.degree));
        let logarithms = sizes().filter_map(|(size, growth)| raised(format!("log({size})"), growth.logarithms));
        let exponentials = sizes().filter(|(_, growth)| growth.exponential).map(|(size, _)| format!("2^poly({size})"));
        let factors: Vec<String> = powers.chain(logarithms).chain(exponentials).collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join("·") }
    }
}

/// The bound with each length replaced by the size of the whole term, which is written the same way.
pub(crate) fn without_lengths(bound: &Bound<Size>) -> Bound<Size> {
    let widened = |size: Size| if size.unit == Unit::Length { Size { unit: Unit::Nodes, ..size } } else { size };
    bound.substitute(|size| Some(Bound::linear(widened(size)))).unwrap_or_else(|| bound.clone())
}

/// `n^2*log(n)`.
pub(crate) fn growth_name(growth: Growth) -> String {
    let raised = |base: &str, exponent: u8| {
        (exponent > 0).then(|| if exponent == 1 { base.to_owned() } else { format!("{base}^{exponent}") })
    };
    match growth {
        Growth::CONSTANT => "1".to_owned(),
        Growth::EXPONENTIAL => "exponential".to_owned(),
        _ => raised("n", growth.degree)
            .into_iter()
            .chain(raised("log(n)", growth.logarithms))
            .collect::<Vec<_>>()
            .join("*"),
    }
}

/// The name that a user knows a called predicate by.
pub(crate) fn goal_name(db: &dyn Db, name: Indicator, callee: Option<PredicateId>) -> String {
    match callee {
        Some(callee) if is_model(callee) => match name.to_string().strip_prefix("run_") {
            Some(original) => original.to_owned(),
            None if super::termination::is_hidden(db, callee) => "a library predicate".to_owned(),
            None => name.to_string(),
        },
        Some(callee) if callee.helper.is_some() => name.name.to_string(),
        Some(callee) => display_name(db, callee),
        None => name.to_string(),
    }
}

/// What the clauses call an argument, best first: what the recursion hands on of it, the argument itself, its tail.
fn written_names(id: PredicateId, clauses: &[Clause], at: usize) -> Vec<String> {
    const MOST_CLAUSES: usize = 20;
    let mut found = Vec::new();
    for clause in clauses.iter().take(MOST_CLAUSES) {
        let formal = &clause.head.args()[at];
        let recursive =
            clause.body.calls().filter(|call| call.predicate() == Some(id)).map(|call| &call.term.args()[at]);
        let recursive: Vec<&Term> = recursive.collect();
        let last = std::iter::successors(Some(formal), |term| {
            term.args().last().filter(|_| term.args().len() == 1 || term.as_cons().is_some())
        });
        if let Some(variable) = last.last().and_then(Term::as_var) {
            let name = clause.variable_names[variable.index()].as_str().trim_start_matches('_');
            found.push((recursive.is_empty(), !formal.is_var(), name.to_owned()));
        }
    }
    found.sort_by_key(|(is_last_clause, is_part, _)| (*is_last_clause, *is_part));
    found.into_iter().map(|(.., name)| name).collect()
}
