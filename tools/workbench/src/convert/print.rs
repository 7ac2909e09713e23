//! Prints items that our notations have words for. Aligning them is left to the formatter.

use std::collections::HashSet;

use xebnf_compiler::Description;
use xebnf_compiler::internals::ast::{
    self, Alternative, Associativity, Declaration, Expr, Flag, Item, Rule, Symbol, Syntax, Word,
    literal,
};
use xebnf_compiler::internals::comments;
use xebnf_compiler::internals::source::Span;

use super::{build, words, wrap};
use crate::place::Place;

/// A rule that is longer gets a line for each alternative.
const ONE_LINE: usize = 68;
/// What a rule's name and a line of its body may take up, leaving room for indentation.
const WIDTH: usize = 88;

pub(super) fn grammar(items: &[Item], xebnf: bool, description: &Description) -> String {
    let mut items = items.to_vec();
    items.dedup_by(|next, last| match (&mut last.declaration, &mut next.declaration) {
        (Declaration::Extern(names), Declaration::Extern(more)) => {
            names.append(more);
            true
        }
        _ => false,
    });
    drop_needless_start(&mut items);
    // Order matters only among tokens, among levels of precedence, and among rules.
    items.sort_by_key(family);

    let (mut text, mut last, mut commented) = (String::new(), None, HashSet::new());
    if xebnf && has_only_bars(&items) {
        text += "%allow bar-in-xebnf ;\n\n";
    }
    let printer = Printer { exactly_one: if xebnf { "^" } else { "|" } };
    for item in &items {
        let Some(printed) = printer.item(item) else { continue };
        let place = commented_place(item)
            .filter(|&place| place != Span::default() && commented.insert(place));
        let above =
            comments::above(place.map_or("", |place| Place::new(description, place).before()))
                .attached;
        // Lines without a word are a frame.
        let comment = above.lines().filter(|line| line.contains(char::is_alphanumeric));
        let comment: Vec<_> = comment.map(str::trim).collect();
        let stands_apart = item.as_rule().is_some() && printed.contains('\n')
            || matches!(item.declaration, Declaration::Mode { .. });
        let kind = (family(item), stands_apart);
        if last.is_some_and(|last| last != kind || stands_apart || !comment.is_empty()) {
            text.push('\n');
        }
        text.extend(comment.iter().flat_map(|line| ["// ", line, "\n"]));
        text.extend([&*printed, "\n"]);
        last = Some(kind);
    }
    text
}

/// The first rule is the start anyway.
fn drop_needless_start(items: &mut Vec<Item>) {
    let first = items.iter().find_map(Item::as_rule).map(|rule| (&rule.name.text, false));
    let starts = items.iter().flat_map(|item| {
        if let Declaration::Start(starts) = &item.declaration { &starts[..] } else { &[] }
    });
    if starts.map(|(rule, mode)| Some((&rule.text, mode.is_some()))).eq([first]) {
        items.retain(|item| !matches!(item.declaration, Declaration::Start(_)));
    }
}

/// Whether XEBNF's `|` would be the only operator between alternatives or members.
fn has_only_bars(items: &[Item]) -> bool {
    let is_bar = |expr: &Expr| matches!(expr.syntax, Syntax::AnyOrder { all: false, .. });
    let is_other =
        |expr: &Expr| matches!(expr.syntax, Syntax::AnyOrder { all: true, .. } | Syntax::Choice(_));
    build::exprs(items).any(is_bar)
        && !build::exprs(items).any(is_other)
        && items.iter().filter_map(Item::as_rule).all(|rule| rule.alternatives.len() == 1)
}

fn family(item: &Item) -> u8 {
    match item.declaration {
        Declaration::Fragment { .. } => 1,
        Declaration::Token(_)
        | Declaration::Flag(Flag::SkipNone)
        | Declaration::Extern(_)
        | Declaration::Mode { .. }
        | Declaration::Layout { .. }
        | Declaration::Insert { .. } => 2,
        Declaration::Display { .. } => 3,
        Declaration::Level { .. } => 4,
        Declaration::Rule(_) => 5,
        _ => 0,
    }
}

/// Where a comment that is to be kept would stand above: the first operand.
fn commented_place(item: &Item) -> Option<Span> {
    match &item.declaration {
        Declaration::Rule(Rule { name, .. })
        | Declaration::Fragment { name, .. }
        | Declaration::Mode { name, .. }
        | Declaration::Engine(name)
        | Declaration::Insert { token: name, .. }
        | Declaration::Layout { tokens: [name, ..], .. } => Some(name.span),
        Declaration::Token(token) => Some(token.symbol.span()),
        Declaration::Start(starts) => starts.first().map(|start| start.0.span),
        Declaration::Extern(names) | Declaration::Allow { codes: names, .. } => {
            names.first().map(|name| name.span)
        }
        Declaration::Soft(symbols)
        | Declaration::Level { symbols, .. }
        | Declaration::Greedy { tokens: symbols, .. }
        | Declaration::Split { tokens: symbols, .. } => symbols.first().map(Symbol::span),
        Declaration::Flag(_) => Some(item.span),
        Declaration::Display { .. }
        | Declaration::Never(_)
        | Declaration::Expect { .. }
        | Declaration::Opaque(_)
        | Declaration::Also { .. }
        | Declaration::Otherwise(_)
        | Declaration::Order(_) => None,
    }
}

struct Printer {
    exactly_one: &'static str,
}

impl Printer {
    /// Nothing for a declaration that lists nothing, or that our notations have no words for.
    fn item(&self, item: &Item) -> Option<String> {
        let names = |names: &[Word]| Vec::from_iter(names.iter().map(|name| name.text.clone()));
        let symbols = |symbols: &[Symbol]| Vec::from_iter(symbols.iter().map(Symbol::written));
        let narrowed = |subjects: Vec<String>, rules: &Option<Vec<Word>>| {
            let scope = rules.iter().flat_map(|rules| [vec!["in".into()], names(rules)]).flatten();
            subjects.into_iter().chain(scope).collect()
        };
        let on_one_line =
            |word, operands: &[String]| Some(format!("%{word} {} ;", operands.join(" ")));
        let (word, operands): (_, Vec<String>) = match &item.declaration {
            Declaration::Rule(rule) => return Some(self.rule(rule)),
            Declaration::Mode { name, items } => {
                let inner = items.iter().filter_map(|inner| Some(self.item(inner)? + "\n"));
                return Some(format!("%mode {} {{\n{}}}", name.text, String::from_iter(inner)));
            }
            Declaration::Token(token) => {
                let operands = [vec![token.symbol.written()], words::after_symbol(token)].concat();
                return on_one_line(if token.is_trivia { "skip" } else { "token" }, &operands);
            }
            Declaration::Fragment { name, pattern } => {
                return on_one_line("fragment", &[name.text.clone(), words::pattern(pattern)]);
            }
            Declaration::Display { symbol, text } => {
                return on_one_line("name", &[symbol.written(), literal(&text.text)]);
            }
            Declaration::Flag(Flag::IgnoreCase) => return Some("%ignorecase ;".into()),
            Declaration::Flag(Flag::SkipNone) => ("skip", vec!["none".into()]),
            Declaration::Flag(Flag::SoftAll) => ("soft", vec!["all".into()]),
            Declaration::Start(starts) => {
                let start = |(rule, mode): &(Word, Option<Word>)| match mode {
                    Some(mode) => format!("{} in {}", rule.text, mode.text),
                    None => rule.text.clone(),
                };
                ("start", starts.iter().map(start).collect())
            }
            Declaration::Layout { tokens, pairs } => {
                let except = Vec::from_iter(pairs.first().map(|_| "except".into()));
                ("layout", [names(tokens), except, symbols(pairs.as_flattened())].concat())
            }
            Declaration::Extern(all) => ("extern", names(all)),
            Declaration::Soft(all) => ("soft", symbols(all)),
            Declaration::Engine(name) => ("engine", vec![name.text.clone()]),
            Declaration::Level { associativity, symbols: all } => {
                let word = match associativity {
                    Associativity::Left => "left",
                    Associativity::Right => "right",
                    Associativity::Forbidden => "nonassoc",
                    Associativity::Unspecified => "precedence",
                };
                (word, symbols(all))
            }
            Declaration::Greedy { tokens, rules } => ("greedy", narrowed(symbols(tokens), rules)),
            Declaration::Split { tokens, rules } => ("split", narrowed(symbols(tokens), rules)),
            Declaration::Insert { token, ends_line, neighbours, newline } => {
                let first =
                    vec![token.text.clone(), if *ends_line { "after" } else { "before" }.into()];
                (
                    "insert",
                    [
                        first,
                        symbols(neighbours),
                        Vec::from_iter(newline.then(|| "%newline".into())),
                    ]
                    .concat(),
                )
            }
            Declaration::Allow { codes, rules } => ("allow", narrowed(names(codes), rules)),
            Declaration::Flag(
                Flag::Lenient | Flag::GlrIfNeeded | Flag::Spelt | Flag::SoftBlanks,
            )
            | Declaration::Never(_)
            | Declaration::Expect { .. }
            | Declaration::Opaque(_)
            | Declaration::Also { .. }
            | Declaration::Otherwise(_)
            | Declaration::Order(_) => return None,
        };
        (!operands.is_empty())
            .then(|| format!("%{word} {} ;", wrap::fill(&operands.join(" "), WIDTH)))
    }

    fn rule(&self, rule @ Rule { alternatives, .. }: &Rule) -> String {
        let name = words::head(rule);
        let arms: Vec<_> = alternatives.iter().map(|arm| self.alternative(arm)).collect();
        let line = arms.join(&format!(" {} ", self.exactly_one));
        let has_tails =
            alternatives.iter().any(|arm| arm.kind.is_some() || arm.precedence.is_some());
        // Single words are a list, and fill their lines.
        let is_list = arms.iter().all(|arm| !arm.contains(' '));
        let is_short = name.len() + line.len() <= ONE_LINE && !has_tails;
        let lines = if is_list || is_short { vec![line] } else { arms };
        let width = WIDTH.saturating_sub(name.len()).max(WIDTH / 2);
        let lines: Vec<_> = lines.iter().map(|line| wrap::fill(line, width)).collect();
        format!("{name} : {} ;", lines.join(&format!("\n{} ", self.exactly_one)))
    }

    fn alternative(&self, arm: &Alternative) -> String {
        let mut text = ast::Printer { exactly_one: self.exactly_one }.alternative(&arm.body);
        text.extend(arm.precedence.iter().map(|symbol| format!(" %prec {}", symbol.written())));
        text.extend(arm.kind.iter().map(|kind| format!(" -> {}", kind.text)));
        text
    }
}
