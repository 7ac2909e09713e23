//! Runs the passes from resolving to checking, without building any tables.

mod conflicts;
mod manual;
mod random;
mod rules;
mod size;

use crate::description::Description;

use crate::analysis::check;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::ast::{Ast, Term};
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;
use crate::notation::typed;
use crate::{Notation, resolve, scanner};

pub(crate) struct Checked {
    pub resolved: Option<(Grammar, Lexicon)>,
    pub faults: Vec<Fault>,
    pub has_conflict: bool,
}

impl Checked {
    pub fn of(root: &Term) -> Self {
        let mut faults = Vec::new();
        let ast = typed::read(root, &mut faults);
        if !faults.is_empty() {
            return Self { resolved: None, faults, has_conflict: false };
        }
        Self::of_typed(&ast)
    }

    fn of_typed(ast: &Ast) -> Self {
        let mut faults = Vec::new();
        let resolved = resolve::resolve(ast, &mut faults);
        let mut has_conflict = false;
        if let Some((grammar, lexicon)) = &resolved {
            let (sets, shortest) = (Sets::of(grammar), Shortest::of(grammar));
            check::rules(grammar, &sets, &shortest, &mut faults);
            if let Some(scanner) = scanner::build(grammar, lexicon, &mut faults) {
                check::soft(
                    grammar,
                    &sets,
                    &shortest,
                    check::keywords(grammar, &scanner),
                    &mut faults,
                );
            }
            let report = check::ll(grammar, &sets, &shortest);
            faults.extend(report.faults);
            has_conflict = report.has_conflict;
        }
        Self { resolved, faults, has_conflict }
    }

    pub fn codes(&self) -> Vec<&'static str> {
        self.faults.iter().map(|fault| fault.code.name()).collect()
    }
}

pub(crate) fn checked(xebnf: &str) -> Checked {
    Checked::of_typed(Description::from_text(xebnf, Notation::Xebnf).unwrap().ast())
}

pub(crate) fn codes(xebnf: &str) -> Vec<&'static str> {
    checked(xebnf).codes()
}

/// The one fault that a grammar has.
#[track_caller]
pub(crate) fn only(xebnf: &str, code: &str) -> Fault {
    let mut checked = checked(xebnf);
    assert_eq!(checked.codes(), [code], "{xebnf}");
    checked.faults.remove(0)
}

/// The texts that `fault` points at.
pub(crate) fn places<'t>(xebnf: &'t str, fault: &Fault) -> Vec<&'t str> {
    fault.places.iter().map(|(span, _)| &xebnf[span.start as usize..span.end as usize]).collect()
}

fn note<'f>(fault: &'f Fault, title: &str) -> &'f str {
    &fault.notes.iter().find(|note| note.0 == title).unwrap().1
}

pub(crate) fn list(head: &str, items: impl Into<Vec<Term>>) -> Term {
    Term::new_list(head, items.into(), Span::default())
}

pub(crate) fn leaf(head: &str, text: impl Into<String>) -> Term {
    Term::new_leaf(head, text, Span::default())
}
