// The tokens that need to look ahead: full stops, quoted text, block comments and quasi quotations.
// The scanner keeps no state, so any part of a tree can be reused after an edit.

#include "tree_sitter/parser.h"

enum Token {
  END,
  UNCLOSED,
  END_OF_TEXT,
  QUOTED_ATOM,
  STRING,
  BACK_QUOTED,
  UNCLOSED_QUOTE,
  BLOCK_COMMENT,
  SPECIFICATION,
  UNCLOSED_COMMENT,
  QUASI_TEXT,
};

// Quoted text with more raw line breaks than this is taken for an open quote, which bounds the look-ahead.
enum { MOST_QUOTED_LINES = 2000 };

static bool is_line_end(int32_t c) { return c == '\n' || c == '\r'; }

static bool is_layout(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0xA0 || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200A) || c == 0x2028 || c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000;
}

static bool is_one_of(int32_t c, const char *set) {
  for (; *set; set++) {
    if (*set == c) return true;
  }
  return false;
}

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool accept(TSLexer *lexer, enum Token token) {
  lexer->result_symbol = token;
  return true;
}

static bool scan_full_stop(TSLexer *lexer, const bool *valid) {
  advance(lexer);
  if (!lexer->eof(lexer) && !is_layout(lexer->lookahead) && lexer->lookahead != '%') return false;
  if (valid[UNCLOSED]) return accept(lexer, UNCLOSED);
  lexer->mark_end(lexer);
  return valid[END] && accept(lexer, END);
}

// Called after a backslash. A numeric escape may end in a backslash of its own, which escapes nothing.
static void skip_escape(TSLexer *lexer) {
  const char *digits = lexer->lookahead == 'x'                       ? "0123456789abcdefABCDEF"
                       : is_one_of(lexer->lookahead, "01234567") ? "01234567"
                                                                     : 0;
  bool skips_layout = lexer->lookahead == 'c' || is_line_end(lexer->lookahead);
  advance(lexer);
  while (skips_layout && is_layout(lexer->lookahead)) advance(lexer);
  if (!digits) return;
  while (is_one_of(lexer->lookahead, digits)) advance(lexer);
  if (lexer->lookahead == '\\') advance(lexer);
}

// SWI-Prolog lets quoted text span lines, so an open quote would swallow the program up to the next quote.
// It counts as open when its first line ends like code and the next quote looks like an opening one.
// An open quote then stops at the end of its line, before the full stop if there is one.
static bool scan_quoted(TSLexer *lexer, enum Token token) {
  int32_t quote = lexer->lookahead, last = quote, first_line_last = 0;
  unsigned lines = 0;
  advance(lexer);
  for (;;) {
    int32_t c = lexer->lookahead;
    bool at_end = lexer->eof(lexer);
    if (lines == 0 && (c == '.' || (last != '.' && (at_end || is_line_end(c))))) lexer->mark_end(lexer);
    if (at_end || lines > MOST_QUOTED_LINES) return accept(lexer, UNCLOSED_QUOTE);
    if (is_line_end(c) && lines++ == 0) first_line_last = last;
    advance(lexer);
    if (c == '\\') skip_escape(lexer);
    if (c == quote && lexer->lookahead != quote) break;
    if (c == quote) advance(lexer);
    // A comment after the full stop does not change how the line ends.
    if (lines == 0 && c == '%' && last == '.') {
      while (!lexer->eof(lexer) && !is_line_end(lexer->lookahead) && lexer->lookahead != quote &&
             lexer->lookahead != '\\') {
        advance(lexer);
      }
      if (is_line_end(lexer->lookahead)) continue;
    }
    if (!is_layout(c)) last = c;
  }
  if (lines > 0 && is_one_of(first_line_last, ".,;)")) {
    bool goes_on = lexer->eof(lexer) || is_layout(lexer->lookahead) || is_one_of(lexer->lookahead, ",)]}|.;-");
    if (!goes_on || last == '(') return accept(lexer, UNCLOSED_QUOTE);
  }
  lexer->mark_end(lexer);
  return accept(lexer, token);
}

// Comments nest in SWI-Prolog and not in ISO Prolog. One that never closes when nested ends at its first `*/`;
// one that never closes at all ends with its line, so that the clauses after it are still read.
static bool scan_comment(TSLexer *lexer) {
  advance(lexer);
  if (lexer->lookahead != '*') return false;
  advance(lexer);
  enum Token closed = lexer->lookahead == '@' ? SPECIFICATION : BLOCK_COMMENT;
  bool seen_close = false, seen_line_end = false;
  int32_t last = 0;
  for (unsigned depth = 1; !lexer->eof(lexer);) {
    int32_t c = lexer->lookahead;
    if (is_line_end(c) && !seen_line_end && !seen_close) {
      lexer->mark_end(lexer);
      seen_line_end = true;
    }
    advance(lexer);
    if (last == '/' && c == '*') depth++;
    if (last == '*' && c == '/') {
      if (--depth == 0 || !seen_close) lexer->mark_end(lexer);
      if (depth == 0) return accept(lexer, closed);
      seen_close = true;
    }
    last = c;
  }
  if (!seen_line_end && !seen_close) lexer->mark_end(lexer);
  return accept(lexer, seen_close ? closed : UNCLOSED_COMMENT);
}

static bool scan_quasi_text(TSLexer *lexer) {
  advance(lexer);
  if (lexer->lookahead != '|') return false;
  advance(lexer);
  for (int32_t last = 0; !lexer->eof(lexer);) {
    int32_t c = lexer->lookahead;
    advance(lexer);
    if (last == '|' && c == '}') {
      lexer->mark_end(lexer);
      return accept(lexer, QUASI_TEXT);
    }
    last = c;
  }
  return false;
}

bool tree_sitter_prolog_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  while (is_layout(lexer->lookahead)) lexer->advance(lexer, true);
  switch (lexer->lookahead) {
  case '.':
    lexer->mark_end(lexer);
    return scan_full_stop(lexer, valid);
  case '\'':
    return scan_quoted(lexer, QUOTED_ATOM);
  case '"':
    return scan_quoted(lexer, STRING);
  case '`':
    return scan_quoted(lexer, BACK_QUOTED);
  case '/':
    return scan_comment(lexer);
  case '|':
    return valid[QUASI_TEXT] && scan_quasi_text(lexer);
  case 0:
    if (!lexer->eof(lexer)) return false;
    return valid[UNCLOSED] ? accept(lexer, UNCLOSED) : valid[END_OF_TEXT] && accept(lexer, END_OF_TEXT);
  default:
    return false;
  }
}

void *tree_sitter_prolog_external_scanner_create(void) { return 0; }

void tree_sitter_prolog_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_prolog_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload;
  (void)buffer;
  return 0;
}

void tree_sitter_prolog_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  (void)payload;
  (void)buffer;
  (void)length;
}
