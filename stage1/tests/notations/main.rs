//! The notations of other tools and of specifications, and converting from them.

mod coco;
mod convert;
mod files;
mod random;
mod specifications;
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
