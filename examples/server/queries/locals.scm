(declarations (NAME) @local.definition)
(variable (NAME) @local.reference)
