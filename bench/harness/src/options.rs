//! The command line.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use peers::Contender;

/// Measures xebnf beside its peers.
#[derive(Parser)]
#[command(name = "bench", bin_name = "cargo xtask bench")]
pub(crate) struct Options {
    /// .json, .lua, .py, .java, .js, .go or .arith files, or folders of them. A language with no file gets generated input
    pub files: Vec<PathBuf>,
    /// The suites to run [default: all but the slow ones]
    #[arg(long, value_name = "SUITE", value_delimiter = ',')]
    only: Vec<Suite>,
    /// Runs the slow suites too, unless --only names some
    #[arg(long)]
    all: bool,
    /// The contenders to run, beside each language's first peer [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub with: Vec<String>,
    /// How many turns each contender gets
    #[arg(long, value_name = "N", default_value = "21")]
    pub rounds: NonZeroU32,
    /// Draws the speeds as an SVG chart
    #[arg(long, value_name = "FILE")]
    pub chart: Option<PathBuf>,
    /// Only runs this contender on one input, for callgrind or perf
    #[arg(long, value_name = "NAME", conflicts_with_all = ["with", "rounds", "chart"])]
    pub run: Option<String>,
    /// How many times --run parses its input
    #[arg(long, value_name = "N", default_value = "1", requires = "run")]
    pub times: NonZeroU32,
    /// Makes --run walk each tree too
    #[arg(long, requires = "run")]
    pub walk: bool,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Suite {
    /// JSON, to values and to a tree
    Json,
    /// Arithmetic statements, to values and to a tree
    Arithmetic,
    /// Lua, with every view read and to a tree
    Lua,
    /// Python, to a tree
    Python,
    /// Java, JavaScript and Go, to a tree; each only if files of it are given
    General,
    /// What any-order groups, soft keywords, modes and layout cost
    Features,
    /// Scanning alone, beside logos
    Scan,
    /// A JSON text of 100 bytes
    Small,
    /// The size of each image, and the time to load it
    Image,
    /// Instructions and memory for ten times the input; needs valgrind
    Scale,
    /// A JSON array through a listener: the speed beside a tree's, and the memory for 5 GiB
    Stream,
    /// A highlighting query on Lua, beside tree-sitter's
    Query,
    /// A keystroke in a document beside tree-sitter's reparse, and a document's heap; slow
    Edit,
    /// The language server: from a keystroke to its diagnostics, and its memory; slow
    Server,
    /// Peak heap
    Heap,
    /// Clean debug builds and rebuilds, beside pest and LALRPOP; slow
    Build,
}

impl Options {
    pub fn wants(&self, suite: Suite) -> bool {
        let is_slow = matches!(suite, Suite::Build | Suite::Stream | Suite::Edit | Suite::Server);
        if self.only.is_empty() { self.all || !is_slow } else { self.only.contains(&suite) }
    }

    pub fn suites(&self) -> impl Iterator<Item = Suite> {
        Suite::value_variants().iter().copied().filter(|&suite| self.wants(suite))
    }

    pub fn includes(&self, contender: &str) -> bool {
        self.with.is_empty() || self.with.iter().any(|name| name == contender)
    }

    /// Those of xebnf's parsers that are named, or all if none is, so that `--with lelwel` is still a comparison.
    pub fn narrow(&self, mut ours: Vec<Contender>) -> Vec<Contender> {
        if ours.iter().any(|contender| self.includes(contender.name)) {
            ours.retain(|contender| self.includes(contender.name));
        }
        ours
    }
}
