(STRING) @string
(NUMBER) @number
["true" "false"] @boolean
"null" @constant.builtin

(member key: (STRING) @string.special.key)
