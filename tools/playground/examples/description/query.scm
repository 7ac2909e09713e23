(list . (ID) @head)
