//! Names the mistakes behind a grammar file's syntax errors.
//!
//! The runtime says where each error is and what could have come. The tokens around it tell which
//! of the usual mistakes it is. Each rule or declaration gets one message at most, since later
//! errors in it are mostly echoes. Reading then starts afresh at the next, so that no repair of one
//! mistake can hide another.

use xebnf::{Error, Listener, Parser, Recovery, Tree};
use xebnf_util::prose::listed;

use super::{INNER_WORDS, directives, habits};
use crate::base::limits::MAX_NESTING;
use crate::base::source::{FileId, Span};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{reading, written};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
const CHOICES: [&str; 3] = ["|", "^", "&"];
const MOST_FAULTS: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    pub text: &'t str,
    pub span: Span,
    pub begins_line: bool,
}

impl Word<'_> {
    pub fn is_name(self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }
}

/// With it a parse that stops at an error does not read on, as one into a tree would.
struct Deaf;

impl Listener for Deaf {}

/// The faults, and the words of each rule or declaration that has one.
pub(super) fn explain<'t>(
    parser: &Parser,
    tree: &Tree<'_>,
    text: &'t str,
    file: FileId,
) -> (Vec<Fault>, Vec<Vec<Word<'t>>>) {
    let tokens = tree.leaves().filter(|token| !token.is_trivia() && !token.span().is_empty());
    let word = |range: std::ops::Range<usize>| Word {
        text: &text[range.clone()],
        begins_line: text[..range.start].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']),
        span: Span::new(file, range),
    };
    let words: Vec<_> = tokens.map(|token| word(token.span())).collect();
    let known = directives(parser);
    let end = words
        .last()
        .map_or(Span::new(file, 0..0), |last| Span { start: last.span.end, ..last.span });
    let (mut faults, mut from, mut is_in_mode) = (Vec::new(), 0, false);
    let mut broken = Vec::new();
    while let Some(first) = words.get(from).filter(|_| faults.len() < MOST_FAULTS) {
        let base = first.span.start as usize;
        let Err(errors) =
            parser.options().recovery(Recovery::None).listen(&text[base..], &mut Deaf)
        else {
            break;
        };
        let error = &errors.errors()[0];
        let start = base + error.span().start;
        if text[start..].starts_with("/*") {
            // The rest of the file is meant as prose.
            faults.push(written::unclosed(Span::new(file, start..start + 2), "comment", "*/"));
            break;
        }
        let at = words.partition_point(|word| (word.span.start as usize) < start);
        let ended = words[from..at].iter().rposition(|word| word.text == ";");
        let item = ended.map_or(from, |end| from + end + 1);
        is_in_mode |= words[from..at].iter().any(|word| word.text == "%mode");
        let site = Site { error, before: &words[item..at], rest: &words[at..], known: &known, end };
        from = if is_in_mode && at == item && site.rest.first().is_some_and(|word| word.text == "}")
        {
            // It closes the mode in which reading started afresh.
            is_in_mode = false;
            at + 1 + usize::from(site.rest.get(1).is_some_and(|word| word.text == ";"))
        } else if let Some(next) = site.start_of_next_item() {
            let last = site.before[next - 1].span;
            faults.push(match site.open_brackets().last() {
                Some(&(opener, closer)) if !site.expects(";") => {
                    written::unclosed_bracket(last, opener, closer)
                }
                _ => written::missing_semicolon(last),
            });
            broken.push(words[item..item + next].to_vec());
            item + next
        } else {
            faults.push(site.fault());
            let end = at + site.rest_of_item();
            broken.push(words[item..end].to_vec());
            end
        };
    }
    (faults, broken)
}

/// An error and the words around it.
struct Site<'a> {
    error: &'a Error,
    /// From the start of the rule or declaration.
    before: &'a [Word<'a>],
    /// From the word found.
    rest: &'a [Word<'a>],
    known: &'a [&'a str],
    /// Just after the last word.
    end: Span,
}

impl Site<'_> {
    fn expects(&self, literal: &str) -> bool {
        self.error
            .expected()
            .any(|kind| kind.strip_prefix('"').and_then(|k| k.strip_suffix('"')) == Some(literal))
    }

    /// How many words from the one found on belong to the same rule or declaration.
    fn rest_of_item(&self) -> usize {
        let begins_item = |words: &[Word<'_>]| match words {
            [name, colon, ..] if name.is_name() && colon.text == ":" => name.begins_line,
            [word, ..] => word.begins_line && self.known.contains(&word.text),
            [] => true,
        };
        let ends =
            |&count: &usize| self.rest[count - 1].text == ";" || begins_item(&self.rest[count..]);
        (1..=self.rest.len()).find(ends).unwrap_or(0)
    }

    /// If all that is wrong is a missing end, how many of the words before belong before it.
    fn start_of_next_item(&self) -> Option<usize> {
        let count = self.before.len();
        let could_end = self.expects(";");
        let next = match (self.before.last(), self.rest) {
            (Some(name), [colon, ..]) if name.is_name() && colon.text == ":" => {
                let is_declared = count == 2 && self.before[0].text.starts_with('%');
                let is_in_bracket = BRACKETS.iter().any(|pair| self.expects(pair.1));
                let begins_rule = name.begins_line && is_in_bracket || could_end && !is_declared;
                begins_rule.then(|| count - 1)?
            }
            _ if !could_end => return None,
            (_, [name, colon, ..]) if name.is_name() && colon.text == ":" => count,
            (_, [word, ..]) if self.known.contains(&word.text) => count,
            (Some(_), [word, ..]) if word.text == "}" && self.before[0].text.starts_with('%') => {
                count
            }
            (_, []) => count,
            _ => return None,
        };
        (next > 0).then_some(next)
    }

    fn fault(&self) -> Fault {
        let previous = self.before.last().map_or("", |word| word.text);
        let found = self.rest.first().map_or("", |word| word.text);
        let span = self.rest.first().map_or(self.end, |word| word.span);
        let open = self.open_brackets();
        if let Some((opener, _)) = open.get(MAX_NESTING) {
            return reading::too_deep(*opener);
        }
        if let Some(help) = habits::help(self.before, self.rest) {
            return written::unexpected(span, &self.expected(), &show(found), help);
        }
        let ends = |text: &str| [";", ")", "]", "}", ""].contains(&text);
        let in_body = self.expects("%super");
        match found.chars().next() {
            Some(quote) if written::CURLY_QUOTES.contains(&quote) => {
                return written::curly_quote(span, quote);
            }
            Some(quote @ ('"' | '\'')) if found.len() == 1 || !found.ends_with(quote) => {
                return written::unclosed(span, "literal", &found[..1]);
            }
            Some('/') if !in_body && (found.len() == 1 || !found.ends_with('/')) => {
                return written::unclosed(span, "regex", "/");
            }
            Some('^' | '&') if self.expects("|") && !self.expects("^") => {
                return written::xebnf_operator(span, &found[..1]);
            }
            Some('%') if found.len() > 1 && self.is_unknown(found) => {
                return written::unknown_declaration(span, found, self.known);
            }
            _ => {}
        }
        let opens = CHOICES.contains(&previous) || [":", "(", "[", "{"].contains(&previous);
        let closes = CHOICES.contains(&found) || ["->", "%prec"].contains(&found);
        if in_body && opens && (closes || ends(found) && !found.is_empty() && previous != "(") {
            return written::blank_alternative(span);
        }
        match open.last() {
            Some(&(opener, closer)) if ends(found) && self.expects(closer) => {
                written::unclosed_bracket(span, opener, closer)
            }
            _ => {
                let shown =
                    if found.is_empty() { "the end of the file".into() } else { show(found) };
                written::unexpected(span, &self.expected(), &shown, self.help(found))
            }
        }
    }

    fn is_unknown(&self, word: &str) -> bool {
        !self.known.contains(&word) && !INNER_WORDS.contains(&word)
    }

    /// The brackets that are open at the error, outermost first, each with its closer.
    fn open_brackets(&self) -> Vec<(Span, &'static str)> {
        let mut open = Vec::new();
        for word in self.before {
            if let Some(&(_, closer)) = BRACKETS.iter().find(|pair| pair.0 == word.text) {
                open.push((word.span, closer));
            } else if open.last().is_some_and(|last| last.1 == word.text) {
                open.pop();
            }
        }
        open
    }

    /// What could have come, with whole families of tokens named once.
    fn expected(&self) -> String {
        let takes_names = self.expects("push") && self.expects("except");
        let mut wanted: Vec<String> = Vec::new();
        for kind in self.error.expected() {
            let literal = kind.strip_prefix('"').and_then(|kind| kind.strip_suffix('"'));
            let phrase = match (kind, literal) {
                ("EOF" | "DIRECTIVE", _) => continue,
                ("NAME", _) if self.expects("%token") => "a rule".into(),
                (_, Some(word)) if takes_names && word.starts_with(char::is_alphabetic) => continue,
                (_, Some(word)) if self.known.contains(&word) => "a declaration".into(),
                // A rule's parameters.
                (_, Some("<")) if self.expects(":") => continue,
                (_, Some("%any" | "%adjacent" | "%sameline" | "%not")) => continue,
                (_, Some("%super" | "(" | "[" | "{")) if self.expects("%super") => {
                    "a bracket".into()
                }
                (_, Some("?" | "+" | "*" | "<" | "++" | "**" | "++?" | "**?")) => {
                    "an operator".into()
                }
                (_, Some("=" | "%prec" | "->")) if self.expects("?") => "an operator".into(),
                (_, Some(word)) if CHOICES.contains(&word) => "an operator".into(),
                (_, Some(word)) => format!("`{word}`"),
                (_, None) => format!("a {}", kind.to_lowercase()),
            };
            if !wanted.contains(&phrase) {
                wanted.push(phrase);
            }
        }
        wanted.sort_by_key(|phrase| phrase.starts_with('`'));
        listed(&wanted, "or")
    }

    fn help(&self, found: &str) -> &'static str {
        let in_rule = self.before.first().is_none_or(|first| !first.text.starts_with('%'));
        match found {
            _ if self.expects(">") || self.before.last().is_some_and(|word| word.text == "<") => {
                habits::COUNT
            }
            "%prec" if in_rule => "an alternative ends with `%prec X`, then `-> Kind`",
            ".." | "..." | "…" => "a range of characters is a token: `%token LETTER /[a-z]/ ;`",
            "(" | "*" if self.rest.iter().take(2).any(|word| word.text == "*") => {
                "comments are written `// …`, `# …` or `/* … */`"
            }
            "." if in_rule => "a rule ends with `;`",
            "[" if !in_rule && self.expects("between") => {
                "a regex stands between slashes: `%token NAME /[a-z]+/ ;`"
            }
            "," if in_rule => {
                "the elements of a sequence need no commas; a comma to match is `\",\"`"
            }
            "=" if in_rule && self.before.len() > 1 => {
                "a label is one name before an element; on a separator, write `a ++ ( label=s )`"
            }
            _ if found.starts_with('/') && in_rule => {
                "a rule can't hold a regex: declare `%token NAME /…/ ;` and use its name"
            }
            _ if found.contains('-') && found.starts_with(char::is_alphabetic) => {
                "a name can't hold a hyphen: write `_`"
            }
            _ if in_rule => "a rule is written `name : body ;`, with its literals in quotes",
            _ => "a declaration is written like `%token NAME /regex/ ;` or `%left \"+\" \"-\" ;`",
        }
    }
}

/// A word for a message: short, and by its number if it can't be seen.
fn show(word: &str) -> String {
    match word.chars().next() {
        Some(c) if c.escape_debug().len() > 2 => format!("U+{:04X}", u32::from(c)),
        _ if word.chars().nth(40).is_some() => {
            format!("`{}…`", String::from_iter(word.chars().take(40)))
        }
        _ => format!("`{word}`"),
    }
}
