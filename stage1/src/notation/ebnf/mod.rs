//! Turns a tree of `grammars/ebnf.ebnf` or `grammars/xebnf.xebnf` into a description's items.
//!
//! The two grammars share their kinds, so one reader serves both. It uses the untyped tree and
//! knows kinds by name, since generated code can't exist before the bootstrap has run. Only trees
//! without errors are read, so each node has the children that its rule gives it.

mod body;
mod declaration;
mod habits;
mod literal;
mod mistakes;

use xebnf::{Node, Parser, Recovery, Tree};

use super::loader::{Loader, PendingLint};
use crate::ast::{NEVER, Term};
use crate::base::collections::Map;
use crate::base::source::{FileId, Span};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{reading, written};
use mistakes::Word;

pub(super) fn read(
    loader: &mut Loader<'_>,
    parser: &Parser,
    text: &str,
    file: FileId,
) -> Vec<Term> {
    // Mistakes are explained from the tokens alone, so a repair would be wasted.
    let tree = parser.options().recovery(Recovery::None).parse(text);
    if tree.errors().is_empty() {
        return items(loader, parser, &tree, file);
    }
    let (faults, broken) = mistakes::explain(parser, &tree, text, file);
    loader.faults.extend(faults);
    salvage(loader, parser, text, file, &broken)
}

/// The items of a file with syntax errors, for tools that work on it all the same. A `broken` rule
/// or token keeps its name, and matches nothing that ever comes.
fn salvage(
    loader: &mut Loader<'_>,
    parser: &Parser,
    text: &str,
    file: FileId,
    broken: &[Vec<Word<'_>>],
) -> Vec<Term> {
    let (mut rest, mut stand_ins) = (text.to_owned(), Vec::new());
    for words in broken {
        let (Some(first), Some(last)) = (words.first(), words.last()) else { continue };
        let span = first.span.to(last.span);
        let range = span.start as usize..span.end as usize;
        rest.replace_range(range.clone(), &" ".repeat(range.len()));
        let id = |word: &Word<'_>| Term::new_leaf("Id", word.text, word.span);
        stand_ins.extend(match &words[..] {
            [name, ..] if name.is_name() => Some(Term::new_list(
                "Rule",
                vec![id(name), Term::new_leaf("Id", NEVER, span)],
                span,
            )),
            [word, name, ..] if word.text == "%token" && name.is_name() => {
                Some(Term::new_list("Never", vec![id(name)], span))
            }
            _ => None,
        });
    }
    let tree = parser.options().recovery(Recovery::None).parse(&rest);
    // What else is wrong is said once the syntax is right.
    let reported = (loader.faults.len(), loader.doubts.len());
    let mut items =
        if tree.errors().is_empty() { items(loader, parser, &tree, file) } else { Vec::new() };
    loader.faults.truncate(reported.0);
    loader.doubts.truncate(reported.1);
    items.extend(stand_ins);
    items.sort_by_key(|item| item.span);
    items
}

fn items(loader: &mut Loader<'_>, parser: &Parser, tree: &Tree<'_>, file: FileId) -> Vec<Term> {
    let text = tree.text();
    let nodes = parts(tree.root());
    if nodes.is_empty() {
        loader.faults.push(reading::empty(Span::new(file, 0..0)));
    }
    let (bases, nodes): (Vec<_>, Vec<_>) = nodes.into_iter().partition(|n| n.name() == "extends");
    for base in bases {
        let path = parts(base)[1];
        let relative = literal::value(path, file, &mut loader.faults);
        loader.extend(&relative, Span::new(file, path.span()));
    }
    let rules = loader.inherited.iter().filter(|item| item.is("Rule"));
    let mut reader = Reader {
        parser,
        text,
        file,
        bases_are_whole: !loader.faults.iter().any(Fault::is_error),
        inherited: rules
            .filter_map(|rule| Some((rule.items().first()?.leaf("Id")?, rule.items().get(1)?)))
            .collect(),
        faults: &mut loader.faults,
        doubts: &mut loader.doubts,
        elements: &mut loader.elements,
        rule: String::new(),
        bars: Vec::new(),
        uses_xebnf: false,
    };
    let items = nodes.into_iter().filter_map(|node| reader.item(node)).collect();
    if !reader.uses_xebnf {
        let doubt = |(rule, bar)| PendingLint { fault: written::only_bars(bar), rule, once: true };
        reader.doubts.extend(reader.bars.into_iter().map(doubt));
    }
    items
}

struct Reader<'a> {
    parser: &'a Parser,
    text: &'a str,
    file: FileId,
    /// The body of each inherited rule.
    inherited: Map<&'a str, &'a Term>,
    /// If not, a rule may be missing from `inherited` for a reason that is already reported.
    bases_are_whole: bool,
    faults: &'a mut Vec<Fault>,
    doubts: &'a mut Vec<PendingLint>,
    elements: &'a mut u64,
    /// The rule being read.
    rule: String,
    /// Each rule that has an XEBNF `|`, and where.
    bars: Vec<(String, Span)>,
    /// Whether `^` or `&` was seen.
    uses_xebnf: bool,
}

impl Reader<'_> {
    fn span(&self, node: Node<'_>) -> Span {
        Span::new(self.file, node.span())
    }

    /// The `NAME`, `LIT` or `Regex` that a token is.
    fn leaf(&mut self, token: Node<'_>) -> Term {
        let (text, span) = (token.text(), self.span(token));
        match token.name() {
            "LITERAL" => Term::new_leaf("Lit", literal::value(token, self.file, self.faults), span),
            "REGEX" => {
                let inside = Span { start: span.start + 1, end: span.end - 1, ..span };
                Term::new_list(
                    "Regex",
                    vec![Term::new_text(&text[1..text.len() - 1], inside)],
                    span,
                )
            }
            _ => Term::new_leaf("Id", text, span),
        }
    }
}

fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    node.children().collect()
}

/// The words that start with `%` and begin no declaration.
pub const INNER_WORDS: [&str; 7] =
    ["%prec", "%super", "%any", "%adjacent", "%sameline", "%not", "%newline"];

/// Every word that begins a declaration, as `parser` knows them.
fn directives(parser: &Parser) -> Vec<&str> {
    let words = parser.kinds().map(|kind| parser.kind_name(kind).trim_matches('"'));
    let mut words: Vec<_> = words.filter(|word| word.starts_with('%')).collect();
    words.retain(|word| !INNER_WORDS.contains(word));
    words.sort();
    words
}
