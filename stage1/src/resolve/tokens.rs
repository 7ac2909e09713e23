//! Declares the names, makes the tokens, and puts them in their modes.
//!
//! Tokens are numbered: the three that every grammar has, the declared ones in the order written,
//! the others by first use, and default white space last.

use xebnf::image::{ChainId, ModeAction, ModeId, TokenId, TokenInfo, TokenRole};

use super::{Definition, MAIN, Meaning, Origin, Resolver, Usage};
use crate::ast::{self, Action, Ast, Declaration, Flag, Pattern, Symbol, Word};
use crate::base::collections::Numbering;
use crate::base::source::Span;
use crate::diagnostic::catalogue::{description, names};
use crate::diagnostic::{Code, Fault};
use crate::grammar::Token;
use crate::grammar::lexicon::{Entry, Fragment, Mode};

impl<'d> Resolver<'d> {
    pub(super) fn open_mode(&mut self, name: &'d str) -> ModeId {
        let modes = &mut self.lexicon.modes;
        *self.names.modes.entry(name).or_insert_with(|| {
            modes.push(Mode { name: name.to_owned(), entries: Vec::new() });
            ModeId::new(modes.len() - 1)
        })
    }

    pub(super) fn mode(&mut self, name: &Word) -> Option<ModeId> {
        let mode = self.names.modes.get(&*name.text).copied();
        if mode.is_none() {
            let modes = self.lexicon.modes.iter().map(|mode| mode.name.as_str());
            let nearest = self.suggester.nearest(&name.text, modes);
            self.faults.push(names::undefined_mode(&name.text, name.span, nearest));
        }
        mode
    }

    pub(super) fn declare_names(&mut self) {
        for role in [TokenRole::End, TokenRole::Invalid, TokenRole::Trivia] {
            self.add_token(String::new(), role, None, Span::default());
        }
        for (mode, item) in self.items.clone() {
            for (name, definition) in item.definitions() {
                self.declare(name, definition, mode);
            }
            if let Declaration::Fragment { name, pattern } = &item.declaration {
                self.names.fragments.insert(&*name.text);
                self.lexicon
                    .fragments
                    .push(Fragment { name: name.clone(), pattern: pattern.clone() });
            }
        }
        self.grammar.tokens[TokenId::EOF.index()].info.name = "EOF".to_owned();
        self.grammar.tokens[TokenId::INVALID.index()].info.name = self.free_name("INVALID");
        self.grammar.tokens[TokenId::BOM.index()].info.name = self.free_name("BOM");
    }

    fn declare(&mut self, name: &'d Word, definition: ast::Definition<'d>, mode: ModeId) {
        match definition {
            ast::Definition::Rule(written) => {
                let is_new = self.define(name, Meaning::Rule(self.definitions.len()));
                self.definitions.push(Definition {
                    written,
                    left_out: Vec::new(),
                    ranks: Vec::new(),
                    id: None,
                    usage: if is_new { Usage::Unused } else { Usage::Excused },
                    may_be_unreachable: false,
                });
            }
            ast::Definition::Token(role, pattern) => {
                if self.define(name, Meaning::Token(TokenId::new(self.origins.len()))) {
                    let token =
                        self.add_token(name.text.clone(), role, pattern.cloned(), name.span);
                    if let Some(alias) = definition.alias(&self.lexicon.modes[mode.index()].name) {
                        self.names.literals.entry(self.key(alias)).or_insert(token);
                    }
                }
            }
        }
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
    pub(super) fn add_implicit(&mut self, symbol: &'d Symbol) -> TokenId {
        let pattern = match symbol {
            Symbol::Literal(literal) => Some(Pattern::literal(&literal.text, literal.span)),
            Symbol::Name(name) => Pattern::predefined(&name.text, name.span),
        };
        let role = if pattern.is_some() { TokenRole::Scanned } else { TokenRole::Never };
        let token = self.add_token(symbol.spelling(), role, pattern, symbol.span());
        self.origins[token.index()].implicit = true;
        if symbol.name().is_none() {
            self.names.literals.insert(self.key(&symbol.word().text), token);
        } else {
            self.names
                .meanings
                .insert(&*symbol.word().text, (Meaning::Token(token), symbol.span()));
        }
        token
    }

    pub(super) fn fill_modes(&mut self) {
        for (mode, item) in self.items.clone() {
            if let Declaration::Otherwise(actions) = &item.declaration {
                let chain = self.chain(actions);
                self.lexicon.fallbacks.extend(chain.map(|chain| (mode, chain)));
            }
            if let Declaration::Also { token, pattern, action } = &item.declaration {
                self.add_pattern(mode, token, pattern, action.as_ref());
            }
            let Declaration::Token(declared @ ast::Token { symbol, pattern, action, .. }) =
                &item.declaration
            else {
                continue;
            };
            let mut action =
                action.as_ref().and_then(|action| self.action(action)).unwrap_or(ModeAction::Stay);
            if !declared.is_trivia {
                action = self.whole(action, item.span);
            }
            let token = match (self.meaning(symbol), pattern) {
                (Some(Meaning::Token(token)), Some(pattern)) => {
                    let is_first = self.origins[token.index()].pattern.as_ref() == Some(pattern)
                        && !self.placed.contains_key(&(mode, token));
                    is_first.then_some(token)
                }
                (_, Some(_)) => None,
                (_, None) => self.added_token(declared, action, item.span),
            };
            if let Some(token) = token {
                self.place(mode, token, action, symbol.span());
            }
        }
    }

    fn add_pattern(
        &mut self,
        mode: ModeId,
        name: &'d Word,
        pattern: &Pattern,
        action: Option<&Action>,
    ) {
        let token = match self.named(name) {
            Some(Meaning::Token(token)) if self.origins[token.index()].pattern.is_some() => token,
            _ => {
                return self.faults.push(names::token_without_pattern(&name.text, name.span, None));
            }
        };
        let mut action = action.and_then(|action| self.action(action)).unwrap_or(ModeAction::Stay);
        if self.grammar[token].info.role != TokenRole::Trivia {
            action = self.whole(action, name.span);
        }
        self.lexicon.modes[mode.index()].entries.push(Entry {
            token,
            pattern: pattern.clone(),
            action,
        });
    }

    /// The action of a token that rules see, which can't be the beginning of another.
    fn whole(&mut self, action: ModeAction, span: Span) -> ModeAction {
        let ModeAction::More(chain) = action else { return action };
        self.faults.push(description::more_in_token(span));
        ModeAction::Chain(chain)
    }

    /// The token that a declaration without a pattern adds to a mode.
    fn added_token(
        &mut self,
        declared: &'d ast::Token,
        action: ModeAction,
        place: Span,
    ) -> Option<TokenId> {
        let symbol = &declared.symbol;
        let token = match self.meaning(symbol) {
            None if symbol.is_implicit() => self.add_implicit(symbol),
            None => {
                self.names.undefined.insert(&*symbol.word().text);
                let nearest = self.nearest(&symbol.word().text);
                self.faults.push(names::token_without_pattern(
                    &symbol.word().text,
                    symbol.span(),
                    nearest,
                ));
                return None;
            }
            Some(_) => self.token(symbol)?,
        };
        let Token { info, span, .. } = &self.grammar[token];
        if declared.is_trivia && info.role != TokenRole::Trivia {
            self.faults.push(names::token_and_trivia(&info.name, symbol.span(), *span));
            return None;
        }
        if self.origins[token.index()].pattern.is_none() && action != ModeAction::Stay {
            self.faults.push(names::action_without_pattern(&info.name, place));
        }
        Some(token)
    }

    fn action(&mut self, action: &Action) -> Option<ModeAction> {
        Some(match action {
            Action::Push(mode) => ModeAction::Push(self.mode(mode)?),
            Action::Switch(mode) => ModeAction::Switch(self.mode(mode)?),
            Action::Pop => ModeAction::Pop,
            Action::Chain { actions, more: true } => ModeAction::More(self.chain(actions)?),
            Action::Chain { actions, more: false } => ModeAction::Chain(self.chain(actions)?),
        })
    }

    fn chain(&mut self, actions: &[Action]) -> Option<ChainId> {
        let actions = actions.iter().map(|one| self.action(one)).collect::<Option<_>>()?;
        Some(ChainId(self.lexicon.chains.add(actions) as u16))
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
    pub(super) fn report_unused_modes(&mut self, ast: &Ast) {
        if self.grammar.allows(Code::UnusedToken, &[]) || self.faults.iter().any(Fault::is_error) {
            return;
        }
        let mut entered = vec![false; self.lexicon.modes.len()];
        let mut work: Vec<_> =
            self.grammar.starts.iter().map(|start| start.1).chain([MAIN]).collect();
        while let Some(mode) = work.pop() {
            if !std::mem::replace(&mut entered[mode.index()], true) {
                let entries = self.lexicon.modes[mode.index()].entries.iter();
                work.extend(entries.flat_map(|entry| self.lexicon.entered(entry.action)));
            }
        }
        for item in &ast.items {
            let Declaration::Mode { name, .. } = &item.declaration else { continue };
            if let Some(mode) = self.names.modes.get(&*name.text)
                && !std::mem::replace(&mut entered[mode.index()], true)
            {
                self.faults.push(names::unused_mode(&name.text, name.span));
            }
        }
    }

    pub(super) fn add_default_space(&mut self) {
        let is_trivia = |symbol| matches!(self.meaning(symbol), Some(Meaning::Token(token)) if self.grammar[token].info.role == TokenRole::Trivia);
        let skips = |declaration: &'d Declaration| match declaration {
            Declaration::Token(token) => token.is_trivia || is_trivia(&token.symbol),
            _ => matches!(declaration, Declaration::Flag(Flag::SkipNone)),
        };
        if !self.items.iter().any(|&(mode, item)| mode == MAIN && skips(&item.declaration)) {
            let name = self.free_name("WHITESPACE");
            let token = self.add_token(name, TokenRole::Trivia, None, Span::default());
            self.lexicon.default_space = Some(token);
        }
    }
}
