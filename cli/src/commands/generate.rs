//! `xebnf generate`.

use std::io::Write;

use clap::{Args, value_parser};
use fastrand::Rng;
use xebnf::image::{TokenRole, quoted};
use xebnf::{Kind, Parser};
use xebnf_util::prose::counted;
use xebnf_workbench::sentences::{Externs, Generator};

use super::TextOrJson;
use crate::console;
use crate::grammar::GrammarArguments;
use crate::outcome::{Failure, Outcome, Status};

const MOST_TOKENS: u64 = 1_000_000;

/// Print random sentences, each of which parses
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf generate calc.xebnf --count 5 --seed 1 --max-tokens 20")]
pub struct Generate {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// How many sentences
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: u64,
    /// The same seed gives the same sentences [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The most tokens in a sentence [default: 100 more than the shortest has]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(..=MOST_TOKENS))]
    max_tokens: Option<u64>,
    /// What to write for an `%extern` token [default: its name]
    #[arg(long, value_name = "TOKEN=TEXT")]
    spell: Vec<String>,
    /// How to print each sentence; `json` is a string on one line
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

impl Generate {
    pub fn run(self) -> Outcome {
        let parser = self.grammar.parser_for(&[])?;
        if let Some(rule) = &self.grammar.start {
            drop(parser.options().start(rule).map_err(Failure::misuse)?);
        }
        let start = parser.starts().position(|rule| self.grammar.start.as_deref() == Some(rule));
        let start = &parser.image().starts[start.unwrap_or(0)];
        let rng = self.seed.map_or_else(Rng::new, Rng::with_seed);
        let mut generator = Generator::new(&parser, start, self.externs(&parser)?, rng);
        let most = self.most_tokens(generator.shortest())?;
        let mut out = console::endless_results();
        for number in 1..=self.count {
            let Some(text) = generator.sentence(most) else {
                out.flush()?;
                if generator.was_too_deep() {
                    let limit =
                        "a sentence's length times its nesting is past the limit of 8,000,000";
                    return Err(Failure::Faulty(limit.into()));
                }
                return Err(Failure::Faulty(format!(
                    "found no sentence of at most {} that parses: the grammar may need longer \
                     ones, or its conflicts or tokens may leave it none",
                    counted(most as usize, "token")
                )));
            };
            if self.format == TextOrJson::Json {
                writeln!(out, "{}", quoted(&text))?;
                continue;
            }
            // A lone sentence is the whole output, which must parse as it is.
            let is_bare =
                text.ends_with('\n') || self.count == 1 && !generator.parses(&format!("{text}\n"));
            let is_set_off = text.contains('\n') && number < self.count;
            write!(out, "{text}{}", "\n".repeat(usize::from(!is_bare) + usize::from(is_set_off)))?;
        }
        out.flush()?;
        Ok(Status::Fine)
    }

    fn most_tokens(&self, shortest: Option<u64>) -> Result<u64, Failure> {
        let Some(shortest) = shortest.filter(|&shortest| shortest <= MOST_TOKENS) else {
            return Err(Failure::Faulty(format!(
                "each sentence of `{}` needs a token that never comes, or is past the limit of \
                 1,000,000 tokens",
                self.grammar.name()
            )));
        };
        match self.max_tokens {
            Some(most) if most < shortest => Err(Failure::Misuse(format!(
                "the shortest sentence has {}, so `--max-tokens {most}` is too few",
                counted(shortest as usize, "token")
            ))),
            most => Ok(most.unwrap_or(shortest + 100)),
        }
    }

    fn externs(&self, parser: &Parser) -> Result<Externs, Failure> {
        let tokens = (0..).map(Kind::from_raw).zip(&parser.image().tokens);
        let tokens = tokens.filter(|(_, token)| token.role == TokenRole::Extern);
        let mut texts: Vec<_> = tokens.map(|(kind, token)| (kind, token.name.clone())).collect();
        let mut unspelt: Vec<_> = texts.iter().map(|entry| entry.0).collect();
        for given in &self.spell {
            let found = given.split_once('=').and_then(|(name, text)| {
                Some((texts.iter_mut().find(|entry| parser.kind_name(entry.0) == name)?, text))
            });
            let Some((entry, text)) = found.filter(|found| !found.1.is_empty()) else {
                return Err(Failure::Misuse(format!(
                    "`--spell {given}` must be the name of an `%extern` token, `=` and a text"
                )));
            };
            entry.1 = text.into();
            unspelt.retain(|&kind| kind != entry.0);
        }
        if let Some(&first) = unspelt.first() {
            console::report(&format!(
                "note: an `%extern` token is written as its name, unless it is given a text as \
                 in `--spell {}=TEXT`",
                parser.kind_name(first)
            ));
        }
        Ok(Externs(texts))
    }
}
