//! `xebnf explain`.

use std::io::Write;

use clap::{Args, ValueEnum};
use xebnf::image::Image;
use xebnf::{Engine, Parser};
use xebnf_compiler::{Code, Description, compile};
use xebnf_workbench::explain::{self, Page, rules, scanner, states, symbols, tables};
use xebnf_workbench::workings::Workings;

use super::TextJsonOrDot as Format;
use crate::console;
use crate::grammar::{Grammar, GrammarArguments};
use crate::outcome::{Failure, Outcome, Status};

/// Show how a grammar works, as far as its errors allow
#[derive(Args)]
#[command(
    after_help = "Example:\n  xebnf explain calc.xebnf --show states --format dot | dot -Tsvg > states.svg"
)]
pub struct Explain {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// What to show
    #[arg(long, value_enum, default_value = "sets")]
    show: Show,
    /// How to print it; `dot` is for Graphviz, and for states, scanner, symbols and structure
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Keep the LR states that only reduce, as textbooks and Bison do
    #[arg(long)]
    no_fuse: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Show {
    /// Whether each rule can be empty, and the tokens that can start and follow it
    Sets,
    /// The productions as the engine has them
    Productions,
    /// The engine's states, with items, lookaheads, actions and guides
    States,
    /// The LL or LR table
    Table,
    /// The scanner's automaton
    Scanner,
    /// Where each rule and token is defined and used
    Symbols,
    /// The grammar as a tree
    Structure,
}

impl Explain {
    pub fn run(self) -> Outcome {
        if self.format == Format::Dot
            && matches!(self.show, Show::Sets | Show::Productions | Show::Table)
        {
            return Err(Failure::misuse(
                "`--format dot` is for graphs: states, scanner, symbols and structure",
            ));
        }
        let mut out = console::results();
        let format = match self.format {
            Format::Text => explain::Format::Text,
            Format::Json => explain::Format::Json,
            Format::Dot => explain::Format::Dot,
        };
        let mut page = Page { format, out: &mut out };
        let status = match self.grammar.read_partly()? {
            Grammar::Described(description) => self.described(&description, &mut page)?,
            Grammar::Image(parser, _) if self.no_fuse && parser.engine() != Engine::Ll => {
                return Err(self.grammar.only_an_image());
            }
            Grammar::Image(parser, _) => self.image(parser.image(), &mut page)?,
        };
        out.flush()?;
        Ok(status)
    }

    fn described(&self, description: &Description, page: &mut Page<'_>) -> Outcome {
        // A rule with a syntax error leaves the symbols and the sets of the others worth showing.
        let is_wanted =
            matches!(self.show, Show::Symbols | Show::Sets) && !description.ast().items.is_empty();
        let status = match description.clone().whole() {
            Err(errors) if !is_wanted => return Err(errors.into()),
            Err(errors) if self.show == Show::Symbols => Failure::from(errors).report(),
            _ => Status::Fine,
        };
        match self.show {
            Show::Symbols => symbols::written(description, page)?,
            Show::Structure => symbols::structure(description, page)?,
            _ => return self.analysed(description, page),
        }
        Ok(status)
    }

    /// A grammar with a conflict is the one most worth explaining, so its errors don't end the work.
    fn analysed(&self, description: &Description, page: &mut Page<'_>) -> Outcome {
        let (parser, status): (Option<Parser>, _) =
            match compile(description, &self.grammar.options()) {
                Ok(compiled) => {
                    console::report(&compiled.warnings().draw(console::color()));
                    (Some(compiled.into_parser()), Status::Fine)
                }
                Err(faults) if faults.iter().any(|fault| fault.code() == Code::Limit) => {
                    return Err(faults.into());
                }
                Err(diagnostics) => (None, Failure::from(diagnostics).report()),
            };
        let is_ll = parser.as_ref().is_some_and(|parser| parser.engine() == Engine::Ll);
        if self.show == Show::Scanner || self.show == Show::States && is_ll {
            return parser.map_or(Ok(status), |parser| self.image(parser.image(), page));
        }
        let Some(workings) = Workings::of(description) else { return Ok(status) };
        if self.show == Show::Sets {
            rules::sets(&workings.sets(), page)?;
            return Ok(status);
        }
        let Some(machine) = workings.machine(self.grammar.engine) else { return Ok(status) };
        let productions = machine.productions();
        if self.show == Show::Productions {
            rules::productions(machine.engine, &productions, page)?;
        } else if let Some(all) = machine.states(!self.no_fuse) {
            let show = if self.show == Show::Table { states::table } else { states::list };
            show(&states::Automaton { engine: machine.engine, states: all, productions }, page)?;
        }
        Ok(status)
    }

    fn image(&self, image: &Image, page: &mut Page<'_>) -> Outcome {
        match self.show {
            Show::Sets => rules::first_sets(image, page)?,
            Show::Productions => return Err(self.grammar.only_an_image()),
            Show::States => states::list(&tables::automaton(image), page)?,
            Show::Table => states::table(&tables::automaton(image), page)?,
            Show::Scanner => scanner::show(image, page)?,
            Show::Symbols => symbols::compiled(image, page)?,
            Show::Structure => symbols::kinds(image, page)?,
        }
        Ok(Status::Fine)
    }
}
