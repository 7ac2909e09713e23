//! Prints a description in one of our two notations.
//!
//! What the target has no words for is first said in others: [`borrowed`] rewrites what only other
//! notations have, and [`groups`] writes out any-order groups for EBNF. The result is compiled
//! beside the original, so a grammar that ran is never turned into one that doesn't.

mod borrowed;
mod groups;
mod present;
mod print;
mod wrap;

use xebnf::Engine;
use xebnf::image::Image;

use crate::backend;
use crate::description::{Description, Term};
use crate::diagnostic::catalogue::convert as catalogue;
use crate::diagnostic::{Code, Diagnostics, Fault};
use crate::lr::Conflicts;
use crate::notation::Notation;
use crate::notation::foreign::names::Names;
use crate::resolve;
use crate::source::Span;

/// What to convert a grammar to.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// XEBNF, or else EBNF.
    pub xebnf: bool,
    /// Trees may change.
    pub loose: bool,
    /// Fixes the engine, whatever the grammar says.
    pub engine: Option<Engine>,
}

/// The grammar's text, with a line for each declaration and for each alternative of a long rule.
///
/// # Errors
///
/// `unsupported` where the target can't keep the language and the trees, and `limit`.
pub fn convert(description: &Description, target: Target) -> Result<String, Diagnostics> {
    let mut faults = Vec::new();
    let text = resolve::is_sound(&description.root, &mut faults)
        .then(|| text(description, target, &mut faults).map_err(|fault| faults.push(*fault)).ok());
    let text = text.flatten().filter(|_| faults.is_empty());
    text.ok_or_else(|| Diagnostics::new(faults, &description.sources))
}

fn text(
    description: &Description,
    target: Target,
    faults: &mut Vec<Fault>,
) -> Result<String, Box<Fault>> {
    let mut draft = Draft::new(description.root.items().to_vec());
    target.engine.into_iter().for_each(|engine| draft.fix_engine(engine));
    let original = Trial::of(draft.items.clone());
    borrowed::rewrite(&mut draft, &original);
    if !target.xebnf {
        groups::write_out(&mut draft, &original)?;
    }
    let mut result = Trial::of(draft.items.clone());
    if let Some(engine) = original.engine.filter(|&engine| result.engine != Some(engine)) {
        // Each engine settles conflicts in its own way.
        draft.fix_engine(engine);
        result = Trial::of(draft.items.clone());
    }
    if !target.loose {
        faults.append(&mut draft.losses);
    }
    if let (Some(_), Some(error), true) =
        (original.engine, result.faults.iter().find(|fault| fault.is_error()), faults.is_empty())
    {
        return Err(catalogue::would_not_compile(error).into());
    }
    let text = print::grammar(&draft.items, target.xebnf, &description.sources);
    let notation = if target.xebnf { Notation::Xebnf } else { Notation::Ebnf };
    match Description::from_text(&text, notation) {
        Err(errors) if faults.is_empty() => Err(catalogue::unwritable(&errors[0]).into()),
        _ => Ok(text),
    }
}

/// A description on its way.
struct Draft {
    items: Vec<Term>,
    names: Names,
    /// Where the trees could not be kept.
    losses: Vec<Fault>,
}

impl Draft {
    fn new(items: Vec<Term>) -> Self {
        let names = Names::new(terms(&items).filter_map(|term| term.leaf("Id")));
        Self { items, names, losses: Vec::new() }
    }

    fn fix_engine(&mut self, engine: Engine) {
        self.items.retain(|item| !item.is("Engine"));
        self.items.insert(0, declaration("Engine", engine.name()));
    }

    /// Removes the items with this head, and gives their operands.
    fn take(&mut self, head: &str) -> Vec<Term> {
        let taken = self.items.extract_if(.., |item| item.is(head));
        taken.flat_map(|item| item.items().to_vec()).collect()
    }
}

/// What compiling some items gives.
struct Trial {
    /// None if there is an error.
    engine: Option<Engine>,
    conflicts: Option<Conflicts>,
    /// The rules that can end in a conflict.
    contested: Vec<String>,
    image: Option<Image>,
    faults: Vec<Fault>,
}

impl Trial {
    fn of(items: Vec<Term>) -> Self {
        let (root, mut faults) = (Term::new_list("Parser", items, Span::default()), Vec::new());
        let assembled = backend::assemble(&root, None, &mut faults);
        let conflicts = assembled.as_ref().and_then(|assembled| assembled.conflicts);
        let (image, contested) = assembled.map(|done| (done.image, done.contested)).unzip();
        let engine = image.as_ref().map(|image| image.engine);
        Self { engine, conflicts, contested: contested.unwrap_or_default(), image, faults }
    }

    fn has(&self, code: Code) -> bool {
        self.faults.iter().any(|fault| fault.code == code)
    }
}

fn declaration(head: &str, word: &str) -> Term {
    Term::new_list(head, vec![Term::new_leaf("Id", word, Span::default())], Span::default())
}

/// `roots` and every term in them, each before its parts.
fn terms(roots: &[Term]) -> impl Iterator<Item = &Term> {
    let mut work: Vec<_> = roots.iter().rev().collect();
    std::iter::from_fn(move || work.pop().inspect(|term| work.extend(term.items().iter().rev())))
}

/// The name and the body of a rule.
fn rule(item: &Term) -> Option<(&str, &Term)> {
    match item.items() {
        [name, body] if item.is("Rule") => Some((name.leaf("Id")?, body)),
        _ => None,
    }
}

fn is_empty(body: &Term) -> bool {
    body.is("Seq") && body.items().is_empty()
}

/// One flat sequence of `parts`.
fn sequence(parts: impl IntoIterator<Item = Term>, span: Span) -> Term {
    let flat = |part: Term| if part.is("Seq") { part.items().to_vec() } else { vec![part] };
    Term::joined("Seq", parts.into_iter().flat_map(flat).collect(), span)
}
