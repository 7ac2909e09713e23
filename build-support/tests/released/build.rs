//! Uses all of `xebnf-build`.

use xebnf_build::{Builder, Code, Diagnostic, Diagnostics, Engine, Error, Severity};

fn main() -> Result<(), Error> {
    xebnf_build::compile_grammar("grammars/calc.ebnf")?;
    let builder = Builder::new().engine(Engine::Lalr).deny_warnings(true).views(false);
    builder.compile("plain.ebnf")?;
    let elsewhere = std::path::Path::new(&std::env::var("OUT_DIR").unwrap()).join("folder");
    Builder::default().out_dir(elsewhere).compile_folder("grammars")?;
    let _: fn(&Diagnostics) -> &[Diagnostic] = |all| all;
    let _: (Code, Severity) = (Code::Syntax, Severity::Error);
    Ok(())
}
