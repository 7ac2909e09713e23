//! Applies the declarations that say something about tokens and rules defined elsewhere.

use xebnf::image::{Engine, Layout, RuleId, TokenId, TokenRole};
use xebnf::order::Order;

use super::tokens::is_implicit;
use super::{Meaning, Resolver, Usage, form, spelling, text};
use crate::description::Term;
use crate::diagnostic::catalogue::names;
use crate::diagnostic::{Code, Severity};
use crate::grammar::{Associativity, Precedence, Scoped};
use crate::interner::Interner;
use crate::map::Map;
use crate::source::Span;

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
        self.set_greedy();
        for item in self.all("Expect") {
            let (code, count) = item.items().split_at(1);
            let count = form::bounds(count).map(|(count, _)| count);
            let expected = self.code(&code[0]).zip(count);
            self.grammar.expected.extend(expected);
        }
        for (rank, name) in (0..).zip(self.all("Order").into_iter().flat_map(Term::items)) {
            // A file that extends this one may have made the rule a token.
            if let Some(Meaning::Rule(rule)) = self.meaning(name) {
                self.definitions[rule].ranks.push(rank);
            }
        }
        for name in self.all("Opaque").into_iter().flat_map(Term::items) {
            if let Some(rule) = self.rule(name) {
                self.grammar.rules[rule.index()].opaque = true;
            }
        }
    }

    fn rule(&mut self, name: &'d Term) -> Option<RuleId> {
        self.definition(name).and_then(|rule| self.definitions[rule].id)
    }

    /// As [`Self::token`], with a warning for a literal that stands nowhere else.
    fn wanted_token(&mut self, symbol: &'d Term) -> Option<TokenId> {
        let token = self.token(symbol);
        if token.is_none()
            && symbol.is("Lit")
            && !self.grammar.allows(Code::UnusedToken, &[])
            && self.names.stranded.insert(self.key(text(symbol)))
        {
            self.faults.push(names::unused_token(&spelling(symbol), symbol.span, false));
        }
        token
    }

    pub(super) fn subject(&self, symbol: &Term) -> Subject {
        match self.meaning(symbol) {
            Some(Meaning::Token(token)) => Subject::Token(token),
            _ if symbol.is("Lit") => Subject::Literal(self.key(text(symbol))),
            _ => Subject::Name(text(symbol).to_owned()),
        }
    }

    fn check_once(&mut self, what: impl FnOnce() -> String, span: Span, earlier: Option<Span>) {
        if let Some(earlier) = earlier {
            self.faults.push(names::said_twice(&what(), span, earlier));
        }
    }

    fn set_precedences(&mut self) {
        let alternatives = self.definitions.iter().flat_map(|rule| form::alternatives(rule.body));
        let borrowed: Vec<_> =
            alternatives.filter_map(|arm| form::marked(arm).precedence).collect();
        let borrowed_names: Interner<_> = borrowed.iter().filter_map(|s| s.leaf("Id")).collect();
        let mut level = 0;
        let mut ranked = Vec::new();
        for (_, item) in self.items.clone() {
            let associativity = match item.head() {
                Some("Left") => Associativity::Left,
                Some("Right") => Associativity::Right,
                Some("NonAssoc") => Associativity::Forbidden,
                Some("Precedence") => Associativity::Unspecified,
                _ => continue,
            };
            level += 1;
            let precedence = Precedence { level, associativity };
            for symbol in item.items() {
                ranked.extend(symbol.leaf("Id"));
                let may_stand_alone = self.grammar.lenient || borrowed_names.contains(text(symbol));
                if (self.meaning(symbol).is_some() || !may_stand_alone)
                    && let Some(token) = self.token(symbol)
                {
                    self.grammar.tokens[token.index()].precedence = Some(precedence);
                }
                let earlier =
                    self.precedences.insert(self.subject(symbol), (precedence, symbol.span));
                let what = || format!("the precedence of {}", names::shown(&spelling(symbol)));
                self.check_once(what, symbol.span, earlier.map(|(_, span)| span));
            }
        }
        for symbol in borrowed {
            match self.meaning(symbol) {
                Some(token @ Meaning::Token(_)) => self.raise(token, Usage::Excused),
                _ if self.precedences.contains_key(&self.subject(symbol)) => {}
                None if self.grammar.lenient || is_implicit(symbol) => {}
                _ => {
                    let nearest = self.suggester.nearest(text(symbol), ranked.iter().copied());
                    self.faults.push(names::undefined_precedence(
                        text(symbol),
                        symbol.span,
                        nearest,
                    ));
                }
            }
        }
    }

    fn set_displays(&mut self) {
        let mut seen = Map::default();
        for item in self.all("Name") {
            let [symbol, display] = item.items() else { continue };
            let earlier = seen.insert(self.subject(symbol), symbol.span);
            let what = || format!("the `%name` of {}", names::shown(&spelling(symbol)));
            self.check_once(what, symbol.span, earlier);
            let display = Some(text(display).to_owned());
            if let Some(Meaning::Rule(_)) = self.meaning(symbol) {
                if let Some(rule) = self.rule(symbol) {
                    self.grammar.rules[rule.index()].display = display;
                }
            } else if let Some(token) = self.wanted_token(symbol) {
                self.grammar.tokens[token.index()].info.display = display;
            }
        }
    }

    pub(super) fn set_engine(&mut self) {
        let mut earlier = None;
        for name in self.all("Engine").into_iter().flat_map(Term::items) {
            self.check_once(|| "the engine".to_owned(), name.span, earlier.replace(name.span));
            self.grammar.engine = Engine::from_name(text(name));
            if self.grammar.engine.is_none() {
                self.faults.push(names::undefined_engine(text(name), name.span));
            }
        }
    }

    fn set_layout(&mut self) {
        let mut earlier: Option<&Term> = None;
        for item in self.all("Layout") {
            let (names, pairs) = item.items().split_at(3);
            // With the same names again, those are what has been reported.
            let other = earlier.replace(item).filter(|e| text(&e.items()[0]) != text(&names[0]));
            self.check_once(|| "the layout".to_owned(), item.span, other.map(|other| other.span));
            let tokens = names.iter().filter_map(|name| match self.meaning(name) {
                Some(Meaning::Token(token)) => Some(token),
                _ => None,
            });
            let [newline, indent, dedent] = tokens.collect::<Vec<_>>()[..] else { continue };
            let pairs = pairs.iter().filter_map(|pair| {
                let opener = self.token(&pair.items()[0]);
                opener.zip(self.token(&pair.items()[1]))
            });
            let pairs = pairs.collect();
            self.lexicon.layout = Some(Layout { newline, indent, dedent, pairs });
        }
    }

    fn set_soft(&mut self) {
        let all = !self.all("SoftAll").is_empty();
        let symbols = self.all("Soft").into_iter().flat_map(Term::items);
        let named: Interner<_> = symbols.filter_map(|symbol| self.wanted_token(symbol)).collect();
        for (index, token) in self.grammar.tokens.iter_mut().enumerate() {
            token.info.soft = matches!(token.info.role, TokenRole::Scanned | TokenRole::Extern)
                && (all || named.contains(&TokenId::new(index)));
        }
    }

    fn set_greedy(&mut self) {
        for item in self.all("Greedy") {
            let (symbols, scope) = form::scoped(item);
            let rules =
                scope.map(|names| names.iter().filter_map(|name| self.rule(name)).collect());
            let subjects = symbols.iter().filter_map(|symbol| self.wanted_token(symbol)).collect();
            self.grammar.greedy.push(Scoped::new(subjects, rules));
        }
    }

    fn set_allowed(&mut self) {
        for item in self.all("Allow") {
            let (names, scope) = form::scoped(item);
            let mut codes: Vec<_> = names.iter().filter_map(|name| self.code(name)).collect();
            codes.order();
            codes.dedup();
            let rules = scope.map(|names| {
                let mut rules = Vec::new();
                for name in names {
                    if let Some(rule) = self.definition(name) {
                        self.definitions[rule].may_be_unreachable |=
                            codes.contains(&Code::UnreachableRule);
                        rules.extend(self.definitions[rule].id);
                    }
                }
                rules
            });
            self.grammar.allowed.push(Scoped::new(codes, rules));
        }
    }

    fn code(&mut self, name: &Term) -> Option<Code> {
        let fault = match Code::from_name(text(name)) {
            Some(code @ (Code::ChoiceConflict | Code::ReduceReduce)) => return Some(code),
            Some(code @ (Code::CyclicRule | Code::EndlessRule)) if self.grammar.is_like_yacc() => {
                return Some(code);
            }
            Some(code) if code.severity() == Severity::Warning => return Some(code),
            Some(code) => names::cannot_be_allowed(code, name.span),
            None => {
                let nearest =
                    self.suggester.nearest(text(name), Code::ALL.iter().map(|c| c.name()));
                names::undefined_code(text(name), name.span, nearest)
            }
        };
        self.faults.push(fault);
        None
    }
}
