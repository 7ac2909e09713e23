//! What the compiler says about conflicts: its messages, their examples and their advice.

mod advice;
mod dead;
mod examples;
mod judge;
mod manual;
mod messages;
mod size;
mod soft;

use xebnf_compiler::{Description, Diagnostics, Engine, Notation, Options, compile};

fn check(description: &Description, engine: Option<Engine>) -> Diagnostics {
    compile(description, &Options::new().engine(engine))
        .map_or_else(|all| all, |compiled| compiled.warnings().clone())
}

fn diagnostics(ebnf: &str, engine: Engine) -> Diagnostics {
    check(&Description::from_text(ebnf, Notation::Ebnf).unwrap(), Some(engine))
}

fn codes(diagnostics: &Diagnostics) -> Vec<&'static str> {
    diagnostics.iter().map(|diagnostic| diagnostic.code().name()).collect()
}
