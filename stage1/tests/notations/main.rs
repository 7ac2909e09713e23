//! The notations of other tools and of specifications, and converting from them.

mod antlr;
mod climbing;
mod coco;
mod convert;
mod files;
mod lex;
mod random;
mod specifications;
mod spelt;
mod yacc;

use xebnf_compiler::{Compiled, Description, Diagnostics, Engine, Notation, Options, compile};
use xebnf_workbench::convert::{Target, convert};

/// A grammar's text and its notation.
#[derive(Clone, Copy)]
struct Grammar<'t>(&'t str, Notation);

impl Grammar<'_> {
    fn under(self, engine: Option<Engine>) -> Result<Compiled, Diagnostics> {
        compile(&Description::from_text(self.0, self.1)?, &Options::new().engine(engine))
    }

    #[track_caller]
    fn compiled(self) -> Compiled {
        self.under(None).unwrap()
    }

    #[track_caller]
    fn tree(self, input: &str) -> String {
        self.compiled().parser().parse(input).into_result().unwrap().to_sexp()
    }

    #[track_caller]
    fn judges(self, accepted: &[&str], rejected: &[&str]) {
        let parser = self.compiled().into_parser();
        for input in accepted {
            assert_eq!(
                parser.parse(input).errors().first().map(|e| e.message()),
                None,
                "{input:?}"
            );
        }
        for input in rejected {
            assert!(!parser.parse(input).errors().is_empty(), "{input:?} is accepted");
        }
    }

    /// Each diagnostic as `line:column code`.
    fn faults(self) -> Vec<String> {
        listed(&self.under(None).map_or_else(|errors| errors, |done| done.warnings().clone()))
    }

    fn convert(self, xebnf: bool, loose: bool) -> Result<String, Diagnostics> {
        let description = Description::from_text(self.0, self.1)?;
        convert(&description, Target { xebnf, loose, engine: None })
    }

    /// As EBNF, on one line.
    #[track_caller]
    fn ours(self) -> String {
        self.convert(false, false).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

fn listed(diagnostics: &Diagnostics) -> Vec<String> {
    diagnostics.iter().map(|d| format!("{}:{} {}", d.line(), d.column(), d.code())).collect()
}

/// Compiles the first of some files, each given with its name.
fn compile_files(files: &[(&str, &str)], scanner: Option<&str>) -> Result<Compiled, Diagnostics> {
    let provider = |path: &std::path::Path| {
        let found = files.iter().find(|file| path.ends_with(file.0));
        found.map(|file| file.1.into()).ok_or(std::io::ErrorKind::NotFound.into())
    };
    let description =
        Description::partial(files[0].0.as_ref(), None, scanner.map(AsRef::as_ref), &provider);
    compile(&description.whole()?, &Options::new())
}

/// A text's tree, or `!` if it has an error. Its leaves must make up the text, and a stream must agree.
#[track_caller]
fn outcome(compiled: &Compiled, text: &str) -> String {
    let tree = compiled.parser().parse(text);
    assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), text);
    let count =
        compiled.parser().reduce(xebnf::Source::stream(Trickle(text.as_bytes())), |_, children| {
            Ok(children.count())
        });
    assert_eq!(count.is_ok(), tree.errors().is_empty(), "{text:?}");
    if !tree.errors().is_empty() {
        return "!".into();
    }
    assert!(tree.leaves().all(|leaf| leaf.name() != "INVALID"), "{text:?}");
    tree.to_sexp()
}

/// Gives a byte at a time.
struct Trickle<'t>(&'t [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = buffer.len().min(1);
        self.0.read(&mut buffer[..count])
    }
}

/// Every text of up to `most` of these pieces.
fn texts(pieces: &[&str], most: usize) -> Vec<String> {
    let longer = |shorter: &Vec<String>| {
        Some(
            shorter
                .iter()
                .flat_map(|text| pieces.iter().map(move |piece| format!("{text}{piece}")))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(most + 1).flatten().collect()
}
