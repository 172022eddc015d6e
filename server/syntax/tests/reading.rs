//! What the reader makes of correct and of broken text.

use hornlens_syntax::{
    ClauseMemory, Context, DeclaredDeterminism, Dialect, ModeMarker, Tokens, doc_comments, read, read_text,
};
use hornlens_term::Printer;

fn terms_in(text: &str, dialect: Dialect) -> Vec<String> {
    let print =
        |read: &hornlens_syntax::ReadTerm| Printer::canonical().names(&read.source.variable_names).print(read.term());
    read_text(text, dialect).terms.iter().map(print).collect()
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    assert_eq!(read_text(text, Dialect::Swi).errors, []);
    assert_eq!(terms_in(text, Dialect::Swi).last().unwrap(), expected);
}

/// Expects exactly one error, at `place`, and that the clause `after` is still read.
#[track_caller]
fn complains(text: &str, place: &str, words: &str) {
    let text = format!("{text}\nafter(1).\n");
    let errors = read_text(&text, Dialect::Swi).errors;
    let found: Vec<_> = errors.iter().map(|error| (error.span.text(&text), error.kind.to_string())).collect();
    assert!(matches!(&found[..], [(at, message)] if *at == place && message.contains(words)), "{found:?}");
    assert_eq!(terms_in(&text, Dialect::Swi).last().unwrap(), "after(1)");
}

#[test]
fn operators_bind_by_priority() {
    reads("a :- b, c ; \\+ d = e.", ":-(a,;(','(b,c),\\+(=(d,e))))");
    reads("x(1-2-3, 2^3^4, - 1, -1, -(1), a- -1, - - a).", "x(-(-(1,2),3),^(2,^(3,4)),-(1),-1,-(1),-(a,-1),-(-(a)))");
    reads("x(- = a, [-], dynamic, \\+ (a,b), a:-b).", "x(=(-,a),[-],dynamic,\\+(','(a,b)),:-(a,b))");
    reads(":- op(700, xfx, [likes]), op(100, xf, !). ann likes 3! .", "likes(ann,!(3))");
}

#[test]
fn literals_have_their_values() {
    reads("x(0'a, 0''', 0'\\n, 0x1F, 16'ff, 1_000, 1r3, 2r2, 1.0e10).", "x(97,39,10,31,255,1000,1r3,1,10000000000.0)");
    reads("x(-123456789012345678901234567890, 1.0Inf).", "x(-123456789012345678901234567890,1.0Inf)");
    reads("x('a''b\\x41\\\\101\\\\u00e9\\c\n  z', \"s\", `ab`, '[]', []).", "x('a\\'bAAéz',\"s\",[97,98],'[]',[])");
    reads("x(_{a: 1}.a, f(), {|q(X)||a.b|}).", "x('.'(_{a:1},a),f(),'$quasi_quotation'(q(X),\"a.b\"))");
}

#[test]
fn flags_and_dialects_change_the_reading() {
    reads(":- set_prolog_flag(double_quotes, chars). x(\"ab\").", "x([a,b])");
    reads(":- set_prolog_flag(rational_syntax, natural). x(2/6).", "x(1r3)");
    assert_eq!(terms_in("x(\"a\", '.'(a, '[]')).", Dialect::Iso), ["x([97],[a])"]);
    assert_eq!(terms_in("a. end_of_file. b.", Dialect::Swi), ["a"]);
}

#[test]
fn one_mistake_gives_one_error_at_its_cause() {
    complains("likes(ann, tea)", ")", "full stop");
    complains("greet :- write('hello), nl.", "'hello), nl", "never closed");
    complains("p(X) :- q(X,", ",", "nothing follows");
    complains("p(X) :- q(X.", "(", "never closed");
    complains("p :- q).", ")", "closes nothing");
    complains("/* open\nit is prose", "/*", "never closed");
    complains("# it's a note", "#", "starts with `%`");
    complains("p :- q, // why not\n  r.", "//", "starts with `%`");
    complains("p (a).", " ", "no space");
    complains("p(X) :- X #> 0.", "#>", "not an operator");
    complains("p(X) :- X <= 0.", "<=", "`=<`");
    complains("p :- write(“a b”).", "“a b”", "curly");
    complains("p :-\n  q(1)\n  r.", ")", "comma");
    complains("Likes(ann).", "Likes", "variable");
    complains("p('C:\\dir').", "\\d", "escape");
    complains("p :- a = b = c.", "=", "parentheses");
}

#[test]
fn each_node_has_its_span() {
    let text = "  p([a, B|_]) :- (q ; -1).";
    let read = &read_text(text, Dialect::Swi).terms[0];
    let spans: Vec<_> = read.root().descendants().map(|node| read.outer_span_of(node.site).text(text)).collect();
    assert_eq!(spans[1..], ["p([a, B|_])", "[a, B|_]", "a", "B|_]", "B", "_", "(q ; -1)", "q", "-1"]);
}

#[test]
fn block_operators_and_rare_digits_are_read_as_swi_prolog_does() {
    let text = ":- op(100, yf, []).\np((a)[0b10 01][(١٢)]).";
    let read = &read_text(text, Dialect::Swi).terms[1];
    assert_eq!(read.term().to_string(), "p([]([12],[]([9],a)))");
    let leaves = read.root().descendants().filter(|node| node.term.args().is_empty() && !node.term.is_nil());
    assert_eq!(
        leaves.map(|node| read.outer_span_of(node.site).text(text)).collect::<Vec<_>>(),
        ["(١٢)", "0b10 01", "(a)"]
    );
}

#[test]
fn specifications_are_read_in_place() {
    let text = "p.\n/*@ false :- p.\n a b. */";
    let reading = read_text(text, Dialect::Swi);
    assert_eq!(reading.specifications[0].span.text(text), "false :- p.");
    assert_eq!(reading.errors.len(), 1);
}

#[test]
fn pldoc_gives_modes_and_text() {
    let text = "%!  walk(+Xs:list(a),\n%!       -N) is det.\n%!  digit(?D)// is semidet.\n%\n%   Walks.\n%     Far.\n\n%% Just a remark\n";
    let [doc] = &doc_comments(text, &Tokens::of(text).comments)[..] else { panic!() };
    let (walk, digit) = (&doc.modes[0].0, &doc.modes[1].0);
    assert_eq!((walk.indicator.key(), digit.indicator.key()), (("walk", 2), ("digit", 3)));
    assert_eq!(walk.arguments[0].type_name.as_deref(), Some("list(a)"));
    assert_eq!((walk.arguments[1].marker, walk.determinism), (ModeMarker::Output, Some(DeclaredDeterminism::Det)));
    assert_eq!(doc.description(text), "Walks.\n  Far.");
}

#[test]
fn rereading_equals_reading_and_nothing_panics() {
    let pieces: Vec<&str> =
        "a|f(|X|1|0'|(|)|[|]|{|}|'|\"|. |.\n|, |:- |/*|/*@|*/|%!|\n|\\|é|“|-|# |_{|:| |:- op(200, fy, a). |a a. "
            .split('|')
            .collect();
    let mut random = fastrand::Rng::with_seed(7);
    let mut text = String::new();
    let (mut tokens, mut memory) = (Tokens::default(), ClauseMemory::default());
    for _ in 0..20_000 {
        let mut edited = text.clone();
        let start = edited.floor_char_boundary(random.usize(..=edited.len()));
        let end = edited.floor_char_boundary(start + random.usize(..=edited.len() / 20));
        edited.replace_range(start..end, pieces[random.usize(..pieces.len())]);
        tokens = tokens.after_edit(&text, &edited);
        let again = read(&edited, &tokens, Context::new(Dialect::Swi), &mut |_, _| {}, Some(&mut memory));
        assert_eq!(again, read_text(&edited, Dialect::Swi), "{text:?} to {edited:?}");
        doc_comments(&edited, &tokens.comments);
        text = edited;
    }
}
