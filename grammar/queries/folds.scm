[(clause) (arguments) (parenthesized) (list) (braces) (quasi_quotation) (block_comment) (specification)] @fold
