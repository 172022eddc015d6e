; Later patterns win.

(atom) @constant
(quoted_atom) @string.special.symbol
(variable) @variable
(number) @number
(symbol) @operator
[(string) (back_quoted) (unclosed_quote)] @string
(quasi_text) @string.special
[(line_comment) (block_comment) (specification) (unclosed_comment)] @comment
(shebang) @keyword.directive
["(" ")" "[" "]" "{" "}" "{|"] @punctuation.bracket
["," "|" (end)] @punctuation.delimiter

((line_comment) @comment.documentation (#match? @comment.documentation "^[%]!"))
((variable) @variable.builtin (#eq? @variable.builtin "_"))
((atom) @keyword.operator (#any-of? @keyword.operator "is" "mod" "rem" "div" "xor" "rdiv" "as"))
((symbol) @keyword (#any-of? @keyword ":-" "-->" "=>" "?-" "!" ";" "->" "*->" "\\+"))

(compound name: [(atom) (quoted_atom)] @function.call)
(clause . (compound name: [(atom) (quoted_atom)] @function))
(clause . (atom) @function)
(clause . (symbol) @_neck . (atom) @keyword.directive (#eq? @_neck ":-"))
(clause . (symbol) @_neck . (compound name: (atom) @keyword.directive) (#eq? @_neck ":-"))
