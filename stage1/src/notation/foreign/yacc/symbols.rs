//! Works out the tokens of a yacc file, which has no scanner.
//!
//! A character or an alias is the token's spelling. A token with neither is predefined if its name
//! says so, and otherwise extern. One that no production uses and that has no spelling is left out.

use std::collections::{HashMap, HashSet};

use crate::base::collections::grouped;
use xebnf::Node;

use super::super::{Read, Reader, all, characters, id, item, lit, parts};
use super::settings::number;
use super::spelling::{self, Alias, Token, is_predefined};
use crate::ast::Term;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Guess, Passed};
use crate::diagnostic::catalogue::names;

/// A symbol as it is written. `'a'` and `"a"` are two tokens.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Name(String),
    Character(String),
    String(String),
}

#[derive(Default)]
pub(super) struct Symbols {
    tokens: Vec<Token>,
    places: HashMap<Key, usize>,
    /// Each line of precedence: its head, and its tokens where they stand.
    levels: Vec<(&'static str, Vec<(usize, Span)>)>,
    unranked: Option<String>,
    /// To grmtools, both quotes are the same.
    is_grmtools: bool,
}

impl Symbols {
    pub fn read(reader: &mut Reader<'_>, root: Node<'_>) -> Read<Self> {
        let is_grmtools = root.leaves().any(|leaf| {
            matches!(leaf.name(), "TYPED" | "RUST")
                || ["%grmtools", "%epp", "%avoid_insert"].contains(&leaf.text())
        });
        let mut symbols = Self { is_grmtools, ..Self::default() };
        for declaration in all(root, "tokens") {
            symbols.declaration(reader, declaration)?;
        }
        for line in all(root, "precedence") {
            symbols.level(reader, line)?;
        }
        let mut rules = HashSet::new();
        for head in all(root, "rule").map(|rule| parts(rule)[0]) {
            if let Some(&token) = symbols.places.get(&Key::Name(head.text().into())) {
                let (span, declared) = (reader.span(head), symbols.tokens[token].span);
                return Err(names::rule_and_token(head.text(), span, declared).into());
            }
            rules.insert(head.text());
        }
        let alternatives = all(root, "rule").flat_map(|rule| all(rule, "alternative"));
        let uses = alternatives.flat_map(|alternative| alternative.children());
        let uses = uses.filter(|node| matches!(node.name(), "use" | "prec"));
        for word in uses.flat_map(|node| node.children()) {
            let is_built_in = ["error", "YYerror", "YYUNDEF", "YYEOF"].contains(&word.text());
            if matches!(word.name(), "CHARACTER" | "STRING")
                || is_built_in && !rules.contains(word.text())
            {
                symbols.token(reader, word)?;
            }
        }
        spelling::choose(&mut symbols.tokens);
        symbols.share_out_spellings(reader);
        Ok(symbols)
    }

    /// `%token <type> NAME 258 "alias" …`.
    fn declaration(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<()> {
        let (mut open, mut value_type) = (None::<usize>, None);
        for word in node.children().skip(1) {
            match (word.name(), open) {
                ("tag", _) => {
                    reader.pass_over(Passed::Types, reader.span(word));
                    (open, value_type) = (None, Some(word.text()));
                }
                ("NUMBER", Some(token)) => self.tokens[token].set_number(number(word)),
                ("STRING" | "TRANSLATED", Some(token)) => {
                    let key = self.key(reader, word)?;
                    // As in Bison, the first token to claim an alias keeps it.
                    if let (Key::String(alias), false) = (&key, self.places.contains_key(&key)) {
                        self.tokens[token].alias = Some(Alias {
                            text: alias.clone(),
                            is_translated: word.name() == "TRANSLATED",
                            value_type: value_type.map(String::from),
                        });
                        self.places.insert(key, token);
                    }
                    open = None;
                }
                ("NUMBER", None) => return Err(catalogue::stray_number(reader.span(word)).into()),
                _ => open = Some(self.token(reader, word)?),
            }
        }
        Ok(())
    }

    fn level(&mut self, reader: &mut Reader<'_>, line: Node<'_>) -> Read<()> {
        let (mut head, mut tokens) = ("NonAssoc", Vec::<(usize, Span)>::new());
        for word in line.children() {
            match (word.name(), word.text()) {
                (_, "%left" | "%<") => head = "Left",
                (_, "%right" | "%>") => head = "Right",
                (_, "%precedence") => head = "Precedence",
                ("tag", _) => reader.pass_over(Passed::Types, reader.span(word)),
                ("NUMBER", _) => {
                    let &(token, _) =
                        tokens.last().ok_or_else(|| catalogue::stray_number(reader.span(word)))?;
                    self.tokens[token].set_number(number(word));
                }
                ("NAME" | "CHARACTER" | "STRING", _) => {
                    tokens.push((self.token(reader, word)?, reader.span(word)));
                }
                _ => {}
            }
        }
        self.levels.push((head, tokens));
        Ok(())
    }

    /// The token that `word` stands for, which is new if it was not seen before.
    fn token(&mut self, reader: &mut Reader<'_>, word: Node<'_>) -> Read<usize> {
        let key = self.key(reader, word)?;
        if let Some(&known) = self.places.get(&key) {
            return Ok(known);
        }
        let mut token = Token { span: reader.span(word), ..Token::default() };
        match &key {
            Key::Name(name) => {
                token.name = Some(reader.names.ours(name));
                token.is_end = name == "YYEOF";
                token.is_error = ["error", "YYerror", "YYUNDEF"].contains(&&**name);
            }
            Key::Character(text) if text == "\0" => token.is_end = true,
            Key::Character(text) | Key::String(text) => token.spelling = Some(text.clone()),
        }
        self.places.insert(key, self.tokens.len());
        self.tokens.push(token);
        Ok(self.tokens.len() - 1)
    }

    /// Of the tokens that are spelt alike, a character keeps its spelling, or else the first does.
    fn share_out_spellings(&mut self, reader: &mut Reader<'_>) {
        let mut owners = HashMap::new();
        for (key, &token) in &self.places {
            if let Key::Character(text) = key {
                owners.insert(text.clone(), token);
            }
        }
        for (index, token) in self.tokens.iter_mut().enumerate() {
            let has_rival = |text: &mut String| {
                text.is_empty() || *owners.entry(text.clone()).or_insert(index) != index
            };
            if let Some(spelling) = token.spelling.take_if(has_rival) {
                token.display = Some(xebnf::image::quoted(&spelling));
            }
            if token.name.is_none() && (token.spelling.is_none() || token.is_end) {
                token.name = Some(reader.names.fresh(if token.is_end { "END" } else { "UNSPELT" }));
            }
        }
    }

    fn symbol(&mut self, reader: &mut Reader<'_>, word: Node<'_>, is_use: bool) -> Read<Term> {
        let span = reader.span(word);
        let Some(&index) = self.places.get(&self.key(reader, word)?) else {
            return Ok(id(reader.names.ours(word.text()), span));
        };
        let token = &mut self.tokens[index];
        (token.is_used, token.is_borrowed) = (token.is_used | is_use, token.is_borrowed | !is_use);
        if is_use && token.is_error {
            reader.pass_over(Passed::ErrorToken, span);
        }
        Ok(token.term(span, word.name() == "NAME"))
    }

    /// A symbol in a production.
    pub fn used(&mut self, reader: &mut Reader<'_>, word: Node<'_>) -> Read<Term> {
        self.symbol(reader, word, true)
    }

    /// A symbol after `%prec`.
    pub fn ranked(&mut self, reader: &mut Reader<'_>, word: Node<'_>) -> Read<Term> {
        self.symbol(reader, word, false)
    }

    /// A name that has no precedence.
    pub fn unranked(&mut self, reader: &mut Reader<'_>, span: Span) -> Term {
        id(&*self.unranked.get_or_insert_with(|| reader.names.fresh("NO_PRECEDENCE")), span)
    }

    /// Notes what each token is taken to match, where the file has only hints of that.
    pub fn note_guesses(&self, reader: &mut Reader<'_>) {
        let used = self.tokens.iter().filter(|token| token.is_used && !token.is_end);
        let guesses = used.filter_map(|token| {
            let name = token.name.as_deref()?;
            let (guess, text) = match (&token.spelling, &token.alias) {
                (Some(text), _) if token.is_spelt_by_number => {
                    (Guess::Number, xebnf::image::quoted(text))
                }
                (Some(text), Some(_)) => (Guess::Spelling, xebnf::image::quoted(text)),
                (None, _) if is_predefined(name) => (Guess::Predefined, String::new()),
                (None, Some(alias)) => (Guess::Description, xebnf::image::quoted(&alias.text)),
                _ => return None,
            };
            Some((guess, (format!("{name} {text}").trim_end().to_owned(), token.span)))
        });
        let by_kind = grouped(guesses.collect()).into_iter();
        reader
            .guesses
            .extend(by_kind.map(|(guess, tokens)| catalogue::guessed_tokens(guess, &tokens)));
    }

    /// Adds the tokens and their precedence to `items`, and gives the names of the text's end.
    pub fn declare(self, items: &mut Vec<Term>) -> HashSet<String> {
        let mut ends = HashSet::new();
        for token in &self.tokens {
            let Some(name) = &token.name else { continue };
            let symbol = || id(name, token.span);
            match &token.spelling {
                _ if token.is_end => _ = ends.insert(name.clone()),
                Some(text) => items.push(item("Token", [symbol(), lit(text, token.span)])),
                None if !token.is_used => {}
                None if token.is_error => items.push(item("Never", [symbol()])),
                None if is_predefined(name) => {}
                None => items.push(item("Extern", [symbol()])),
            }
            if let (Some(text), true) = (&token.display, token.is_used && !token.is_end) {
                items.push(item("Name", [symbol(), lit(text, token.span)]));
            }
        }
        for (head, tokens) in &self.levels {
            let tokens = tokens.iter().map(|&(token, span)| (&self.tokens[token], span));
            let tokens = tokens.filter(|(token, _)| token.is_used || token.is_borrowed);
            let symbols: Vec<_> = tokens.map(|(token, span)| token.term(span, false)).collect();
            if let Some(span) = symbols.first().map(|first| first.span) {
                items.push(Term::new_list(*head, symbols, span));
            }
        }
        ends
    }

    fn key(&self, reader: &Reader<'_>, word: Node<'_>) -> Read<Key> {
        let (span, text) = (reader.span(word), word.text());
        let literal = match word.name() {
            "NAME" => return Ok(Key::Name(text.into())),
            "TRANSLATED" => &text[2..text.len() - 1],
            _ => text,
        };
        let codes = characters::unescape(characters::inside(literal));
        let codes = codes.ok_or_else(|| catalogue::bad_escape(span))?;
        let value: Option<String> = codes.iter().copied().map(char::from_u32).collect();
        let value = value.ok_or_else(|| catalogue::no_character(span))?;
        match word.name() {
            "CHARACTER" if codes.is_empty() => Err(catalogue::empty_set(span).into()),
            "CHARACTER" if !self.is_grmtools => Ok(Key::Character(value)),
            _ => Ok(Key::String(value)),
        }
    }
}
