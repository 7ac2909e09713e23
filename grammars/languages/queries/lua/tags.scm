(Function name: (function_name method: (NAME) @name)) @definition.method
(Function name: (function_name path: (NAME) @name .)) @definition.function
(LocalFunction name: (NAME) @name) @definition.function

; A closure that is the only value of its statement, or that of a field.
(Local . name: (NAME) @name . value: (Closure) .) @definition.function
(Assignment . target: [(NAME) @name (member name: (NAME) @name)] . value: (Closure) .) @definition.function
(field name: (NAME) @name value: (Closure)) @definition.function

(call function: [(NAME) @name (member name: (NAME) @name)]) @reference.call
(method_call method: (NAME) @name) @reference.call
(member name: (NAME) @name) @reference.field
