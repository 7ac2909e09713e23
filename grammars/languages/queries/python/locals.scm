; A name that a scope assigns anywhere is its own throughout. Methods do not see the names of their class.

([
  (module) (FunctionDefinition) (Lambda) (generator) (list_comprehension) (set_comprehension)
  (dictionary_comprehension)
] @local.scope (#set! local.scope-hoists true))
((ClassDefinition) @local.scope (#set! local.scope-hoists true) (#set! local.scope-shares false))

(FunctionDefinition name: (NAME) @local.definition (#set! definition.scope "parent"))
(ClassDefinition name: (NAME) @local.definition (#set! definition.scope "parent"))

(parameters
  [
    (parameter name: (NAME) @local.definition.parameter) (default name: (NAME) @local.definition.parameter)
    (rest name: (NAME) @local.definition) (keywords name: (NAME) @local.definition)
  ])
(lambda_parameters [(NAME) @local.definition.parameter (keyword name: (NAME) @local.definition.parameter)])

; What is worked out before its scope begins.
(parameters (_ annotation: _ @local.outside))
(default value: _ @local.outside)
(lambda_parameters (keyword value: _ @local.outside))
(FunctionDefinition returns: _ @local.outside)
(ClassDefinition bases: _ @local.outside)
(decorator) @local.outside
(_ item: _ . (for_clause values: _ @local.outside))

(Assignment target: (NAME) @local.definition)
(AugmentedAssignment target: (NAME) @local.definition)
(AnnotatedAssignment target: (NAME) @local.definition)
(For target: (NAME) @local.definition)
(for_clause target: (NAME) @local.definition)
(binding target: (NAME) @local.definition)
(walrus name: (NAME) @local.definition)
(
  [
    (generator item: (walrus name: (NAME) @local.definition))
    (list_comprehension item: (walrus name: (NAME) @local.definition))
    (set_comprehension item: (walrus name: (NAME) @local.definition))
    (if_clause (group (walrus name: (NAME) @local.definition)))
    (if_clause (_ (group (walrus name: (NAME) @local.definition))))
  ]
  (#set! definition.scope "parent"))
(except name: (NAME) @local.definition)
(except_group name: (NAME) @local.definition)

; Targets that unpack, two levels deep.
(target_list item: (NAME) @local.definition)
(starred_target value: (NAME) @local.definition)
(target_list item: (tuple item: (NAME) @local.definition))
(_ target: [
  (bare_tuple item: (NAME) @local.definition) (tuple item: (NAME) @local.definition)
  (list item: (NAME) @local.definition)
])
(_ target: (_ item: [(tuple item: (NAME) @local.definition) (starred value: (NAME) @local.definition)]))

(CapturePattern name: (NAME) @local.definition)
(AsPattern name: (NAME) @local.definition)
(star_pattern name: (NAME) @local.definition)
(MappingPattern rest: (NAME) @local.definition)

; What is imported under its own name is defined in another file.
(alias alias: (NAME) @local.definition)
(module_alias alias: (NAME) @local.definition)

(Global name: (NAME) @local.outer (#set! definition.scope "global"))
(Nonlocal name: (NAME) @local.outer)

(NAME) @local.reference

; Names that are no variables.
(attribute name: (NAME) @ignore)
(arguments (keyword name: (NAME) @ignore))
(keyword_pattern name: (NAME) @ignore)
(value_pattern "." . (NAME) @ignore)
(ClassPattern "." . (NAME) @ignore)
(ImportFrom module: (dotted_name (NAME) @ignore))
(module_alias name: (dotted_name "." . (NAME) @ignore))
(module_alias name: (dotted_name (NAME) @ignore) alias: _)
(alias name: (NAME) @ignore alias: _)

; Uses that a rename can't follow.
((STRING) @local.unseen (#match? @local.unseen "^[rR]?[fF]"))
(alias name: (NAME) @local.unseen !alias)
(module_alias name: (dotted_name . (NAME) @local.unseen) !alias)
(arguments (keyword name: (NAME) @local.unseen.parameter))
(attribute name: (NAME) @local.unseen.member)
