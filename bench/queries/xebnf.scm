; Highlights Lua. `tree-sitter.scm` has the same patterns for the other grammar, in the same order.

["and" "do" "else" "elseif" "end" "for" "function" "goto" "if" "in" "local" "not" "or" "repeat" "return" "then"
 "until" "while" (Break)] @keyword
["+" "-" "*" "/" "//" "%" "^" "#" "&" "|" "~" "<<" ">>" ".." "==" "~=" "<" "<=" ">" ">=" "="] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" "::"] @punctuation.delimiter
["nil" "true" "false"] @constant.builtin
(NUMBER) @number
[(STRING) (LONG_STRING)] @string
[(COMMENT) (LONG_COMMENT)] @comment

(NAME) @variable
((NAME) @variable.builtin (#eq? @variable.builtin "self"))
((NAME) @constant (#match? @constant "^[A-Z][A-Z0-9_]*$"))
(parameters (NAME) @variable.parameter)
[(member name: (NAME) @property) (function_name "." . path: (NAME) @property)]
(field [name: (NAME) key: (NAME)] @property)
(Label (NAME) @label)
(Goto (NAME) @label)

[(Function name: (_) @function) (LocalFunction name: (_) @function)]
(field [name: (NAME) key: (NAME)] @function value: (Closure))
(call function: [(NAME) @function.call (member name: (NAME) @function.call)])
[(method_call method: (NAME) @function.method) (function_name method: (NAME) @function.method)]
(call function: (NAME) @function.builtin
  (#any-of? @function.builtin "assert" "error" "ipairs" "pairs" "pcall" "print" "require" "setmetatable" "tostring" "type"))
