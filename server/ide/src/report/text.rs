//! A report as plain text.

use std::fmt;

use super::PredicateReport;

impl PredicateReport {
    /// The order and the shape in a few words.
    pub(crate) fn structure_words(&self) -> String {
        match (self.order, self.shape) {
            (_, "non-recursive") => "Not recursive".into(),
            (Some(order), "single-loop") => format!("Order {order}, single loop"),
            (Some(order), _) => format!("Order {order}, several ways round"),
            (None, _) => "Branching recursion (expansive)".into(),
        }
    }
}

impl fmt::Display for PredicateReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        for mode in &self.modes {
            writeln!(f, "  {}  {}", mode.mode, mode.headline.join(" · "))?;
            for detail in &mode.details {
                writeln!(f, "  {:width$}  {detail}", "", width = mode.mode.chars().count().min(40))?;
            }
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "  {note}"))?;
        writeln!(f, "  {}:  {}", self.structure_words(), self.grammar)
    }
}
