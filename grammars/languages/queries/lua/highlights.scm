; Of two patterns for one token, the later wins.

[(COMMENT) (LONG_COMMENT) (SHEBANG)] @comment
[(STRING) (LONG_STRING)] @string
(NUMBER) @number
(NAME) @variable

["true" "false"] @boolean
"nil" @constant.builtin
"..." @variable.parameter.builtin

[
  "break" "do" "else" "elseif" "end" "for" "function" "goto" "if" "in" "local" "repeat" "return"
  "then" "until" "while"
] @keyword
["and" "not" "or"] @keyword.operator

["=" "#" "==" "~=" "<=" ">=" "+" "-" "*" "/" "//" "%" "^" "&" "|" "~" "<<" ">>" ".."] @operator
(Binary operator: ["<" ">"] @operator)

((NAME) @constant (#match? @constant "^[A-Z][A-Z0-9_]+$"))
((NAME) @variable.builtin (#any-of? @variable.builtin "self" "_G" "_ENV"))
((NAME) @module.builtin
  (#any-of? @module.builtin "coroutine" "debug" "io" "math" "os" "package" "string" "table" "utf8")
  (#is-not? local))

(parameters name: (NAME) @variable.parameter)
(attributed attribute: (NAME) @attribute)
(Goto label: (NAME) @label)
(Label name: (NAME) @label)

(member name: (NAME) @property)
(field name: (NAME) @property)
(function_name "." . path: (NAME) @property)

(function_name path: (NAME) @function .)
(function_name method: (NAME) @function.method)
(LocalFunction name: (NAME) @function)
(field name: (NAME) @function value: (Closure))

(call function: (NAME) @function.call)
(call function: (member name: (NAME) @function.call))
(method_call method: (NAME) @function.method.call)

(call
  function: (NAME) @function.builtin
  (#any-of? @function.builtin
    "assert" "collectgarbage" "dofile" "error" "getmetatable" "ipairs" "load" "loadfile" "next" "pairs"
    "pcall" "print" "rawequal" "rawget" "rawlen" "rawset" "require" "select" "setmetatable" "tonumber"
    "tostring" "type" "warn" "xpcall")
  (#is-not? local))
