(Call callee: _ @call)
