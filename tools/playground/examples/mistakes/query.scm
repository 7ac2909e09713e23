(If "else" @else)
