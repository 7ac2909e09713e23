//! The `xebnf` command. Each subcommand is one module of `commands`.

#![forbid(unsafe_code)]

mod batch;
mod commands;
mod console;
mod grammar;
mod input;
mod outcome;
mod output;
mod print;
mod project;
mod saved;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Checks, compiles and runs grammars.
#[derive(Parser)]
#[command(name = "xebnf", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Exit status: 0 fine, warnings included; 1 the grammar or an input has errors;
2 a wrong call, or a file that can't be read or written.";

#[derive(Subcommand)]
enum Command {
    Check(commands::check::Check),
    Compile(commands::compile::Compile),
    Module(commands::module::Module),
    Describe(commands::describe::Describe),
    Parse(commands::parse::Parse),
    Query(commands::query::Query),
    Tokens(commands::tokens::Tokens),
    Regex(commands::regex::Regex),
    Convert(commands::convert::Convert),
    Fmt(commands::fmt::Fmt),
    Generate(commands::generate::Generate),
    Test(commands::test::Test),
    Doc(commands::doc::Doc),
    Explain(commands::explain::Explain),
    Lsp(commands::lsp::Lsp),
    Completions(commands::completions::Completions),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Check(command) => command.run(),
        Command::Compile(command) => command.run(),
        Command::Module(command) => command.run(),
        Command::Describe(command) => command.run(),
        Command::Parse(command) => command.run(),
        Command::Query(command) => command.run(),
        Command::Tokens(command) => command.run(),
        Command::Regex(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Fmt(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Test(command) => command.run(),
        Command::Doc(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Lsp(command) => return command.run(),
        Command::Completions(command) => command.run(Arguments::command()),
    };
    ExitCode::from(outcome.unwrap_or_else(outcome::Failure::report) as u8)
}
