(query columns: (ID) @column)
