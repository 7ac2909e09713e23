(VARIABLE) @variable
