//! Compiles the grammar.

fn main() -> Result<(), xebnf_build::Error> {
    xebnf_build::compile_grammar("commands.xebnf")
}
