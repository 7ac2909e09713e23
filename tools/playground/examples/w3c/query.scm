(Step (Name) @element)
