//! Compiles the grammar.

fn main() -> Result<(), xebnf_build::Error> {
    xebnf_build::Builder::new().visit_enums(true).compile("../../grammars/languages/lua.xebnf")
}
