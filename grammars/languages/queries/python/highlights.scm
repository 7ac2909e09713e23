; Of two patterns for one token, the later wins.

(COMMENT) @comment
[(STRING) (BYTES)] @string
[(NUMBER) (IMAGINARY)] @number
(NAME) @variable

["True" "False"] @boolean
"None" @constant.builtin

[
  "as" "assert" "async" "await" "break" "case" "class" "continue" "def" "del" "elif" "else" "except"
  "finally" "for" "from" "global" "if" "import" "lambda" (MATCH) "nonlocal" "pass" "raise" "return" "try"
  "while" "with" "yield"
] @keyword
["and" "in" "is" "not" "or"] @keyword.operator

[
  "=" ":=" "->" "==" "!=" "<" "<=" ">" ">=" "+" "-" "*" "/" "//" "%" "@" "**" "&" "|" "^" "~" "<<" ">>"
  "+=" "-=" "*=" "/=" "//=" "%=" "@=" "**=" "&=" "|=" "^=" "<<=" ">>="
] @operator

((NAME) @type (#match? @type "^_?[A-Z]"))
((NAME) @constant (#match? @constant "^_?[A-Z][A-Z0-9_]+$"))

(dotted_name (NAME) @module)
(attribute name: (NAME) @property)

(parameter name: (NAME) @variable.parameter)
(default name: (NAME) @variable.parameter)
(rest name: (NAME) @variable.parameter)
(keywords name: (NAME) @variable.parameter)
(keyword name: (NAME) @variable.parameter)
(lambda_parameters (NAME) @variable.parameter)
((NAME) @variable.builtin (#any-of? @variable.builtin "self" "cls"))

(ClassDefinition name: (NAME) @type)
(FunctionDefinition name: (NAME) @function)
(ClassDefinition body: (block (FunctionDefinition name: (NAME) @function.method)))

(call function: (NAME) @function.call (#not-match? @function.call "^_?[A-Z]"))
(call function: (attribute name: (NAME) @function.method.call))

(call
  function: (NAME) @function.builtin
  (#any-of? @function.builtin
    "abs" "all" "any" "callable" "chr" "dir" "divmod" "enumerate" "filter" "format" "getattr" "hasattr"
    "hash" "id" "input" "isinstance" "issubclass" "iter" "len" "map" "max" "min" "next" "open" "ord"
    "print" "range" "repr" "reversed" "round" "setattr" "sorted" "sum" "super" "vars" "zip")
  (#is-not? local))
((NAME) @type.builtin
  (#any-of? @type.builtin "bool" "bytes" "dict" "float" "int" "list" "object" "set" "str" "tuple")
  (#is-not? local))

(decorator "@" @attribute)
(decorator value: [(NAME) @attribute (call function: (NAME) @attribute)])
