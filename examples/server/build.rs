//! Compiles the grammar of the example `mini`.

fn main() -> Result<(), xebnf_build::Error> {
    xebnf_build::compile_grammar("../mini/mini.xebnf")
}
