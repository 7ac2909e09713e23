(ClassDefinition name: (NAME) @name) @definition.class
(ClassDefinition body: (block (FunctionDefinition name: (NAME) @name) @definition.method))
(FunctionDefinition name: (NAME) @name) @definition.function

(module (Assignment target: (NAME) @name) @definition.variable)
(module (AnnotatedAssignment target: (NAME) @name) @definition.variable)

(call function: [(NAME) @name (attribute name: (NAME) @name)]) @reference.call
(attribute name: (NAME) @name) @reference.field
