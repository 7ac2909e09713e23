//! Turns a description into a grammar and a lexicon.
//!
//! Takes any term. Afterwards every name is an index, only reachable rules are left, and the
//! grammar is within its limits. A fault of a name leaves the grammar usable, so that later passes
//! can report theirs in the same run: an undefined name stands for a token that never comes.

mod endless;
mod form;
mod reach;
mod rules;
mod settings;
#[cfg(test)]
mod tests;
mod tokens;

use xebnf::image::{ModeId, RuleId, TokenId};

use crate::description::Term;
use crate::diagnostic::catalogue::{description, names};
use crate::diagnostic::{Code, Fault};
use crate::grammar::Grammar;
use crate::interner::Interner;
use crate::map::Map;
use crate::scanner::lexicon::{Lexicon, Pattern};
use crate::source::Span;
use crate::suggest::Suggester;
#[cfg(feature = "workbench")]
pub(crate) use {
    form::{alternatives, bounds, marked},
    tokens::{NEVER, is_implicit},
};

const MAIN: ModeId = ModeId(0);

/// Gives nothing if the description is malformed, is past a limit, or has no rule to start with.
pub(crate) fn resolve(root: &Term, faults: &mut Vec<Fault>) -> Option<(Grammar, Lexicon)> {
    let form = form::check(root, faults);
    if form == form::Verdict::Malformed {
        return None;
    }
    let mut resolver = Resolver::new(root, faults);
    resolver.declare_names();
    if resolver.definitions.is_empty() {
        resolver.faults.push(description::no_rule(root.span));
        return None;
    }
    resolver.fill_modes();
    resolver.set_engine();
    resolver.leave_out_endless();
    resolver.reach_rules();
    resolver.apply_settings();
    resolver.report_endless();
    resolver.name_kinds();
    resolver.report_unused();
    resolver.report_unused_modes(root);
    resolver.add_default_space();
    if form == form::Verdict::OutOfBounds || !resolver.size_fits() {
        return None;
    }
    resolver.lower_rules();
    let usable = resolver.ids_fit(root.span) && !resolver.grammar.starts.is_empty();
    usable.then_some((resolver.grammar, resolver.lexicon))
}

/// Whether `root` has the form of a description and keeps to its limits.
#[cfg(feature = "workbench")]
pub(crate) fn is_sound(root: &Term, faults: &mut Vec<Fault>) -> bool {
    form::check(root, faults) == form::Verdict::Sound
}

#[derive(Default)]
struct Tables<'d> {
    /// Rules and tokens share one set of names.
    meanings: Map<&'d str, (Meaning, Span)>,
    /// The names that the grammar declares, in the order written. `meanings` gains others.
    declared: Vec<&'d str>,
    literals: Map<String, TokenId>,
    modes: Map<&'d str, ModeId>,
    fragments: Interner<&'d str>,
    /// The literals that unreachable rules name.
    stranded: Interner<String>,
    /// Undefined names that have been reported.
    undefined: Interner<&'d str>,
}

struct Resolver<'d> {
    faults: &'d mut Vec<Fault>,
    /// Every rule and declaration, with the mode that it stands in.
    items: Vec<(ModeId, &'d Term)>,
    names: Tables<'d>,
    /// Every rule as written, reachable or not.
    definitions: Vec<Definition<'d>>,
    /// Indexed by [`TokenId`].
    origins: Vec<Origin>,
    /// Where a token was put in a mode.
    placed: Map<(ModeId, TokenId), Span>,
    precedences: settings::Precedences,
    suggester: Suggester,
    grammar: Grammar,
    lexicon: Lexicon,
}

#[derive(Clone, Copy)]
enum Meaning {
    /// An entry of [`Resolver::definitions`].
    Rule(usize),
    Token(TokenId),
}

struct Definition<'d> {
    name: &'d Term,
    body: &'d Term,
    /// The indices of the alternatives that are left out, since they never end. Sorted.
    left_out: Vec<usize>,
    /// The ranks that `Order` gives its first alternatives.
    ranks: Vec<u32>,
    /// Set if it is reachable.
    id: Option<RuleId>,
    usage: Usage,
    /// An `%allow unreachable-rule` is narrowed to it.
    may_be_unreachable: bool,
}

struct Origin {
    pattern: Option<Pattern>,
    /// A literal or a predefined token: `main` has it once a rule uses it.
    implicit: bool,
    usage: Usage,
}

/// How near a rule or token comes to being used, in rising order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    Unused,
    /// Only unreachable rules name it.
    Stranded,
    /// It would be used if an error were mended, so a warning would only be an echo.
    Excused,
    Used,
}

impl<'d> Resolver<'d> {
    fn new(root: &'d Term, faults: &'d mut Vec<Fault>) -> Self {
        let mut resolver = Self {
            faults,
            items: Vec::new(),
            names: Tables::default(),
            definitions: Vec::new(),
            origins: Vec::new(),
            placed: Map::default(),
            precedences: settings::Precedences::default(),
            suggester: Suggester::default(),
            grammar: Grammar::default(),
            lexicon: Lexicon::default(),
        };
        resolver.open_mode("main");
        for item in root.items() {
            if item.is("Mode") {
                let mode = resolver.open_mode(text(&item.items()[0]));
                resolver.items.extend(item.items()[1..].iter().map(|inner| (mode, inner)));
            } else {
                resolver.items.push((MAIN, item));
            }
        }
        resolver.lexicon.ignore_case = !resolver.all("IgnoreCase").is_empty();
        resolver.grammar.lenient = !resolver.all("Lenient").is_empty();
        resolver
    }

    /// The items with this head, in the order written.
    fn all(&self, head: &str) -> Vec<&'d Term> {
        self.items.iter().map(|&(_, item)| item).filter(|item| item.is(head)).collect()
    }

    fn meaning(&self, symbol: &Term) -> Option<Meaning> {
        match symbol.leaf("Lit") {
            Some(literal) => self.literal(literal).map(Meaning::Token),
            None => self.names.meanings.get(text(symbol)).map(|&(meaning, _)| meaning),
        }
    }

    /// Gives `name` its meaning, and says whether it had none before.
    fn define(&mut self, name: &'d Term, meaning: Meaning) -> bool {
        if let Some(&(earlier, span)) = self.names.meanings.get(text(name)) {
            let fault = match (earlier, meaning) {
                (Meaning::Rule(_), Meaning::Rule(_)) => names::duplicate_rule,
                (Meaning::Token(_), Meaning::Token(_)) => names::duplicate_token,
                _ => names::rule_and_token,
            };
            self.faults.push(fault(text(name), name.span, span));
            return false;
        }
        self.names.meanings.insert(text(name), (meaning, name.span));
        self.names.declared.push(text(name));
        true
    }

    fn ids_fit(&mut self, span: Span) -> bool {
        const MOST: usize = u16::MAX as usize;
        let mut excesses = Vec::new();
        let past = self.grammar.tokens.get(MOST).map_or(span, |token| token.span);
        for (what, count, span) in [
            ("tokens", self.grammar.tokens.len(), past),
            ("labels", self.grammar.labels.len(), span),
            ("modes", self.lexicon.modes.len(), span),
        ] {
            if count > MOST {
                excesses.push(description::too_many(what, count, MOST, span));
            }
        }
        if excesses.is_empty() {
            return true;
        }
        // Ids have wrapped, so what else was found may be untrue. An undefined name is not, and may
        // be all that is wrong, since it counts as a token.
        self.faults.retain(|fault| fault.code == Code::UndefinedName);
        if self.faults.is_empty() {
            *self.faults = excesses;
        }
        false
    }
}

/// The text of a `NAME` or a `LIT`.
fn text(symbol: &Term) -> &str {
    symbol.items().first().and_then(Term::text).unwrap_or_default()
}

/// A `NAME` or a `LIT` as a token's kind is written.
fn spelling(symbol: &Term) -> String {
    symbol.leaf("Lit").map_or_else(|| text(symbol).to_owned(), xebnf::image::quoted)
}
