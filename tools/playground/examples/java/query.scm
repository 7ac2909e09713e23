(call name: _ @call)
