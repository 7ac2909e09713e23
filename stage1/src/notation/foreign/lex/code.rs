//! What the C code of a flex file says about its actions: the macros that return a token or change the
//! condition, and the functions that read or put back text.

use super::super::{Read, Reader};
use crate::base::collections::{Map, Set};
use crate::base::source::Span;
use crate::notation::Notation;

/// What an action can do to the scanner that we can do too.
pub(super) const FOLLOWED: [&str; 5] =
    ["return", "BEGIN", "yy_push_state", "yy_pop_state", "yymore"];
const NOT_FOLLOWED: [&str; 12] = [
    "yyless",
    "unput",
    "yyunput",
    "input",
    "yyinput",
    "REJECT",
    "goto",
    "yyterminate",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yyrestart",
    "yylex",
];
/// Macros that use macros are followed so far.
const MOST_LEVELS: usize = 4;

#[derive(Default)]
pub(super) struct Code {
    /// With their parameters, if they have brackets.
    macros: Map<String, (Option<Vec<String>>, Vec<String>)>,
    /// Those that act on the scanner.
    functions: Set<String>,
}

/// The tokens of a piece of C, without its comments and its lines for the preprocessor.
pub(super) fn words(text: &str) -> Vec<String> {
    let options = Notation::Lex.parser().and_then(|parser| parser.options().start("code").ok());
    let tree = options.map(|options| options.parse(text));
    tree.iter().flat_map(|tree| tree.root().children()).map(|word| word.text().to_owned()).collect()
}

/// How many words a bracket and all that is in it take up, or else 0.
pub(super) fn bracketed(words: &[String], [opener, closer]: [&str; 2]) -> usize {
    let mut depth = 0;
    let closes = |word: &String| {
        depth += isize::from(word == opener) - isize::from(word == closer);
        depth == 0
    };
    match words.first() {
        Some(first) if first == opener => {
            words.iter().position(closes).map_or(words.len(), |at| at + 1)
        }
        _ => 0,
    }
}

impl Code {
    pub fn add(&mut self, text: &str) {
        for line in text.replace("\\\n", " ").lines() {
            let Some(rest) = line
                .trim_start()
                .strip_prefix('#')
                .and_then(|it| it.trim_start().strip_prefix("define"))
            else {
                continue;
            };
            let all = words(rest);
            let Some((name, after)) = all.split_first() else { continue };
            let has_brackets =
                rest.trim_start().strip_prefix(name).is_some_and(|it| it.starts_with('('));
            let (list, body) =
                after.split_at(if has_brackets { bracketed(after, ["(", ")"]) } else { 0 });
            let parameters =
                list.iter().filter(|word| !["(", ",", ")"].contains(&word.as_str())).cloned();
            if !self.is_control(name, "(") {
                self.macros
                    .entry(name.clone())
                    .or_insert((has_brackets.then(|| parameters.collect()), body.to_vec()));
            }
        }
        let all = words(text);
        let mut rest = &all[..];
        while let [name, after @ ..] = rest {
            let after = &after[bracketed(after, ["(", ")"])..];
            let (body, after) = after.split_at(bracketed(after, ["{", "}"]));
            if body.windows(2).any(|pair| {
                pair[0] != "return" && pair[0] != "goto" && self.is_control(&pair[0], &pair[1])
            }) {
                self.functions.insert(name.clone());
            }
            rest = after;
        }
    }

    /// Whether a word, before `next`, acts on the scanner.
    pub fn is_control(&self, word: &str, next: &str) -> bool {
        let needs_call =
            word.starts_with("yy") || word.ends_with("put") || self.functions.contains(word);
        (FOLLOWED.contains(&word) || NOT_FOLLOWED.contains(&word) || self.functions.contains(word))
            && (next == "(" || !needs_call)
    }

    /// `words` with the macros written out.
    pub fn expand(
        &self,
        reader: &mut Reader<'_>,
        mut words: Vec<String>,
        span: Span,
    ) -> Read<Vec<String>> {
        for _ in 0..MOST_LEVELS {
            let (mut done, mut rest) = (Vec::<String>::new(), &words[..]);
            while let [word, after @ ..] = rest {
                let known = self.macros.get(word).filter(|(parameters, body)| {
                    (parameters.is_none() || after.first().is_some_and(|next| next == "("))
                        && body.iter().any(|it| {
                            self.is_control(it, "(") || it == "##" || self.macros.contains_key(it)
                        })
                });
                let Some((parameters, body)) = known else {
                    done.push(word.clone());
                    rest = after;
                    continue;
                };
                let list;
                (list, rest) =
                    after.split_at(parameters.as_ref().map_or(0, |_| bracketed(after, ["(", ")"])));
                let arguments =
                    arguments(list.get(1..list.len().saturating_sub(1)).unwrap_or_default());
                let argument = |word: &String| {
                    arguments.get(parameters.as_ref()?.iter().position(|it| it == word)?).copied()
                };
                for word in body
                    .iter()
                    .flat_map(|word| argument(word).unwrap_or(std::slice::from_ref(word)))
                {
                    reader.work(word.len(), span)?;
                    match (done.pop_if(|last| last == "##"), done.last_mut()) {
                        (Some(_), Some(last)) => last.push_str(word),
                        _ => done.push(word.clone()),
                    }
                }
            }
            words = done;
        }
        Ok(words)
    }
}

fn arguments(list: &[String]) -> Vec<&[String]> {
    let mut depth = 0;
    let parts = |word: &String| {
        depth += isize::from(word == "(") - isize::from(word == ")");
        depth == 0 && word == ","
    };
    list.split(parts).collect()
}
