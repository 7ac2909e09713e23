//! xebnf as a contender: images from a build script, the default options, and the public API alone.

mod arithmetic;
mod edited;
mod highlight;
mod json;
mod lua;

use std::any::Any;

use anyhow::{Context, Result, ensure};
use harness::{Feature, Feed, Language, Ours};
use peers::{Contender, Editor, Tally};
use xebnf::{ActionResult, Kind, Listener, Match, Parser, Source, Token};

/// xebnf's side of the comparison.
pub struct Xebnf;

macro_rules! image {
    ($($part:literal),*) => {
        &include_bytes!(concat!(env!("OUT_DIR"), "/", $($part,)* ".parser"))[..]
    };
}

impl Ours for Xebnf {
    fn images(&self, language: Language) -> Vec<(&'static str, &'static [u8])> {
        match language {
            Language::Json => {
                vec![("xebnf-ll", image!("ll/json")), ("xebnf-lr", image!("lr/json"))]
            }
            Language::Arithmetic => vec![("xebnf", image!("arithmetic"))],
            Language::Lua => vec![("xebnf", image!("lua"))],
            Language::Python => vec![("xebnf", image!("python"))],
            Language::Java => vec![("xebnf", image!("java"))],
            Language::JavaScript => vec![("xebnf", image!("javascript"))],
            Language::Go => vec![("xebnf", image!("go"))],
        }
    }

    fn parsers(&self, language: Language) -> Result<Vec<Contender>> {
        let parser = |(name, image)| parser(name, Parser::from_bytes(image)?, counted(language));
        let to_values = match language {
            Language::Json => json::parsers(),
            Language::Arithmetic => arithmetic::parsers(),
            Language::Lua => lua::parsers(),
            Language::Python | Language::Java | Language::JavaScript | Language::Go => Vec::new(),
        };
        self.images(language).into_iter().map(parser).chain(to_values.into_iter().map(Ok)).collect()
    }

    fn records(&self, feature: Feature) -> Result<[Contender; 2]> {
        macro_rules! both {
            ($stem:literal) => {
                [image!("ll/", $stem), image!("lr/", $stem)]
            };
        }
        let images = match feature {
            Feature::Plain => both!("plain"),
            Feature::AnyOrder => both!("any_order"),
            Feature::Soft => both!("soft"),
            Feature::Modes => both!("modes"),
            Feature::Layout => both!("layout"),
        };
        let [ll, lr] = images.map(|image| parser("xebnf", Parser::from_bytes(image)?, &[]));
        Ok([ll?, lr?])
    }

    fn scanner(&self, language: Language) -> Result<Contender> {
        let parser = Parser::from_bytes(self.images(language)[0].1)?;
        Ok(Contender::new("xebnf", move |text, _| {
            let mut tally = Tally::default();
            for token in parser.tokens(text).filter(|token| !token.is_trivia()) {
                if token.kind() == Kind::INVALID {
                    return None;
                }
                tally.count(true);
                tally.read(token.text());
            }
            Some(tally)
        }))
    }

    fn highlighter(&self) -> Result<Box<dyn peers::highlight::Highlighter>> {
        Ok(Box::new(highlight::Xebnf::new(Parser::from_bytes(image!("lua"))?)?))
    }

    fn load(&self, image: &[u8], text: &str) -> Result<()> {
        ensure!(Parser::from_bytes(image)?.parse(text).errors().is_empty(), "{text} is rejected");
        Ok(())
    }

    fn editor(&self, language: Language, text: &str) -> Result<Box<dyn Editor>> {
        Ok(Box::new(edited::Edited(xebnf::Document::new(&edited::parser(language)?, text))))
    }

    fn tree(&self, language: Language, text: &str) -> Result<Box<dyn Any>> {
        Ok(Box::new(edited::parser(language)?.parse(text).into_owned()))
    }

    fn listen(&self, image: &[u8], source: Feed<'_>) -> Result<u64> {
        let mut counter = Counter::default();
        let source = match source {
            Feed::Text(text) => text.into(),
            Feed::Stream(reader) => Source::stream(reader),
        };
        Parser::from_bytes(image)?.listen(source, &mut counter)?;
        Ok(std::hint::black_box(counter).end as u64)
    }
}

#[derive(Default)]
struct Counter {
    tally: Tally,
    end: usize,
}

impl Listener for Counter {
    fn token(&mut self, token: Token<'_>) -> ActionResult {
        self.tally.read(token.text());
        self.end = token.span().end;
        Ok(())
    }

    fn node(&mut self, _: Match<'_>) -> ActionResult {
        self.tally.count(true);
        Ok(())
    }
}

/// The kinds that a walk counts, as the language's peers do.
fn counted(language: Language) -> &'static [&'static str] {
    match language {
        Language::Json => {
            &["object", "array", "STRING", "NUMBER", r#""true""#, r#""false""#, r#""null""#]
        }
        Language::Arithmetic => {
            &["program", "Let", "Print", "Sum", "Product", "Negation", "Power", "Group", "Call"]
        }
        Language::Lua => &["NUMBER", r#""function""#],
        Language::Python => &[r#""def""#, r#""return""#],
        Language::Java | Language::Go => &[r#""if""#],
        Language::JavaScript => &["If"],
    }
}

fn parser(name: &'static str, parser: Parser, counted: &[&str]) -> Result<Contender> {
    let mut is_value = vec![false; parser.kinds().last().map_or(0, Kind::raw) as usize + 1];
    for name in counted {
        let kind = parser.kind(name).with_context(|| format!("the grammar has no {name}"))?;
        is_value[kind.raw() as usize] = true;
    }
    Ok(Contender::new(name, move |text, work| {
        let tree = parser.parse(text);
        tree.errors().is_empty().then(|| {
            work.on(tree, |tree, tally| {
                for node in tree.root().descendants() {
                    tally.count(is_value[node.kind().raw() as usize]);
                    if node.is_token() {
                        tally.read(node.text());
                    }
                }
            })
        })
    }))
}
