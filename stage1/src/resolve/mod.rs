//! Turns a description into a grammar and a lexicon.
//!
//! Takes any typed description. Afterwards every name is an index, only reachable rules are left, and the
//! grammar is within its limits. A fault of a name leaves the grammar usable, so that later passes
//! can report theirs in the same run: an undefined name stands for a token that never comes.

mod bounds;
pub mod climbing;
mod endless;
mod instances;
mod reach;
mod rules;
mod settings;
#[cfg(test)]
mod tests;
mod tokens;

use xebnf::image::{MAX_INSERTIONS, ModeId, RuleId, TokenId};

use crate::ast::{self, Ast, Declaration, Flag, Item, MAIN_MODE, Pattern, Symbol, Word};
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::source::Span;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::{description, instances::add_uses, names};
use crate::diagnostic::{Code, Fault};
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;
pub use bounds::out_of_bounds;

const MAIN: ModeId = ModeId(0);

/// Gives nothing if the description is past a limit, or has no rule to start with.
pub fn resolve(ast: &Ast, faults: &mut Vec<Fault>) -> Option<(Grammar, Lexicon)> {
    let mut out_of_bounds = out_of_bounds(ast);
    let is_in_bounds = out_of_bounds.is_empty();
    faults.append(&mut out_of_bounds);
    let (ast, mut instances) = instances::expand(ast, faults)?;
    let ast = climbing::expand(ast, &mut instances, faults)?;
    let mut resolver = Resolver::new(&ast, faults);
    resolver.grammar.instances.clone_from(&instances);
    let resolved = resolve_expanded(resolver, &ast, is_in_bounds);
    add_uses(faults, &instances);
    resolved
}

fn resolve_expanded<'d>(
    mut resolver: Resolver<'d>,
    ast: &Ast,
    is_in_bounds: bool,
) -> Option<(Grammar, Lexicon)> {
    resolver.declare_names();
    if resolver.first_rule().is_none() {
        resolver.faults.push(description::no_rule(Span::default()));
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
    resolver.report_unused_modes(ast);
    resolver.add_default_space();
    if !is_in_bounds || !resolver.size_fits() {
        return None;
    }
    resolver.lower_rules();
    let usable = resolver.ids_fit() && !resolver.grammar.starts.is_empty();
    usable.then_some((resolver.grammar, resolver.lexicon))
}

#[derive(Default)]
struct Tables<'d> {
    /// Rules and tokens share one set of names.
    meanings: Map<&'d str, (Meaning, Span)>,
    /// The names that the grammar declares, in the order written. `meanings` gains others.
    declared: Vec<&'d str>,
    literals: Map<String, TokenId>,
    modes: Map<&'d str, ModeId>,
    fragments: Set<&'d str>,
    /// The literals that unreachable rules name.
    stranded: Set<String>,
    /// Undefined names that have been reported.
    undefined: Set<&'d str>,
}

struct Resolver<'d> {
    faults: &'d mut Vec<Fault>,
    /// Every rule and declaration, with the mode that it stands in.
    items: Vec<(ModeId, &'d Item)>,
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
    written: &'d ast::Rule,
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
    fn new(ast: &'d Ast, faults: &'d mut Vec<Fault>) -> Self {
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
        resolver.open_mode(MAIN_MODE);
        for item in &ast.items {
            if let Declaration::Mode { name, .. } = &item.declaration {
                resolver.open_mode(&name.text);
            }
        }
        resolver.items =
            ast.flattened().map(|(mode, item)| (resolver.names.modes[mode], item)).collect();
        resolver.lexicon.ignore_case = resolver.has(Flag::IgnoreCase);
        resolver.grammar.lenient = resolver.has(Flag::Lenient);
        resolver.grammar.glr_if_needed = resolver.has(Flag::GlrIfNeeded);
        resolver.grammar.is_spelt = resolver.has(Flag::Spelt);
        resolver.lexicon.soft_blanks = resolver.has(Flag::SoftBlanks);
        resolver
    }

    /// In the order written.
    fn declarations(&self) -> impl Iterator<Item = &'d Declaration> + use<'d> {
        self.items.clone().into_iter().map(|(_, item)| &item.declaration)
    }

    /// The start, unless `%start` names others.
    fn first_rule(&self) -> Option<usize> {
        self.definitions.iter().position(|rule| rule.written.parameters.is_empty())
    }

    /// A rule's name as it is written, without the arguments of an instance.
    fn written_name(&self, rule: &'d ast::Rule) -> &'d str {
        let instance = (rule.name.span.instance as usize).checked_sub(1);
        &rule.name.text
            [..instance.map_or(rule.name.text.len(), |it| self.grammar.instances[it].rule.len())]
    }

    /// The ids of a reachable rule, or of its instances.
    fn ids(&self, definition: usize) -> Vec<RuleId> {
        let written = self.definitions[definition].written;
        if written.parameters.is_empty() && !written.climbs() {
            return Vec::from_iter(self.definitions[definition].id);
        }
        let instances = self
            .definitions
            .iter()
            .filter(|rule| self.written_name(rule.written) == written.name.text);
        instances.filter_map(|rule| rule.id).collect()
    }

    /// Whether a symbol is `EOF`, and the grammar has given that name no meaning.
    fn is_end(&self, symbol: &Symbol) -> bool {
        symbol.name() == Some(ast::END) && self.meaning(symbol).is_none()
    }

    fn has(&self, flag: Flag) -> bool {
        self.declarations()
            .any(|declaration| matches!(declaration, Declaration::Flag(own) if *own == flag))
    }

    fn meaning(&self, symbol: &Symbol) -> Option<Meaning> {
        match symbol {
            Symbol::Literal(literal) => self.literal(&literal.text).map(Meaning::Token),
            Symbol::Name(name) => self.named(name),
        }
    }

    fn named(&self, name: &Word) -> Option<Meaning> {
        self.names.meanings.get(&*name.text).map(|&(meaning, _)| meaning)
    }

    /// Gives `name` its meaning, and says whether it had none before.
    fn define(&mut self, name: &'d Word, meaning: Meaning) -> bool {
        if let Some(&(earlier, span)) = self.names.meanings.get(&*name.text) {
            let fault = match (earlier, meaning) {
                (Meaning::Rule(_), Meaning::Rule(_)) => names::duplicate_rule,
                (Meaning::Token(_), Meaning::Token(_)) => names::duplicate_token,
                _ => names::rule_and_token,
            };
            self.faults.push(fault(&name.text, name.span, span));
            return false;
        }
        self.names.meanings.insert(&*name.text, (meaning, name.span));
        self.names.declared.push(&*name.text);
        true
    }

    fn ids_fit(&mut self) -> bool {
        let span = Span::default();
        const MOST: usize = u16::MAX as usize;
        let mut excesses = Vec::new();
        let past = self.grammar.tokens.get(MOST).map_or(span, |token| token.span);
        for (what, count, span) in [
            ("tokens", self.grammar.tokens.len(), past),
            ("labels", self.grammar.labels.len(), span),
            ("chains of actions", self.lexicon.chains.len(), span),
            ("modes", self.lexicon.modes.len(), span),
        ] {
            if count > MOST {
                excesses.push(description::too_many(what, count, MOST, span));
            }
        }
        if let Some(past) = self.grammar.insertions.get(MAX_INSERTIONS) {
            let (count, span) = (self.grammar.insertions.len(), self.grammar[past.token].span);
            excesses.push(description::too_many("inserted tokens", count, MAX_INSERTIONS, span));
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
