; The condition of `repeat` sees the locals of its body, so there the statement is the scope.
[(Function) (LocalFunction) (Closure) (NumericFor) (GenericFor) (Repeat)] @local.scope
(If body: (block) @local.scope)
(elseif body: (block) @local.scope)
(else body: (block) @local.scope)
(While body: (block) @local.scope)
(Do body: (block) @local.scope)

; A local holds from the end of its statement, and a loop's variable from its `do`.
(Local name: [(NAME) @local.definition (attributed name: (NAME) @local.definition)]) @local.definition-value
(NumericFor name: (NAME) @local.definition "do" @local.definition-value)
(GenericFor name: (NAME) @local.definition "do" @local.definition-value)
(parameters name: (NAME) @local.definition)
(function_name ":" @local.definition (#set! definition.name "self"))
(LocalFunction name: (NAME) @local.definition (#set! definition.scope "parent"))

(NAME) @local.reference

; Names that are no variables.
(member name: (NAME) @ignore)
(method_call method: (NAME) @ignore)
(field name: (NAME) @ignore)
(function_name ["." ":"] . (NAME) @ignore)
(attributed attribute: (NAME) @ignore)
(Goto label: (NAME) @ignore)
(Label name: (NAME) @ignore)
