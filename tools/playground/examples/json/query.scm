(member key: (STRING) @key value: (NUMBER) @number)
