(pair key: (key) @key)
