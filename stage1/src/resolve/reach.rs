//! Checks the names that rules use, and finds the rules and tokens that a start leads to.

use xebnf::image::{ModeId, RuleId, TokenId, TokenRole};

use super::{Definition, MAIN, Meaning, Resolver, Usage};
use crate::ast::{Declaration, Expr, Symbol, Syntax, Word, predefined_names};
use crate::base::collections::Map;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::{instances, names};
use crate::grammar::Rule;

/// A name or a literal in a rule's body.
struct Use<'d> {
    symbol: &'d Symbol,
    /// What it meant before any implicit token was made.
    meaning: Option<Meaning>,
    /// It is neither inside a count of zero nor in an alternative that is left out.
    live: bool,
    /// It stands in a `%not`.
    is_tested: bool,
}

impl<'d> Resolver<'d> {
    pub(super) fn reach_rules(&mut self) {
        let mut uses = Vec::with_capacity(self.definitions.len());
        for definition in &self.definitions {
            let mut found = Vec::new();
            for (index, alternative) in definition.written.alternatives.iter().enumerate() {
                let live = definition.left_out.binary_search(&index).is_err();
                self.collect(&alternative.body, live, &mut found);
            }
            uses.push(found);
        }
        let starts = self.starts();
        for symbol in uses.iter().flatten() {
            self.check_use(symbol);
        }
        for &(start, _) in &starts {
            self.definitions[start].usage = Usage::Used;
        }
        if starts.is_empty() {
            self.definitions.iter_mut().for_each(|rule| rule.usage = Usage::Excused);
        }
        self.spread(Usage::Used, &uses);
        self.spread(Usage::Excused, &uses);
        for (index, uses) in uses.iter().enumerate() {
            self.keep(index, uses);
        }
        self.excuse_templates();
        self.excuse_tokens();
        let kept = |(start, mode): (usize, ModeId)| Some((self.definitions[start].id?, mode));
        self.grammar.starts = starts.into_iter().filter_map(kept).collect();
    }

    fn collect(&self, expr: &'d Expr, live: bool, found: &mut Vec<Use<'d>>) {
        for symbol in expr.symbols().iter().filter(|symbol| !self.is_end(symbol)) {
            found.push(Use {
                symbol,
                meaning: self.meaning(symbol),
                live,
                is_tested: expr.as_symbol().is_none(),
            });
        }
        let live = live && !matches!(expr.syntax, Syntax::Count { least: 0, most: Some(0), .. });
        expr.parts().iter().for_each(|part| self.collect(part, live, found));
    }

    /// Each rule that `%start` names, with its mode.
    pub(super) fn written_starts(&self) -> Vec<&'d (Word, Option<Word>)> {
        let starts = |declaration: &'d Declaration| {
            if let Declaration::Start(starts) = declaration { &starts[..] } else { &[] }
        };
        self.declarations().flat_map(starts).collect()
    }

    fn starts(&mut self) -> Vec<(usize, ModeId)> {
        let written = self.written_starts();
        let mut starts = Vec::from_iter(
            self.first_rule().filter(|_| written.is_empty()).map(|rule| (rule, MAIN)),
        );
        let mut seen = Map::default();
        for (name, mode) in written {
            let mode = mode.as_ref().and_then(|mode| self.mode(mode)).unwrap_or(MAIN);
            let Some(rule) = self.definition(name) else { continue };
            self.require_plain(rule, name);
            match seen.insert(rule, name.span) {
                Some(earlier) => {
                    let what = format!("the start `{}`", &name.text);
                    self.faults.push(names::said_twice(&what, name.span, earlier));
                }
                None => starts.push((rule, mode)),
            }
        }
        starts
    }

    fn check_use(&mut self, &Use { symbol, meaning, is_tested, .. }: &Use<'d>) {
        match meaning {
            Some(Meaning::Rule(_)) if is_tested => _ = self.token(symbol),
            Some(Meaning::Rule(rule)) => self.require_plain(rule, symbol.word()),
            None if !symbol.is_implicit() => self.report_undefined(symbol.word()),
            Some(Meaning::Token(token)) if self.grammar[token].info.role == TokenRole::Trivia => {
                let declared = self.grammar[token].span;
                self.faults.push(names::trivia_in_rule(
                    &symbol.word().text,
                    symbol.span(),
                    declared,
                ));
            }
            _ => {}
        }
    }

    /// Reports a rule that is named without the arguments that it needs.
    fn require_plain(&mut self, rule: usize, used: &Word) {
        let written = self.definitions[rule].written;
        if let count @ 1.. = written.parameters.len() {
            self.faults.push(instances::wrong_arguments(
                &used.text,
                0,
                used.span,
                Some((count, written.name.span)),
            ));
        }
    }

    /// A rule with parameters is used through its instances, and those need no warning of their own.
    fn excuse_templates(&mut self) {
        for index in 0..self.definitions.len() {
            let Definition { written, usage, .. } = self.definitions[index];
            if written.name.span.instance > 0 {
                self.definitions[index].may_be_unreachable = true;
                let template = self.names.meanings[self.written_name(written)].0;
                self.raise(template, usage.min(Usage::Excused));
            }
        }
    }

    /// `%any` uses every token.
    fn excuse_tokens(&mut self) {
        let reached = self.definitions.iter().filter(|rule| rule.usage == Usage::Used);
        let mut exprs = reached
            .flat_map(|rule| &rule.written.alternatives)
            .flat_map(|one| one.body.descendants());
        if exprs.any(|expr| matches!(expr.syntax, Syntax::AnyToken)) {
            self.origins
                .iter_mut()
                .for_each(|origin| origin.usage = origin.usage.max(Usage::Excused));
        }
    }

    /// Raises to `usage` the rules that those with `usage` lead to.
    fn spread(&mut self, usage: Usage, uses: &[Vec<Use<'d>>]) {
        let mut work: Vec<_> =
            (0..uses.len()).filter(|&rule| self.definitions[rule].usage == usage).collect();
        while let Some(rule) = work.pop() {
            for named in &uses[rule] {
                if let (Some(Meaning::Rule(next)), true) = (named.meaning, named.live)
                    && self.definitions[next].usage < usage
                {
                    self.definitions[next].usage = usage;
                    work.push(next);
                }
            }
        }
    }

    /// Adds a reachable rule, as yet without its body, and its tokens to the grammar.
    fn keep(&mut self, index: usize, uses: &[Use<'d>]) {
        let name = self.written_name(self.definitions[index].written);
        let definition = &mut self.definitions[index];
        let usage = definition.usage;
        if usage == Usage::Used {
            definition.id = Some(RuleId::new(self.grammar.rules.len()));
            self.grammar.rules.push(Rule {
                name: name.to_owned(),
                span: definition.written.name.span,
                display: None,
                hidden: name.starts_with('_'),
                opaque: false,
                climbs: definition.written.climbs(),
                alternatives: Vec::new(),
            });
        }
        for &Use { symbol, meaning, live, .. } in uses {
            match (meaning.or_else(|| self.meaning(symbol)), live && usage == Usage::Used) {
                (Some(Meaning::Rule(_)), _) => {}
                (Some(Meaning::Token(token)), true) => self.use_token(token, symbol.span()),
                (Some(token), false) => {
                    self.raise(token, usage.clamp(Usage::Stranded, Usage::Excused));
                }
                (None, true) => {
                    let token = self.add_implicit(symbol);
                    self.use_token(token, symbol.span());
                }
                (None, false) if symbol.name().is_none() => {
                    self.names.stranded.insert(self.key(&symbol.word().text));
                }
                (None, false) => {}
            }
        }
    }

    pub(super) fn raise(&mut self, meaning: Meaning, usage: Usage) {
        let present = match meaning {
            Meaning::Rule(rule) => &mut self.definitions[rule].usage,
            Meaning::Token(token) => &mut self.origins[token.index()].usage,
        };
        *present = usage.max(*present);
    }

    /// The rule or token that `name` may have been meant for, which then counts as excused.
    pub(super) fn nearest(&mut self, name: &str) -> Option<&'d str> {
        let predefined = predefined_names().map(|name| -> &'d str { name });
        let candidates = self.names.declared.iter().copied().chain(predefined);
        let nearest = self.suggester.nearest(name, candidates)?;
        if let Some(&(meaning, _)) = self.names.meanings.get(nearest) {
            self.raise(meaning, Usage::Excused);
        }
        Some(nearest)
    }

    pub(super) fn report_undefined(&mut self, name: &'d Word) {
        if !self.names.undefined.insert(&*name.text) {
            return;
        }
        let fault = if self.names.fragments.contains(&*name.text) {
            names::fragment_in_rule(&name.text, name.span)
        } else {
            names::undefined(&name.text, name.span, self.nearest(&name.text))
        };
        self.faults.push(fault);
    }

    /// The definition of the rule that a declaration names.
    pub(super) fn definition(&mut self, name: &'d Word) -> Option<usize> {
        match self.named(name) {
            Some(Meaning::Rule(rule)) => return Some(rule),
            _ if self.names.undefined.contains(&*name.text) => {}
            None if predefined_names().all(|known| known != name.text) => {
                self.report_undefined(name)
            }
            _ => self.faults.push(names::wrong_sort(&name.text, "token", "rule", name.span)),
        }
        None
    }

    /// The token that a declaration names, if the grammar has it.
    pub(super) fn token(&mut self, symbol: &'d Symbol) -> Option<TokenId> {
        match self.meaning(symbol) {
            Some(Meaning::Token(token)) => return Some(token),
            Some(Meaning::Rule(_)) => {
                self.faults.push(names::wrong_sort(
                    &symbol.word().text,
                    "rule",
                    "token",
                    symbol.span(),
                ));
            }
            None if !symbol.is_implicit() => self.report_undefined(symbol.word()),
            None => {}
        }
        None
    }

    pub(super) fn report_unused(&mut self) {
        let grammar = &self.grammar;
        let start = grammar.starts.first().map_or("", |&(rule, _)| &grammar[rule].name);
        let rules = self.definitions.iter().filter(|rule| rule.usage < Usage::Excused);
        let rules = rules.filter(|rule| !rule.may_be_unreachable).map(|rule| &rule.written.name);
        if !grammar.allows(Code::UnreachableRule, &[]) {
            self.faults
                .extend(rules.map(|name| names::unreachable_rule(&name.text, name.span, start)));
        }
        let tokens = grammar.tokens.iter().zip(&self.origins).filter(|(token, origin)| {
            let can_come = matches!(token.info.role, TokenRole::Scanned | TokenRole::Extern);
            can_come && origin.usage < Usage::Excused
        });
        if !grammar.allows(Code::UnusedToken, &[]) {
            self.faults.extend(tokens.map(|(token, origin)| {
                names::unused_token(&token.info.name, token.span, origin.usage == Usage::Stranded)
            }));
        }
    }
}
