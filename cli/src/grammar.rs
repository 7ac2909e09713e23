//! The `GRAMMAR` argument, which every command reads in the same way.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use xebnf::{Engine, Parser};
use xebnf_compiler::{
    Compiled, Description, Diagnostics, Notation, Options, Severity, compile, read_file,
};

use crate::console;
use crate::input::{self, Encoding};
use crate::outcome::Failure;

#[derive(Args)]
pub struct GrammarArguments {
    /// A grammar, a description (.json) or an image (.parser); `-` is standard input
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
    /// Use this engine, whatever the grammar says
    #[arg(long, value_parser = one_of(["ll", "lalr", "lr", "glr"], Engine::from_name))]
    pub engine: Option<Engine>,
    /// Read the grammar as if it had this extension [default for `-`: ebnf]
    #[arg(long, value_parser = one_of(Notation::extensions(), Notation::from_extension))]
    notation: Option<Notation>,
    /// Take the tokens from this file of flex or grmtools
    #[arg(long, value_name = "FILE")]
    scanner: Option<PathBuf>,
    /// Start at this rule; in an image, at one of those that `%start` named
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// How inputs are encoded, such as latin1, and the grammar too unless it is UTF-8; `bytes`
    /// takes inputs as they are [default: UTF-8, or UTF-16 with a byte-order mark]
    #[arg(long, value_name = "LABEL|bytes")]
    pub encoding: Option<Encoding>,
}

fn one_of<T: Clone + Send + Sync + 'static>(
    names: impl IntoIterator<Item = &'static str>,
    named: fn(&str) -> Option<T>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(move |name| named(&name).ok_or("not a possible value"))
}

/// What the argument turned out to be.
pub enum Grammar {
    Described(Description),
    Image(Parser, Vec<u8>),
}

/// A grammar that is ready to run.
pub enum Ready {
    Compiled(Compiled, Description),
    Image(Parser, Vec<u8>),
}

impl Ready {
    pub fn parser(&self) -> &Parser {
        match self {
            Self::Compiled(compiled, _) => compiled.parser(),
            Self::Image(parser, _) => parser,
        }
    }

    pub fn image(&self) -> &[u8] {
        match self {
            Self::Compiled(compiled, _) => compiled.image(),
            Self::Image(_, bytes) => bytes,
        }
    }

    pub fn description(&self) -> Option<&Description> {
        match self {
            Self::Compiled(_, description) => Some(description),
            Self::Image(..) => None,
        }
    }

    pub fn report_warnings(&self) {
        if let Self::Compiled(compiled, _) = self {
            console::report(&compiled.warnings().draw(console::color()));
        }
    }
}

/// Reads a grammar whose own file holds `bytes`, as far as its errors allow. It and its bases are in `encoding`, unless they
/// are UTF-8.
pub fn describe(
    path: &Path,
    bytes: &[u8],
    notation: Notation,
    scanner: Option<&Path>,
    encoding: Option<Encoding>,
) -> Description {
    Description::partial(path, Some(notation), scanner, &|file| {
        let bytes = if file == path { bytes.to_vec() } else { read_file(file)? };
        let recoded = match encoding {
            Some(Encoding::Named(named)) if str::from_utf8(&bytes).is_err() => {
                let (text, _, had_errors) = named.decode(&bytes);
                (!had_errors).then(|| text.into_owned().into_bytes())
            }
            _ => None,
        };
        Ok(recoded.unwrap_or(bytes))
    })
}

impl GrammarArguments {
    /// The grammar's name in messages.
    pub fn name(&self) -> String {
        input::name(&self.path)
    }

    /// Whether the argument looks like a grammar. If not, it is the first input of a project.
    pub fn is_named(&self) -> bool {
        input::is_stdin(&self.path)
            || self.notation.or_else(|| Notation::from_path(&self.path)).is_some()
            || self.has_image_name()
    }

    fn has_image_name(&self) -> bool {
        self.path.extension().is_some_and(|e| e.eq_ignore_ascii_case("parser"))
    }

    pub fn options(&self) -> Options {
        Options::new().engine(self.engine)
    }

    /// Reads it, which needs only its syntax to be right.
    pub fn read(&self) -> Result<Grammar, Failure> {
        Ok(match self.read_partly()? {
            Grammar::Described(description) => Grammar::Described(description.whole()?),
            image => image,
        })
    }

    /// Reads it as far as its syntax errors allow.
    pub fn read_partly(&self) -> Result<Grammar, Failure> {
        match (self.read_file()?, &self.start) {
            (Grammar::Described(description), Some(rule))
                if !description.warnings().has_errors() =>
            {
                let started = description.with_start(rule);
                let misuse = |errors: Diagnostics| {
                    Failure::misuse(
                        errors
                            .iter()
                            .find(|it| it.severity() == Severity::Error)
                            .map_or("", |it| it.message()),
                    )
                };
                Ok(Grammar::Described(started.map_err(misuse)?))
            }
            (grammar, _) => Ok(grammar),
        }
    }

    fn read_file(&self) -> Result<Grammar, Failure> {
        let is_piped = input::is_stdin(&self.path);
        let has_image_name = self.has_image_name();
        let notation = self.notation.or_else(|| Notation::from_path(&self.path));
        let scanner = self.scanner.as_deref();
        let is_plain = self.notation.is_none() && self.encoding.is_none();
        if !is_piped && !has_image_name && (is_plain || notation.is_none()) {
            return Ok(Grammar::Described(Description::partial(
                &self.path, None, scanner, &read_file,
            )));
        }
        let bytes = input::read(&self.path, xebnf::image::MAX_BYTES)?;
        if notation.is_none() && (has_image_name || bytes.starts_with(b"XEBNF\0")) {
            return self.load(bytes);
        }
        let is_json = bytes.trim_ascii_start().starts_with(b"[\"");
        let notation = notation.unwrap_or(if is_json { Notation::Json } else { Notation::Ebnf });
        let path = if is_piped { self.name().into() } else { self.path.clone() };
        Ok(Grammar::Described(describe(&path, &bytes, notation, scanner, self.encoding)))
    }

    /// The files that it was read from, its own first.
    pub fn files(&self, description: Option<&Description>) -> Vec<PathBuf> {
        description.map_or_else(|| vec![self.path.clone()], |it| it.files().to_vec())
    }

    /// Reads it, for a command that has no use for an image.
    pub fn description(&self) -> Result<Description, Failure> {
        match self.read()? {
            Grammar::Described(description) => Ok(description),
            Grammar::Image(..) => Err(self.only_an_image()),
        }
    }

    pub fn only_an_image(&self) -> Failure {
        Failure::Misuse(format!("`{}` is an image, which no longer holds its grammar", self.name()))
    }

    /// Reads it and, unless it is an image, compiles it. Warnings are not yet reported.
    pub fn ready(&self, deny_warnings: bool) -> Result<Ready, Failure> {
        Ok(match self.read()? {
            Grammar::Described(description) => {
                let options = self.options().deny_warnings(deny_warnings);
                Ready::Compiled(compile(&description, &options)?, description)
            }
            Grammar::Image(parser, bytes) => Ready::Image(parser, bytes),
        })
    }

    /// The parser for running on `inputs`, after reporting the grammar's warnings.
    pub fn parser_for(&self, inputs: &[PathBuf]) -> Result<Parser, Failure> {
        Ok(self.ready_for(inputs, false)?.parser().clone())
    }

    /// As [`parser_for`](Self::parser_for), with the grammar that the parser is of.
    pub fn ready_for(&self, inputs: &[PathBuf], deny_warnings: bool) -> Result<Ready, Failure> {
        if inputs.iter().chain([&self.path]).filter(|path| input::is_stdin(path)).count() > 1 {
            return Err(Failure::misuse("`-` is given twice, but there is one standard input"));
        }
        let ready = self.ready(deny_warnings)?;
        ready.report_warnings();
        Ok(ready)
    }

    fn load(&self, bytes: Vec<u8>) -> Result<Grammar, Failure> {
        let parser = Parser::from_bytes(&bytes)
            .map_err(|error| Failure::Faulty(format!("can't load `{}`: {error}", self.name())))?;
        match self.engine {
            _ if self.scanner.is_some() => Err(self.only_an_image()),
            Some(engine) if engine != parser.engine() => Err(Failure::Misuse(format!(
                "`{}` is an image for `{}`; compile its grammar again for `{engine}`",
                self.name(),
                parser.engine()
            ))),
            _ => Ok(Grammar::Image(parser, bytes)),
        }
    }
}
