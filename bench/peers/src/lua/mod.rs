//! Lua 5.4. A walk counts numerals and the keyword `function`, on which all the trees agree.

mod token;

use full_moon::LuaVersion;
use full_moon::tokenizer::{Symbol, Token, TokenType};
use full_moon::visitors::Visitor;

use crate::{Contender, Tally, Work, scan, tree_sitter};

/// The parsers.
pub fn parsers() -> Vec<Contender> {
    vec![
        load(),
        Contender::of_values("full_moon", full_moon),
        tree_sitter::contender(&tree_sitter_lua::LANGUAGE.into(), &["number", "function"]),
    ]
}

/// A logos scanner.
pub fn scanner() -> Contender {
    scan::logos::<token::Token>()
}

/// Lua's own compiler. It builds no tree but resolves names and emits bytecode, which is never run.
fn load() -> Contender {
    let lua = mlua::Lua::new();
    let mut contender = Contender::of_values("load", move |text, _| {
        lua.load(text).set_name("=input").into_function().ok().map(|_| Tally::default())
    });
    contender.walks = false;
    // Its collector frees what earlier texts left, which would be set against the present one.
    contender.rust_heap = false;
    contender
}

fn full_moon(text: &str, work: Work) -> Option<Tally> {
    let tree = full_moon::parse_fallible(text, LuaVersion::lua54()).into_result().ok()?;
    Some(work.on(tree, |tree, tally| Reader { text, tally }.visit_ast(&tree)))
}

struct Reader<'a> {
    text: &'a str,
    tally: &'a mut Tally,
}

impl Reader<'_> {
    fn read(&mut self, token: &Token, is_value: bool) {
        self.tally.count(is_value);
        self.tally.read(&self.text[token.start_position().bytes()..token.end_position().bytes()]);
    }
}

// `visit_token` would not do: it is called twice for each token.
impl Visitor for Reader<'_> {
    fn visit_identifier(&mut self, token: &Token) {
        self.read(token, false);
    }

    fn visit_number(&mut self, token: &Token) {
        self.read(token, true);
    }

    fn visit_string_literal(&mut self, token: &Token) {
        self.read(token, false);
    }

    fn visit_symbol(&mut self, token: &Token) {
        self.read(
            token,
            matches!(token.token_type(), TokenType::Symbol { symbol: Symbol::Function }),
        );
    }
}

#[cfg(test)]
mod tests {
    use crate::Work;

    #[test]
    fn all_count_numerals_and_functions() {
        let text =
            "--[==[ 1 ]] ]==] local function f(a) return 0x1p4 // a, 'é2\\'', [[3]], .5 end -- 4";
        for parser in super::parsers().iter().filter(|parser| parser.walks) {
            assert_eq!(parser.run(text, Work::Walk).map(|t| t.values), Some(3), "{}", parser.name);
        }
        assert_eq!(super::scanner().run(text, Work::Walk).map(|t| t.values), Some(17));
    }

    #[test]
    fn all_reject_an_unclosed_block() {
        for parser in super::parsers() {
            assert!(parser.run("do end", Work::Parse).is_some(), "{}", parser.name);
            assert_eq!(parser.run("do", Work::Parse), None, "{}", parser.name);
        }
    }
}
