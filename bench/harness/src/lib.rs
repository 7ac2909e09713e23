//! Measures xebnf beside its peers, and prints the figures as Markdown tables.
//!
//! xebnf is handed in as an [`Ours`], so an edit to it does not rebuild this crate. There are two programs:
//! [`time`] runs on the system's allocator, and starts the one that calls [`weigh`] on a counting allocator.

mod chart;
mod generate;
mod input;
mod language;
mod machine;
mod options;
mod race;
mod suites;
mod table;
mod timing;

use std::any::Any;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

pub use language::Language;
use options::{Options, Suite};
use peers::{Contender, Editor};
use race::Race;
pub use suites::features::Feature;

/// xebnf's side of the comparison.
pub trait Ours {
    /// The parsers for a language. Those that make a tree come first, one for each image.
    fn parsers(&self, language: Language) -> Result<Vec<Contender>>;
    /// The parsers for records with a feature, under `ll` and `lr`.
    fn records(&self, feature: Feature) -> Result<[Contender; 2]>;
    /// The scanner for a language.
    fn scanner(&self, language: Language) -> Result<Contender>;
    /// A language's images, each under its parser's name.
    fn images(&self, language: Language) -> Vec<(&'static str, &'static [u8])>;
    /// Loads an image, and parses `text` with it so that work put off until the first use is counted.
    fn load(&self, image: &[u8], text: &str) -> Result<()>;
    /// A document with `text`. Its parser is kept for the whole run.
    fn editor(&self, language: Language, text: &str) -> Result<Box<dyn Editor>>;
    /// A tree with a copy of `text`, by the same parser.
    fn tree(&self, language: Language, text: &str) -> Result<Box<dyn Any>>;
    /// Runs a listener that reads every token, and gives the end of the last.
    fn listen(&self, image: &[u8], source: Feed<'_>) -> Result<u64>;
    /// The highlighting query for Lua.
    fn highlighter(&self) -> Result<Box<dyn peers::highlight::Highlighter>>;
}

/// What a listener runs over.
pub enum Feed<'a> {
    /// A text in memory.
    Text(&'a str),
    /// A stream.
    Stream(&'a mut dyn std::io::Read),
}

/// Runs its argument, and gives the most bytes of heap that it held at once.
pub type Meter = fn(&mut dyn FnMut()) -> usize;

/// Gives the bytes of heap that are held now.
pub type Gauge = fn() -> usize;

/// Runs the suites that the command line asks for.
pub fn time(ours: &dyn Ours) -> Result<()> {
    let options = Options::parse();
    timing::settle_allocator();
    if let Some(name) = &options.run {
        return suites::repeat::run(name, ours, &options);
    }
    println!("{}\n", machine::description());
    let mut speeds = Vec::new();
    for suite in options.suites() {
        match suite {
            Suite::Json
            | Suite::Arithmetic
            | Suite::Lua
            | Suite::Python
            | Suite::General
            | Suite::Scan
            | Suite::Small => {
                for race in Race::of(suite, ours, &options)? {
                    speeds.extend(suites::speed::run(&race.checked()?, options.rounds));
                }
            }
            Suite::Features => suites::features::run(ours, options.rounds)?,
            Suite::Image => suites::image::run(ours, &options)?,
            Suite::Scale => suites::scale::instructions(ours, &options)?,
            Suite::Server => suites::server::run(ours, &options)?,
            Suite::Build => suites::build::run(options.rounds)?,
            Suite::Stream => suites::stream::speed(ours, &options)?,
            Suite::Query => suites::query::run(ours, &options)?,
            Suite::Edit => suites::edit::speed(ours, &options)?,
            Suite::Heap => {}
        }
    }
    if let Some(path) = &options.chart {
        chart::write(path, &speeds)?;
    }
    if [Suite::Heap, Suite::Scale, Suite::Stream, Suite::Edit]
        .into_iter()
        .any(|suite| options.wants(suite))
    {
        let program = format!("heap{}", std::env::consts::EXE_SUFFIX);
        let program = std::env::current_exe()?.with_file_name(program);
        let status = Command::new(&program).args(std::env::args_os().skip(1)).status();
        let status = status.with_context(|| format!("can't run {}", program.display()))?;
        ensure!(status.success(), "measuring the heap failed");
    }
    Ok(())
}

/// Runs the measurements of memory that the command line asks for.
pub fn weigh(ours: &dyn Ours, meter: Meter, held: Gauge) -> Result<()> {
    let options = Options::parse();
    if options.wants(Suite::Scale) {
        suites::scale::memory(ours, &options, meter)?;
    }
    if options.wants(Suite::Stream) {
        suites::stream::memory(ours, meter)?;
    }
    if options.wants(Suite::Edit) {
        suites::edit::memory(ours, held)?;
    }
    if options.wants(Suite::Heap) {
        for race in Race::of(Suite::Heap, ours, &options)? {
            suites::heap::run(&race.checked()?, meter);
        }
    }
    Ok(())
}
