//! Small pieces of English.

/// "a", "a or b", "a, b or c".
pub(crate) fn listed(items: &[String], joint: &str) -> String {
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {joint} {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// "one node", "2 nodes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    if count == 1 { format!("one {noun}") } else { format!("{count} {noun}s") }
}

/// Text from a program must not be able to drive the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{FFFD}")
}
