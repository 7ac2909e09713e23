(LocalFunction name: (NAME) @function)
(call function: (NAME) @call)
