//! Prints a description in one of our two notations.
//!
//! What the target has no words for is first said in others: `borrowed` rewrites what only other
//! notations have, with `patterns` and `operators`, and `groups` writes out any-order groups for EBNF. The result is compiled
//! beside the original, so a grammar that ran is never turned into one that doesn't.

mod borrowed;
mod build;
mod catalogue;
mod groups;
mod operators;
mod patterns;
mod present;
mod print;
mod spelling;
pub(crate) mod words;
mod wrap;

use xebnf::Engine;
use xebnf::image::Image;
use xebnf_compiler::internals::ast::{Ast, Declaration, Flag, Item, Word};
use xebnf_compiler::internals::names::Names;
use xebnf_compiler::internals::source::Span;
use xebnf_compiler::internals::{Analysis, Fault, assemble, out_of_bounds};
use xebnf_compiler::{Code, Conflicts, Description, Diagnostics, Notation};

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

/// The grammar's text, laid out by the formatter.
///
/// # Errors
///
/// `unsupported` where the target can't keep the language and the trees, and `limit`.
pub fn convert(description: &Description, target: Target) -> Result<String, Diagnostics> {
    let mut faults = [description.malformed(), &out_of_bounds(description.ast())].concat();
    let text = faults
        .is_empty()
        .then(|| text(description, target, &mut faults).map_err(|fault| faults.push(*fault)).ok());
    let text = text.flatten().filter(|_| faults.is_empty());
    text.ok_or_else(|| description.report(faults))
}

fn text(
    description: &Description,
    target: Target,
    faults: &mut Vec<Fault>,
) -> Result<String, Box<Fault>> {
    let mut draft = Draft::new(description.ast().items.clone());
    target.engine.into_iter().for_each(|engine| draft.fix_engine(engine));
    spelling::rewrite(&mut draft, description);
    let original = Trial::of(draft.items.clone());
    patterns::rewrite(&mut draft, faults);
    operators::write_out(&mut draft);
    borrowed::rewrite(&mut draft, &original);
    draft.items.retain(|item| {
        !matches!(
            item.declaration,
            Declaration::Flag(Flag::GlrIfNeeded | Flag::Spelt | Flag::SoftBlanks)
        )
    });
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
    let text = print::grammar(&draft.items, target.xebnf, description);
    let notation = if target.xebnf { Notation::Xebnf } else { Notation::Ebnf };
    match Description::from_text(&text, notation) {
        Err(errors) if faults.is_empty() => Err(catalogue::unwritable(&errors[0]).into()),
        _ => Ok(crate::format::grammar(notation, &text).unwrap_or(text)),
    }
}

/// A description on its way.
struct Draft {
    items: Vec<Item>,
    names: Names,
    /// Where the trees could not be kept.
    losses: Vec<Fault>,
}

impl Draft {
    fn new(items: Vec<Item>) -> Self {
        let written: Vec<_> = items.iter().flat_map(build::names).collect();
        Self { names: Names::new(written.iter().map(String::as_str)), items, losses: Vec::new() }
    }

    fn fix_engine(&mut self, engine: Engine) {
        self.items.retain(|item| !matches!(item.declaration, Declaration::Engine(_)));
        self.items
            .insert(0, Item::new(Declaration::Engine(Word::new(engine.name(), Span::default()))));
    }

    /// Removes the items of which `names` gives some, and returns those.
    fn take(&mut self, names: fn(&Declaration) -> Option<&Vec<Word>>) -> Vec<Word> {
        let taken = self.items.extract_if(.., |item| names(&item.declaration).is_some());
        taken.flat_map(|item| names(&item.declaration).cloned()).flatten().collect()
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
    fn of(items: Vec<Item>) -> Self {
        let mut faults = Vec::new();
        let analysis = Analysis::of(&Ast { items, ..Ast::default() }, &mut faults);
        let assembled = analysis.and_then(|analysis| assemble(&analysis, None, &mut faults));
        let conflicts = assembled.as_ref().and_then(|assembled| assembled.conflicts);
        let (image, contested) = assembled.map(|done| (done.image, done.contested)).unzip();
        let engine = image.as_ref().map(|image| image.engine);
        Self { engine, conflicts, contested: contested.unwrap_or_default(), image, faults }
    }

    fn has(&self, code: Code) -> bool {
        self.faults.iter().any(|fault| fault.code == code)
    }
}
