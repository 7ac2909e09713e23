(FunctionDefinition name: _ @function)
