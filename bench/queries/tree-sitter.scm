; Highlights Lua. `xebnf.scm` has the same patterns for the other grammar, in the same order.

["and" "do" "else" "elseif" "end" "for" "function" "goto" "if" "in" "local" "not" "or" "repeat" "return" "then"
 "until" "while" (break_statement)] @keyword
["+" "-" "*" "/" "//" "%" "^" "#" "&" "|" "~" "<<" ">>" ".." "==" "~=" "<" "<=" ">" ">=" "="] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" "::"] @punctuation.delimiter
[(nil) (true) (false)] @constant.builtin
(number) @number
(string) @string
(comment) @comment

(identifier) @variable
((identifier) @variable.builtin (#eq? @variable.builtin "self"))
((identifier) @constant (#match? @constant "^[A-Z][A-Z0-9_]*$"))
(parameters (identifier) @variable.parameter)
(dot_index_expression field: (identifier) @property)
(field name: (identifier) @property)
(label_statement (identifier) @label)
(goto_statement (identifier) @label)

(function_declaration name: (_) @function)
(field name: (identifier) @function value: (function_definition))
(function_call name: [(identifier) @function.call (dot_index_expression field: (identifier) @function.call)])
(method_index_expression method: (identifier) @function.method)
(function_call name: (identifier) @function.builtin
  (#any-of? @function.builtin "assert" "error" "ipairs" "pairs" "pcall" "print" "require" "setmetatable" "tostring" "type"))
