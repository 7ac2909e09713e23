; A key is known only in its own object, and nothing refers to it.

((object) @local.scope (#set! local.scope-inherits false))
(member key: (STRING) @local.definition)
