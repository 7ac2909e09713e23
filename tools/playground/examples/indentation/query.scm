(COMMENT) @comment
