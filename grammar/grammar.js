// Prolog's tokens, brackets and clause ends. `op/3` makes the rest of the syntax depend on the program, so operands
// and operators stay a flat sequence here. Every text parses without error nodes: a bracket that is still open at a
// full stop is closed there, so a broken clause never reaches into the next one.

const SYMBOL = String.raw`[#$&*+\-./:<=>?@\\^~[[\p{S}\p{P}]&&[^\x00-\x7f]]]`;
const ESCAPE = String.raw`\\(x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)`;
const digits = (digit) => String.raw`${digit}+(_\s*${digit}+)*`;
const spacedDigits = (digit) => String.raw`${digit}+((_\s*| )${digit}+)*`;
const pattern = (...alternatives) => new RustRegex(alternatives.join("|"));

const bracketed = ($, open, close) =>
  seq(
    open,
    repeat(choice($._item, ...[")", "]", "}"].filter((other) => other !== close))),
    choice(close, $._unclosed),
  );

module.exports = grammar({
  name: "prolog",

  externals: ($) => [
    $.end,
    $._unclosed,
    $._end_of_text,
    $.quoted_atom,
    $.string,
    $.back_quoted,
    $.unclosed_quote,
    $.block_comment,
    $.specification,
    $.unclosed_comment,
    $.quasi_text,
  ],

  extras: ($) => [pattern(String.raw`[\s\p{White_Space}\x0b\x0c]`), $.line_comment, $.block_comment, $.specification, $.unclosed_comment],

  inline: ($) => [$._item, $._name],

  rules: {
    source_file: ($) => seq(optional($.shebang), repeat($.clause)),

    clause: ($) => choice($.end, seq(repeat1(choice($._item, ")", "]", "}")), choice($.end, $._end_of_text))),

    _item: ($) =>
      choice(
        $._name,
        $.variable,
        $.number,
        $.string,
        $.back_quoted,
        $.compound,
        $.parenthesized,
        $.list,
        $.braces,
        $.quasi_quotation,
        ",",
        "|",
        $.unclosed_quote,
        $.stray_character,
      ),

    _name: ($) => choice($.atom, $.quoted_atom, $.symbol),

    compound: ($) => seq(field("name", $._name), field("arguments", $.arguments)),
    arguments: ($) => bracketed($, token.immediate("("), ")"),
    parenthesized: ($) => bracketed($, "(", ")"),
    list: ($) => bracketed($, "[", "]"),
    braces: ($) => bracketed($, "{", "}"),
    quasi_quotation: ($) => seq("{|", repeat(choice($._item, ")", "]")), choice($.quasi_text, "}", $._unclosed)),

    atom: () => pattern(String.raw`[\p{Ll}\p{Lo}\p{Lm}\p{Lt}\p{Nl}]\p{XID_Continue}*`),
    variable: () => pattern(String.raw`[_\p{Lu}]\p{XID_Continue}*`),
    symbol: () => pattern(`${SYMBOL}+`, "!", ";"),

    number: () =>
      pattern(
        `${spacedDigits("[0-9]")}(r[0-9]+)?`,
        String.raw`[\p{Nd}&&[^0-9]]+`,
        String.raw`[0-9]+(\.[0-9]+)?[eE][+\-]?[0-9]+`,
        String.raw`[0-9]+\.[0-9]+(Inf|NaN)?`,
        `0x${digits("[0-9a-fA-F]")}`,
        `0o${spacedDigits("[0-7]")}`,
        `0b${spacedDigits("[01]")}`,
        `([2-9]|[12][0-9]|3[0-6])'${digits("[0-9a-zA-Z]")}`,
        String.raw`0'(${ESCAPE}|''|[^\\])`,
      ),

    shebang: () => /#![^\r\n]*/,
    line_comment: () => /%[^\r\n]*/,
    stray_character: () => token(prec(-1, pattern(String.raw`[^\s\p{White_Space}]`))),
  },
});
