//! From a description to an image, as users see it.

use xebnf::image::MAX_BYTES;
use xebnf::{Engine, Parser};

use crate::backend;
use crate::codegen::{self, ModuleSettings};
use crate::description::Description;
use crate::diagnostic::catalogue::{instances::add_uses, reading};
use crate::diagnostic::{Diagnostics, Fault, Severity};
use crate::notation::Notation;
use crate::tables::lr::Conflicts;

/// How to [`compile`] a grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    engine: Option<Engine>,
    deny_warnings: bool,
}

impl Options {
    /// The defaults: the grammar chooses its engine, and warnings are allowed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the engine, whatever `%engine` says.
    #[must_use]
    pub fn engine(mut self, engine: impl Into<Option<Engine>>) -> Self {
        self.engine = engine.into();
        self
    }

    /// Makes every warning an error.
    #[must_use]
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.deny_warnings = deny;
        self
    }
}

/// A grammar that compiled, from [`compile`].
#[derive(Clone)]
pub struct Compiled {
    image: Vec<u8>,
    parser: Parser,
    warnings: Diagnostics,
    ruled_out: Diagnostics,
    states: Option<usize>,
    fused_states: Option<usize>,
    conflicts: Option<Conflicts>,
}

impl Compiled {
    /// The bytes that [`Parser::from_bytes`] loads.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// The parser that the image holds.
    pub fn parser(&self) -> &Parser {
        &self.parser
    }

    /// The parser alone.
    pub fn into_parser(self) -> Parser {
        self.parser
    }

    /// What may be mistakes in the grammar.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// What spoke against the other engine, if the engine was chosen automatically.
    pub fn ruled_out(&self) -> &Diagnostics {
        &self.ruled_out
    }

    /// The number of LR states; none for `ll`.
    pub fn states(&self) -> Option<usize> {
        self.states
    }

    /// The number of LR states left once those that only reduce are folded away; none for `ll`.
    pub fn fused_states(&self) -> Option<usize> {
        self.fused_states
    }

    /// The number of LR conflicts, those that need no warning included; none for `ll`.
    pub fn conflicts(&self) -> Option<Conflicts> {
        self.conflicts
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiled")
            .field("engine", &self.parser.engine())
            .field("warnings", &&self.warnings[..])
            .finish_non_exhaustive()
    }
}

/// Checks a grammar and makes its image.
///
/// ```
/// use xebnf_compiler::{Description, Engine, Notation, Options, Parser, compile};
///
/// let description = Description::from_text("list : NUMBER* ;", Notation::Ebnf)?;
/// let compiled = compile(&description, &Options::new().engine(Engine::Lr))?;
/// assert_eq!(Parser::from_bytes(compiled.image())?.engine(), Engine::Lr);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// All of the grammar's faults, warnings included, if one of them is an error.
pub fn compile(description: &Description, options: &Options) -> Result<Compiled, Diagnostics> {
    let report = |faults| description.report(faults);
    let (analysis, faults) = description.analysis();
    let mut faults = faults.to_vec();
    let assembled =
        analysis.and_then(|analysis| backend::assemble(analysis, options.engine, &mut faults));
    if options.deny_warnings {
        faults.iter_mut().filter(|fault| !fault.is_error()).for_each(deny);
    }
    let Some(assembled) = assembled.filter(|_| !faults.iter().any(Fault::is_error)) else {
        return Err(report(faults));
    };
    let image = xebnf::image::encode(&assembled.image);
    let parser = match image.len() {
        size if size > MAX_BYTES => Err(reading::image_too_large(size, MAX_BYTES)),
        _ => Parser::from_image(assembled.image).map_err(|error| reading::image_refused(&error)),
    };
    match parser {
        Ok(parser) => Ok(Compiled {
            image,
            parser,
            warnings: report(faults),
            ruled_out: report(assembled.ruled_out),
            states: assembled.states,
            fused_states: assembled.fused_states,
            conflicts: assembled.conflicts,
        }),
        Err(fault) => {
            faults.push(fault);
            Err(report(faults))
        }
    }
}

fn deny(warning: &mut Fault) {
    warning.severity = Severity::Error;
    warning.notes.push(("note", "this is a warning, and warnings are denied".into()));
}

/// Makes a parser from a grammar's text in one call, passing over any warnings.
///
/// # Errors
///
/// As [`Description::from_text`] and [`compile`].
pub fn parser_from_text(grammar: &str, notation: Notation) -> Result<Parser, Diagnostics> {
    compile(&Description::from_text(grammar, notation)?, &Options::new()).map(Compiled::into_parser)
}

/// The Rust module for a grammar whose image lies beside it, in the file `image_file`.
///
/// # Errors
///
/// If two of the grammar's names would be the same in Rust.
pub fn generate_rust(
    description: &Description,
    compiled: &Compiled,
    image_file: &str,
    settings: ModuleSettings,
) -> Result<String, Diagnostics> {
    let (analysis, faults) = description.analysis();
    let analysis = analysis.ok_or_else(|| description.report(faults.to_vec()))?;
    let (sources, parser) = (description.sources(), compiled.parser());
    codegen::module(analysis.parts(), sources, parser, image_file, settings).map_err(
        |mut faults| {
            add_uses(&mut faults, &analysis.grammar.instances);
            description.report(faults)
        },
    )
}

#[cfg(all(test, feature = "snapshots"))]
mod tests {
    use super::*;

    #[test]
    fn a_cancelled_description_does_not_compile() {
        for grammar in ["s : ID ;", "s : s ID | ID ;"] {
            let description = Description::from_text(grammar, Notation::Ebnf).unwrap();
            assert!(compile(&description, &Options::new()).is_ok());
            description.cancel();
            let faults = compile(&description, &Options::new()).unwrap_err();
            assert!(faults.iter().any(|fault| fault.message().contains("cancelled")), "{faults}");
        }
    }
}
