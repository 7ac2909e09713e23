//! Documents. `XEBNF_ROUNDS=100` makes a hundred times as many random edits.

mod completion;
mod editing;
mod far;
mod judge;
mod languages;

use xebnf::Parser;
use xebnf_compiler::{Description, Engine, Notation, Options, compile};

const GRAMMAR: &str = r#"
    %skip SPACE whitespace ;  %skip LINE /#[^\n]*/ ;  %skip BLOCK block_comment ;
    %token STRING /"[^"\n]*"/ ;
    program : first=statement later=statement* ;
    statement : "let" name=ID "=" value=_value ";" -> Let ^ "{" statement* "}" -> Block ;
    _value : STRING ^ NUMBER ^ variable ^ list ;
    variable : ID ;
    list : "[" [ head=_value ( "," tail=_value )* ] "]" ;"#;

fn parser(grammar: &str, engine: Engine) -> Parser {
    let options = Options::new().engine(engine);
    let compiled =
        Description::from_text(grammar, Notation::Xebnf).and_then(|it| compile(&it, &options));
    compiled.unwrap_or_else(|diagnostics| panic!("{diagnostics}")).into_parser()
}
