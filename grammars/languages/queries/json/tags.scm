(member key: (STRING) @name) @definition.key
