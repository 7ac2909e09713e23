(hole value: _ @value)
