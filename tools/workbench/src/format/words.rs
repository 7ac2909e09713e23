//! Turns a grammar's tree into its tokens and comments, each with what must stand before it.

use xebnf::{Node, Tree, Visit};
use xebnf_compiler::internals::INNER_WORDS;

use super::{WIDTH, width};

#[derive(Clone, Copy)]
pub struct Word<'t> {
    pub text: &'t str,
    pub role: Role,
    /// Line breaks before it: 2 leaves a blank line.
    pub breaks: usize,
    /// On one line, no space comes before it.
    pub tight: bool,
    /// The brackets around it.
    pub depth: usize,
    pub in_mode: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    RuleName,
    /// A part of the list after that name.
    Parameter,
    /// The first word of a declaration.
    Directive,
    /// What a declaration is about, if more than `;` follows.
    Subject,
    Colon,
    /// `|`, `^` or `&`.
    Operator,
    Arrow,
    Closer,
    /// A mode's `}`.
    ModeEnd,
    Semicolon,
    Comment,
    Other,
}

impl Role {
    pub fn begins_item(self) -> bool {
        matches!(self, Self::RuleName | Self::Directive | Self::ModeEnd)
    }
}

pub fn of<'t>(tree: &'t Tree<'_>) -> Vec<Word<'t>> {
    let mut words = spaced(tree);
    move_breaks(&mut words);
    words.chunk_by_mut(|_, next| !next.role.begins_item()).for_each(break_long_rule);
    words
}

/// The words, with the author's line breaks.
fn spaced<'t>(tree: &'t Tree<'_>) -> Vec<Word<'t>> {
    let (mut words, mut open) = (Vec::<Word<'t>>::new(), Vec::<Node<'t>>::new());
    let (mut leaves, mut breaks) = (tree.leaves(), 0);
    let mut last = None;
    // The last round finds the comments after the last token.
    for visit in tree.root().walk().map(Some).chain([None]) {
        let token = match visit {
            Some(Visit::Enter(node)) => {
                open.push(node);
                continue;
            }
            Some(Visit::Leave(_)) => {
                open.pop();
                continue;
            }
            Some(Visit::Token(token)) => Some((token, open[open.len() - 1])),
            None => None,
        };
        let role = token.map_or(Role::Other, |(token, parent)| role(token, parent, &words));
        let is_brace = token.is_some_and(|(_, parent)| parent.name() == "mode");
        let depth = open.iter().filter(|&&node| is_bracket(node)).count();
        let is_opener = token.is_some_and(|(_, p)| is_bracket(p)) && role != Role::Closer;
        let mut word = Word {
            text: "",
            role: Role::Comment,
            breaks: 0,
            tight: false,
            depth: depth - usize::from(is_opener),
            in_mode: open.iter().any(|node| node.name() == "mode")
                && (!is_brace || role == Role::ModeEnd),
        };
        for trivia in leaves.by_ref().take_while(|leaf| leaf.is_trivia()) {
            let text =
                trivia.text().trim_end_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            if text.is_empty() {
                breaks += trivia.text().matches('\n').count();
            } else {
                words.push(Word { text, breaks: std::mem::take(&mut breaks).min(2), ..word });
                last = None;
            }
        }
        let Some(token) = token else { break };
        word.tight = last.replace(token).is_some_and(|last| is_tight(last, token));
        word.depth -= usize::from(role == Role::Closer);
        word.in_mode &= !is_brace;
        let breaks = std::mem::take(&mut breaks).min(2);
        words.push(Word { text: token.0.text(), role, breaks, ..word });
    }
    words
}

fn is_bracket(node: Node<'_>) -> bool {
    matches!(node.name(), "group" | "option" | "loop")
}

fn role(token: Node<'_>, parent: Node<'_>, before: &[Word<'_>]) -> Role {
    let is_first = token.span().start == parent.span().start;
    match (parent.name(), token.text()) {
        ("rule", _) if is_first => Role::RuleName,
        ("parameters", _) => Role::Parameter,
        ("mode", "}") => Role::ModeEnd,
        (_, ":") => Role::Colon,
        (_, ";") => Role::Semicolon,
        (_, "|" | "^" | "&") => Role::Operator,
        (_, "->") => Role::Arrow,
        _ if is_bracket(parent) && !is_first => Role::Closer,
        (_, text) if INNER_WORDS.contains(&text) => Role::Other,
        (_, text) if text.starts_with('%') => Role::Directive,
        ("token" | "skip" | "fragment" | "display", _)
            if before.last().is_some_and(|last| last.role == Role::Directive)
                && parent.children().count() > 3 =>
        {
            Role::Subject
        }
        _ => Role::Other,
    }
}

/// Takes two tokens, each with its parent.
fn is_tight((left, outer): (Node<'_>, Node<'_>), (right, parent): (Node<'_>, Node<'_>)) -> bool {
    // Whether `inner` is all that `outer` holds.
    let fills = |outer: Node<'_>, inner: Node<'_>| {
        outer.children().nth(1).is_some_and(|body| body.span() == inner.span())
    };
    let has_arguments = matches!(parent.name(), "between" | "nested" | "fenced" | "action");
    match (left.text(), right.text()) {
        // Together these would be a list's operator.
        ("+", "+") | ("*", "*") => false,
        (_, "?" | "+" | "*" | "=" | "," | "<" | ">") | ("=" | "<" | "%not", _) | ("(", ")") => true,
        ("[", "{") | ("{", "[") => fills(outer, parent),
        ("}", "]") | ("]", "}") => fills(parent, outer),
        ("(", _) | (_, "(" | ")") if has_arguments => true,
        _ => parent.name() == "count",
    }
}

/// Each item gets a line of its own, a line breaks before an operator rather than after it, and
/// `;` stays with what it ends.
fn move_breaks(words: &mut [Word<'_>]) {
    for index in 1..words.len() {
        let [before, word] = &mut words[index - 1..=index] else { continue };
        if word.role.begins_item() {
            // A block comment that begins the line may stay there.
            let is_led = before.role == Role::Comment && (before.breaks > 0 || index == 1);
            word.breaks = word.breaks.max(usize::from(!is_led));
        } else if before.role == Role::Comment || word.role == Role::Comment {
            continue;
        } else if word.tight || word.role == Role::Semicolon {
            word.breaks = 0;
        } else if matches!(before.role, Role::Colon | Role::Operator) && word.breaks > 0 {
            (before.breaks, word.breaks) = (before.breaks.max(1), 0);
        }
    }
}

/// Gives each alternative its own line, if all stand on one that is too long.
fn break_long_rule(words: &mut [Word<'_>]) {
    let length = words.iter().position(|word| word.role == Role::Semicolon).map_or(0, |at| at + 1);
    let words = &mut words[..length];
    let is_own = |word: &Word<'_>| word.role == Role::Operator && word.depth == 0;
    let loosest =
        ["|", "^", "&"].into_iter().find(|&o| words.iter().any(|w| is_own(w) && w.text == o));
    let total: usize = words.iter().map(|word| width(word.text) + usize::from(!word.tight)).sum();
    if loosest.is_some() && total > WIDTH + 1 && words[1..].iter().all(|word| word.breaks == 0) {
        let leads =
            |w: &&mut Word<'_>| w.role == Role::Colon || is_own(w) && Some(w.text) == loosest;
        words.iter_mut().filter(leads).for_each(|word| word.breaks = 1);
    }
}
