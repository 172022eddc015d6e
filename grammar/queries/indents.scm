[(clause) (arguments) (parenthesized) (list) (braces)] @indent.begin
[")" "]" "}"] @indent.branch
[")" "]" "}" (end)] @indent.end
[(block_comment) (specification) (string) (quasi_text)] @indent.auto
