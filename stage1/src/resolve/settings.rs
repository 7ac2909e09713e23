//! Applies the declarations that say something about tokens and rules defined elsewhere.

use xebnf::image::{Engine, Insertion, Layout, RuleId, TokenId, TokenRole};

use super::{Meaning, Resolver, Usage};
use crate::ast::{Declaration, Flag, Symbol, Word};
use crate::base::collections::{Map, Set, distinct};
use crate::base::source::Span;
use crate::diagnostic::catalogue::names;
use crate::diagnostic::{Code, Severity};
use crate::grammar::{Precedence, Scoped};

/// What a declaration speaks of. It need not be part of the grammar.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Token(TokenId),
    Literal(String),
    Name(String),
}

pub(super) type Precedences = Map<Subject, (Precedence, Span)>;

impl<'d> Resolver<'d> {
    pub(super) fn apply_settings(&mut self) {
        self.set_allowed();
        self.set_precedences();
        self.set_displays();
        self.set_layout();
        self.set_soft();
        self.set_scoped();
        self.set_insertions();
        for declaration in self.declarations() {
            match declaration {
                Declaration::Expect { code, count } => {
                    let expected = self.code(code).map(|code| (code, *count));
                    self.grammar.expected.extend(expected);
                }
                Declaration::Order(names) => self.set_ranks(names),
                Declaration::Opaque(names) => {
                    for rule in self.rules(names) {
                        self.grammar.rules[rule.index()].opaque = true;
                    }
                }
                _ => {}
            }
        }
    }

    fn set_ranks(&mut self, order: &[Word]) {
        for (rank, name) in (0..).zip(order) {
            // A file that extends this one may have made the rule a token.
            if let Some(Meaning::Rule(rule)) = self.named(name) {
                self.definitions[rule].ranks.push(rank);
            }
        }
    }

    fn rules(&mut self, names: &'d [Word]) -> Vec<RuleId> {
        let definitions: Vec<_> = names.iter().filter_map(|name| self.definition(name)).collect();
        definitions.into_iter().flat_map(|definition| self.ids(definition)).collect()
    }

    /// As [`Self::wanted_token`], where the end of the text can be meant.
    fn next_token(&mut self, symbol: &'d Symbol) -> Option<TokenId> {
        if self.is_end(symbol) { Some(TokenId::EOF) } else { self.wanted_token(symbol) }
    }

    /// As [`Self::token`], with a warning for a literal that stands nowhere else.
    fn wanted_token(&mut self, symbol: &'d Symbol) -> Option<TokenId> {
        let token = self.token(symbol);
        if token.is_none()
            && symbol.name().is_none()
            && !self.grammar.allows(Code::UnusedToken, &[])
            && self.names.stranded.insert(self.key(&symbol.word().text))
        {
            self.faults.push(names::unused_token(&symbol.spelling(), symbol.span(), false));
        }
        token
    }

    pub(super) fn subject(&self, symbol: &Symbol) -> Subject {
        match self.meaning(symbol) {
            Some(Meaning::Token(token)) => Subject::Token(token),
            _ if symbol.name().is_none() => Subject::Literal(self.key(&symbol.word().text)),
            _ => Subject::Name(symbol.word().text.clone()),
        }
    }

    fn check_once(&mut self, what: impl FnOnce() -> String, span: Span, earlier: Option<Span>) {
        if let Some(earlier) = earlier {
            self.faults.push(names::said_twice(&what(), span, earlier));
        }
    }

    fn set_precedences(&mut self) {
        let alternatives = self.definitions.iter().flat_map(|rule| &rule.written.alternatives);
        let borrowed: Vec<_> = alternatives.filter_map(|arm| arm.precedence.as_ref()).collect();
        let borrowed_names: Set<_> = borrowed.iter().filter_map(|symbol| symbol.name()).collect();
        let mut level = 0;
        let mut ranked = Vec::new();
        for declaration in self.declarations() {
            let &Declaration::Level { associativity, ref symbols } = declaration else { continue };
            level += 1;
            let precedence = Precedence { level, associativity };
            for symbol in symbols {
                ranked.extend(symbol.name());
                let may_stand_alone =
                    self.grammar.lenient || borrowed_names.contains(&*symbol.word().text);
                if (self.meaning(symbol).is_some() || !may_stand_alone)
                    && let Some(token) = self.token(symbol)
                {
                    self.grammar.tokens[token.index()].precedence = Some(precedence);
                }
                let earlier =
                    self.precedences.insert(self.subject(symbol), (precedence, symbol.span()));
                let what = || format!("the precedence of {}", names::shown(&symbol.spelling()));
                self.check_once(what, symbol.span(), earlier.map(|(_, span)| span));
            }
        }
        for symbol in borrowed {
            match self.meaning(symbol) {
                Some(token @ Meaning::Token(_)) => self.raise(token, Usage::Excused),
                _ if self.precedences.contains_key(&self.subject(symbol)) => {}
                None if self.grammar.lenient || symbol.is_implicit() => {}
                _ => {
                    let nearest =
                        self.suggester.nearest(&symbol.word().text, ranked.iter().copied());
                    self.faults.push(names::undefined_precedence(
                        &symbol.word().text,
                        symbol.span(),
                        nearest,
                    ));
                }
            }
        }
    }

    fn set_displays(&mut self) {
        let mut seen = Map::default();
        for declaration in self.declarations() {
            let Declaration::Display { symbol, text } = declaration else { continue };
            let earlier = seen.insert(self.subject(symbol), symbol.span());
            let what = || format!("the `%name` of {}", names::shown(&symbol.spelling()));
            self.check_once(what, symbol.span(), earlier);
            let display = Some(text.text.clone());
            if let Some(Meaning::Rule(_)) = self.meaning(symbol) {
                for rule in self.rules(std::slice::from_ref(symbol.word())) {
                    self.grammar.rules[rule.index()].display.clone_from(&display);
                }
            } else if let Some(token) = self.wanted_token(symbol) {
                self.grammar.tokens[token.index()].info.display = display;
            }
        }
    }

    pub(super) fn set_engine(&mut self) {
        let mut earlier = None;
        for declaration in self.declarations() {
            let Declaration::Engine(name) = declaration else { continue };
            self.check_once(|| "the engine".to_owned(), name.span, earlier.replace(name.span));
            self.grammar.engine = Engine::from_name(&name.text);
            if self.grammar.engine.is_none() {
                self.faults.push(names::undefined_engine(&name.text, name.span));
            }
        }
    }

    fn set_layout(&mut self) {
        let mut earlier: Option<(&Word, Span)> = None;
        for (_, item) in self.items.clone() {
            let Declaration::Layout { tokens: names, pairs } = &item.declaration else { continue };
            // With the same names again, those are what has been reported.
            let other = earlier
                .replace((&names[0], item.span))
                .filter(|other| other.0.text != names[0].text);
            self.check_once(|| "the layout".to_owned(), item.span, other.map(|other| other.1));
            let tokens = names.iter().filter_map(|name| match self.named(name) {
                Some(Meaning::Token(token)) => Some(token),
                _ => None,
            });
            let [newline, indent, dedent] = tokens.collect::<Vec<_>>()[..] else { continue };
            let pairs = pairs
                .iter()
                .filter_map(|[opener, closer]| self.token(opener).zip(self.token(closer)));
            let pairs = pairs.collect();
            self.lexicon.layout = Some(Layout { newline, indent, dedent, pairs });
        }
    }

    fn set_soft(&mut self) {
        let all = self.has(Flag::SoftAll);
        let symbols = self.declarations().flat_map(|declaration| match declaration {
            Declaration::Soft(symbols) => &symbols[..],
            _ => &[],
        });
        let named: Set<_> = symbols.filter_map(|symbol| self.wanted_token(symbol)).collect();
        for (index, token) in self.grammar.tokens.iter_mut().enumerate() {
            token.info.soft = matches!(token.info.role, TokenRole::Scanned | TokenRole::Extern)
                && (all || named.contains(&TokenId::new(index)));
        }
    }

    /// `%greedy` and `%split`.
    fn set_scoped(&mut self) {
        for (_, item) in self.items.clone() {
            let (Declaration::Greedy { tokens, rules } | Declaration::Split { tokens, rules }) =
                &item.declaration
            else {
                continue;
            };
            let rules = rules.as_ref().map(|names| self.rules(names));
            let scoped = Scoped::new(
                tokens.iter().filter_map(|symbol| self.next_token(symbol)).collect(),
                rules,
            );
            match item.declaration {
                Declaration::Greedy { .. } => self.grammar.greedy.push(scoped),
                _ => self.grammar.splits.push((scoped, item.span)),
            }
        }
    }

    fn set_insertions(&mut self) {
        let mut named = Vec::new();
        for declaration in self.declarations() {
            let &Declaration::Insert { ref token, ends_line, ref neighbours, newline } =
                declaration
            else {
                continue;
            };
            let Some(Meaning::Token(token)) = self.named(token) else { continue };
            let known = named.len();
            named.extend(
                neighbours.iter().filter_map(|symbol| Some((self.next_token(symbol)?, symbol))),
            );
            let neighbours = distinct(named[known..].iter().map(|entry| entry.0).collect());
            self.grammar.insertions.push(Insertion {
                token,
                ends_line,
                neighbours,
                newline,
                is_unopposed: false,
            });
        }
        for (token, symbol) in named {
            if self.grammar.insertions.iter().any(|insertion| insertion.token == token) {
                self.faults.push(names::inserted_neighbour(&symbol.word().text, symbol.span()));
            }
        }
    }

    fn set_allowed(&mut self) {
        for declaration in self.declarations() {
            let Declaration::Allow { codes: names, rules: scope } = declaration else { continue };
            let mut codes: Vec<_> = names.iter().filter_map(|name| self.code(name)).collect();
            codes.sort();
            codes.dedup();
            let rules = scope.as_ref().map(|names| {
                let mut rules = Vec::new();
                for name in names {
                    if let Some(rule) = self.definition(name) {
                        self.definitions[rule].may_be_unreachable |=
                            codes.contains(&Code::UnreachableRule);
                        rules.extend(self.ids(rule));
                    }
                }
                rules
            });
            self.grammar.allowed.push(Scoped::new(codes, rules));
        }
    }

    fn asks_for_glr(&self) -> bool {
        self.grammar.engine == Some(Engine::Glr)
            || self.declarations().any(|it| matches!(it, Declaration::Split { .. }))
    }

    fn code(&mut self, name: &Word) -> Option<Code> {
        let fault = match Code::from_name(&name.text) {
            Some(code @ (Code::ChoiceConflict | Code::ReduceReduce)) => return Some(code),
            Some(code @ Code::CyclicRule) if self.asks_for_glr() => return Some(code),
            Some(code @ (Code::CyclicRule | Code::EndlessRule)) if self.grammar.is_like_yacc() => {
                return Some(code);
            }
            Some(code) if code.severity() == Severity::Warning => return Some(code),
            Some(code) => names::cannot_be_allowed(code, name.span),
            None => {
                let nearest =
                    self.suggester.nearest(&name.text, Code::ALL.iter().map(|c| c.name()));
                names::undefined_code(&name.text, name.span, nearest)
            }
        };
        self.faults.push(fault);
        None
    }
}
