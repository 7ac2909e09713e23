//! Declares the names, makes the tokens, and puts them in their modes.
//!
//! Tokens are numbered: the three that every grammar has, the declared ones in the order written,
//! the others by first use, and default white space last.

use xebnf::image::{ModeAction, ModeId, TokenId, TokenInfo, TokenRole};

use super::{Definition, MAIN, Meaning, Origin, Resolver, Usage, form, spelling, text};
use crate::description::Term;
use crate::diagnostic::catalogue::names;
use crate::diagnostic::{Code, Fault};
use crate::grammar::Token;
use crate::scanner::lexicon::{Entry, Fragment, Mode, Pattern, Predefined, Written};
use crate::source::Span;

/// The predefined token that never comes.
pub(crate) const NEVER: &str = "TOKEN";

pub(super) fn predefined_names() -> impl Iterator<Item = &'static str> {
    Predefined::NAMES.into_iter().map(|(name, _)| name).chain([NEVER])
}

/// Whether `symbol` can be a token without a declaration.
pub(crate) fn is_implicit(symbol: &Term) -> bool {
    symbol.is("Lit") || predefined_names().any(|name| name == text(symbol))
}

impl<'d> Resolver<'d> {
    pub(super) fn open_mode(&mut self, name: &'d str) -> ModeId {
        let modes = &mut self.lexicon.modes;
        *self.names.modes.or_insert_with(name, || {
            modes.push(Mode { name: name.to_owned(), entries: Vec::new() });
            ModeId::new(modes.len() - 1)
        })
    }

    pub(super) fn mode(&mut self, name: &Term) -> Option<ModeId> {
        let mode = self.names.modes.get(text(name)).copied();
        if mode.is_none() {
            let modes = self.lexicon.modes.iter().map(|mode| mode.name.as_str());
            let nearest = self.suggester.nearest(text(name), modes);
            self.faults.push(names::undefined_mode(text(name), name.span, nearest));
        }
        mode
    }

    pub(super) fn declare_names(&mut self) {
        for role in [TokenRole::End, TokenRole::Invalid, TokenRole::Trivia] {
            self.add_token(String::new(), role, None, Span::default());
        }
        for (mode, item) in self.items.clone() {
            match (item.head().unwrap_or_default(), item.items()) {
                ("Rule", [name, body]) => {
                    let is_new = self.define(name, Meaning::Rule(self.definitions.len()));
                    let usage = if is_new { Usage::Unused } else { Usage::Excused };
                    let may_be_unreachable = false;
                    self.definitions.push(Definition {
                        name,
                        body,
                        left_out: Vec::new(),
                        ranks: Vec::new(),
                        id: None,
                        usage,
                        may_be_unreachable,
                    });
                }
                ("Token" | "Skip", _) => self.declare_scanned(mode, item),
                ("Fragment", [name, pattern]) => {
                    self.names.fragments.insert(text(name));
                    let name = Written { text: text(name).to_owned(), span: name.span };
                    let fragment = Pattern::read(pattern).map(|pattern| Fragment { name, pattern });
                    self.lexicon.fragments.extend(fragment);
                }
                ("Extern", names) => self.declare_all(names, TokenRole::Extern),
                ("Never", names) => self.declare_all(names, TokenRole::Never),
                ("Layout", items) => self.declare_all(&items[..3], TokenRole::Layout),
                _ => {}
            }
        }
        self.grammar.tokens[TokenId::EOF.index()].info.name = "EOF".to_owned();
        self.grammar.tokens[TokenId::INVALID.index()].info.name = self.free_name("INVALID");
        self.grammar.tokens[TokenId::BOM.index()].info.name = self.free_name("BOM");
    }

    fn declare_all(&mut self, names: &'d [Term], role: TokenRole) {
        for name in names {
            self.declare(name, role, None);
        }
    }

    fn declare_scanned(&mut self, mode: ModeId, item: &'d Term) {
        let Some((name, Some(pattern), _)) = form::token(item) else { return };
        let role = if item.is("Skip") { TokenRole::Trivia } else { TokenRole::Scanned };
        let names_literal = mode == MAIN && item.is("Token") && pattern.context.is_none();
        let alias = pattern.literal_text().filter(|_| names_literal).map(|text| self.key(text));
        if let (Some(token), Some(alias)) = (self.declare(name, role, Some(pattern)), alias) {
            self.names.literals.or_insert(alias, token);
        }
    }

    fn declare(
        &mut self,
        name: &'d Term,
        role: TokenRole,
        pattern: Option<Pattern>,
    ) -> Option<TokenId> {
        self.define(name, Meaning::Token(TokenId::new(self.origins.len())))
            .then(|| self.add_token(text(name).to_owned(), role, pattern, name.span))
    }

    fn add_token(
        &mut self,
        name: String,
        role: TokenRole,
        pattern: Option<Pattern>,
        span: Span,
    ) -> TokenId {
        let literal = pattern.as_ref().and_then(Pattern::literal_text).map(str::to_owned);
        let info = TokenInfo { name, literal, display: None, role, soft: false };
        self.grammar.tokens.push(Token { info, span, precedence: None });
        self.origins.push(Origin { pattern, implicit: false, usage: Usage::Unused });
        TokenId::new(self.origins.len() - 1)
    }

    /// `name`, changed if the author has used it, since no word is reserved.
    fn free_name(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.names.meanings.contains_key(name.as_str()) {
            name.push('_');
        }
        name
    }

    /// What literals that are one token have in common.
    pub(super) fn key(&self, literal: &str) -> String {
        if self.lexicon.ignore_case { literal.to_lowercase() } else { literal.to_owned() }
    }

    pub(super) fn literal(&self, literal: &str) -> Option<TokenId> {
        let found = match self.lexicon.ignore_case {
            true => self.names.literals.get(&self.key(literal)),
            false => self.names.literals.get(literal),
        };
        found.copied()
    }

    /// Makes the token for a symbol that has no meaning yet.
    pub(super) fn add_implicit(&mut self, symbol: &'d Term) -> TokenId {
        let pattern = match symbol.leaf("Lit") {
            Some(literal) => Some(Pattern::literal(literal, symbol.span)),
            None => Pattern::predefined(text(symbol), symbol.span),
        };
        let role = if pattern.is_some() { TokenRole::Scanned } else { TokenRole::Never };
        let token = self.add_token(spelling(symbol), role, pattern, symbol.span);
        self.origins[token.index()].implicit = true;
        if symbol.is("Lit") {
            self.names.literals.insert(self.key(text(symbol)), token);
        } else {
            self.names.meanings.insert(text(symbol), (Meaning::Token(token), symbol.span));
        }
        token
    }

    pub(super) fn fill_modes(&mut self) {
        for (mode, item) in self.items.clone() {
            let declares = item.is("Token") || item.is("Skip");
            let Some((symbol, pattern, action)) = declares.then(|| form::token(item)).flatten()
            else {
                continue;
            };
            let action = action.and_then(|action| self.action(action)).unwrap_or(ModeAction::Stay);
            let token = match (self.meaning(symbol), pattern) {
                (Some(Meaning::Token(token)), Some(pattern)) => {
                    let is_first = self.origins[token.index()].pattern == Some(pattern)
                        && !self.placed.contains_key(&(mode, token));
                    is_first.then_some(token)
                }
                (_, Some(_)) => None,
                (_, None) => self.added_token(item, symbol, action),
            };
            if let Some(token) = token {
                self.place(mode, token, action, symbol.span);
            }
        }
    }

    /// The token that a declaration without a pattern adds to a mode.
    fn added_token(
        &mut self,
        item: &Term,
        symbol: &'d Term,
        action: ModeAction,
    ) -> Option<TokenId> {
        let token = match self.meaning(symbol) {
            None if is_implicit(symbol) => self.add_implicit(symbol),
            None => {
                self.names.undefined.insert(text(symbol));
                let nearest = self.nearest(text(symbol));
                self.faults.push(names::token_without_pattern(text(symbol), symbol.span, nearest));
                return None;
            }
            Some(_) => self.token(symbol)?,
        };
        let Token { info, span, .. } = &self.grammar[token];
        if item.is("Skip") && info.role != TokenRole::Trivia {
            self.faults.push(names::token_and_trivia(&info.name, symbol.span, *span));
            return None;
        }
        if self.origins[token.index()].pattern.is_none() && action != ModeAction::Stay {
            self.faults.push(names::action_without_pattern(&info.name, item.span));
        }
        Some(token)
    }

    fn action(&mut self, action: &Term) -> Option<ModeAction> {
        Some(match action.items() {
            [mode] if action.is("Push") => ModeAction::Push(self.mode(mode)?),
            [mode] => ModeAction::Switch(self.mode(mode)?),
            _ => ModeAction::Pop,
        })
    }

    fn place(&mut self, mode: ModeId, token: TokenId, action: ModeAction, span: Span) {
        let Mode { name, entries } = &mut self.lexicon.modes[mode.index()];
        if let Some(earlier) = self.placed.insert((mode, token), span) {
            let token = &self.grammar[token].info.name;
            self.faults.push(names::twice_in_mode(token, name, span, earlier));
        } else if let Some(pattern) = self.origins[token.index()].pattern.clone() {
            entries.push(Entry { token, pattern, action });
        }
    }

    /// Notes that a reachable rule uses `token`.
    pub(super) fn use_token(&mut self, token: TokenId, span: Span) {
        let origin = &mut self.origins[token.index()];
        let is_first = std::mem::replace(&mut origin.usage, Usage::Used) != Usage::Used;
        if is_first && origin.implicit && !self.placed.contains_key(&(MAIN, token)) {
            self.place(MAIN, token, ModeAction::Stay, span);
        }
    }

    /// After an error, what was meant to enter a mode may be lost, so nothing is said then.
    pub(super) fn report_unused_modes(&mut self, root: &Term) {
        if self.grammar.allows(Code::UnusedToken, &[]) || self.faults.iter().any(Fault::is_error) {
            return;
        }
        let mut entered = vec![false; self.lexicon.modes.len()];
        let mut work: Vec<_> =
            self.grammar.starts.iter().map(|start| start.1).chain([MAIN]).collect();
        while let Some(mode) = work.pop() {
            if !std::mem::replace(&mut entered[mode.index()], true) {
                let entries = self.lexicon.modes[mode.index()].entries.iter();
                work.extend(entries.filter_map(|entry| match entry.action {
                    ModeAction::Push(next) | ModeAction::Switch(next) => Some(next),
                    _ => None,
                }));
            }
        }
        let blocks = root.items().iter().filter(|item| item.is("Mode"));
        for name in blocks.filter_map(|block| block.items().first()) {
            if let Some(mode) = self.names.modes.get(text(name))
                && !std::mem::replace(&mut entered[mode.index()], true)
            {
                self.faults.push(names::unused_mode(text(name), name.span));
            }
        }
    }

    pub(super) fn add_default_space(&mut self) {
        let skips = |item: &Term| {
            let added = item.items().first().filter(|_| item.is("Token"));
            let is_trivia = matches!(added.and_then(|symbol| self.meaning(symbol)),
                Some(Meaning::Token(token)) if self.grammar[token].info.role == TokenRole::Trivia);
            is_trivia || item.is("Skip") || item.is("SkipNone")
        };
        if !self.items.iter().any(|&(mode, item)| mode == MAIN && skips(item)) {
            let name = self.free_name("WHITESPACE");
            let token = self.add_token(name, TokenRole::Trivia, None, Span::default());
            self.lexicon.default_space = Some(token);
        }
    }
}
