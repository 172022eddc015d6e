//! Random programs over lists of integers. Each predicate takes two lists and gives one, and calls only itself and
//! those before it, so that most of them terminate and their costs nest.

use fastrand::Rng;
use hornlens_tests::pick;

pub(super) const PREDICATES: usize = 3;

const HELPERS: &str = "deal([], [], []).\ndeal([X|Xs], [X|Ys], Zs) :- deal(Xs, Zs, Ys).
span([X|Xs], Rest) :- X > 3, !, span(Xs, Rest).\nspan(Rest, Rest).\n";

/// `$` is a list that is known, `#` a new one, `@` the predicate itself and `&` an earlier one.
const GOALS: &[&str] = &[
    "@(Xs, $, #)",
    "@(Xs, [X|$], #)",
    "span(Xs, #b), @(#b, $, #)",
    "@($, $, #)",
    "( X > 3 -> @(Xs, $, #) ; @(Xs, [X|$], #) )",
    "deal(Xs, #, #b), @(#b, $, _)",
    "@(Xs, [], #b), @(#b, [], #)",
    "span($, #)",
    "append(_, [_|#], $), ( # == [] -> ! ; length($, _), fail )",
    "&($, $, #)",
    "&($, $, #)",
    "once(&($, $, #))",
    "findall(X, &($, $, _), #)",
    "append($, $, #)",
    "append($, [X], #)",
    "append(#, _, $)",
    "reverse($, #)",
    "select(_, $, #)",
    "member(#e, $), # = [#e]",
    "findall(#e, ( member(#e, $), member(_, $) ), #)",
    "length($, #n), numlist(0, #n, #)",
    "exclude(=(X), $, #)",
    "\\+ member(0, $), # = []",
    "( # = $ ; # = [] )",
    "X > 3, # = $",
    "!, # = $",
];

pub(super) fn program(random: &mut Rng) -> String {
    let mut text = HELPERS.to_owned();
    for number in 0..PREDICATES {
        text += &format!("p{number}([], A, {}).\n", pick(random, &["[]", "A", "[0|A]"]));
        for _ in 0..1 + usize::from(random.u8(..4) == 0) {
            text += &rule(random, number);
        }
    }
    text
}

fn rule(random: &mut Rng, number: usize) -> String {
    let mut known = vec!["Xs".to_owned(), "A".to_owned()];
    let mut templates: Vec<&str> = (0..random.usize(0..=2)).map(|_| pick(random, GOALS)).collect();
    templates.retain(|template| number > 0 || !template.contains('&'));
    templates.insert(random.usize(..=templates.len()), pick(random, &GOALS[..3]));
    let mut goals = Vec::new();
    for template in templates {
        let new = format!("L{}", known.len());
        let expand = |mark: char| match mark {
            '$' => known[random.usize(..known.len())].clone(),
            '#' => new.clone(),
            '@' => format!("p{number}"),
            '&' => format!("p{}", random.usize(..number)),
            other => other.to_string(),
        };
        goals.push(template.chars().map(expand).collect::<String>());
        known.push(new);
    }
    let result = &known[random.usize(1..known.len()).max(random.usize(..known.len()))];
    let result = if random.bool() { format!("[X|{result}]") } else { result.clone() };
    format!("p{number}([X|Xs], A, R) :- {}, R = {result}.\n", goals.join(", "))
}
