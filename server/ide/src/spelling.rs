//! "Did you mean".

/// The candidate that is a slip of the keyboard away from `word`, if any.
pub(crate) fn closest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match word.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let lowered = word.to_lowercase();
    let near = candidates.filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) <= allowed);
    let scored = near.map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// Whether `text` holds the characters of `query` in order.
pub(crate) fn is_subsequence(query: &str, text: &str) -> bool {
    let mut rest = text.chars();
    query.chars().all(|wanted| rest.any(|c| c == wanted))
}
