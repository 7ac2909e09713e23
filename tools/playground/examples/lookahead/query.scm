(parameter) @parameter
