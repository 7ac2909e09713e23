//! Writes the documentation of a view: the comment above its rule, and its productions.
//!
//! A comment is plain text, in which only backquotes mean something. Read as Markdown, an indented
//! line would be a doctest and `[a]` a broken link, so all else is escaped or fenced as `text`.

use xebnf::image::{NodeKindId, RuleId};

use super::Context;
use crate::base::collections::{Map, Set};
use crate::base::comments;
use crate::base::source::{Sources, Span};
use crate::grammar::{Alternative, Rule};

/// A view shows this many productions at most, and each with at most this many characters.
const MOST_PRODUCTIONS: usize = 40;
const LONGEST_PRODUCTION: usize = 1000;

pub(super) struct Docs<'g> {
    context: &'g Context<'g>,
    /// By kind of node, the alternatives that make it.
    makers: Map<NodeKindId, Vec<(&'g Rule, &'g Alternative)>>,
}

impl<'g> Docs<'g> {
    pub fn new(context: &'g Context<'g>) -> Self {
        let mut makers = Map::<_, Vec<_>>::default();
        for rule in &context.grammar.rules {
            for alternative in &rule.alternatives {
                if let Some(kind) = alternative.kind {
                    makers.entry(kind).or_default().push((rule, alternative));
                }
            }
        }
        Self { context, makers }
    }

    /// The lines for a rule's enum, which follow its summary.
    pub fn of_rule(&self, rule: RuleId) -> String {
        let rule = &self.context.grammar[rule];
        let productions = rule.alternatives.iter().map(|alternative| (rule, alternative));
        self.lines([rule.span], productions)
    }

    /// The same for a kind's struct. It has the comment of a rule that makes no other kind, and
    /// those above its own alternatives.
    pub fn of_kind(&self, kind: NodeKindId) -> String {
        let Some(makers) = self.makers.get(&kind) else {
            // A root that stands in for a hidden start rule.
            let rule = self.context.image.nodes[kind.index()].rule;
            return rule.map(|rule| self.of_rule(rule)).unwrap_or_default();
        };
        let places = makers.iter().take(MOST_PRODUCTIONS).flat_map(|&(rule, alternative)| {
            let is_alone = rule.alternatives.iter().all(|other| other.kind == Some(kind));
            is_alone.then_some(rule.span).into_iter().chain([self.span(alternative)])
        });
        self.lines(places, makers.iter().copied())
    }

    fn lines(
        &self,
        places: impl IntoIterator<Item = Span>,
        productions: impl Iterator<Item = (&'g Rule, &'g Alternative)>,
    ) -> String {
        let sources = self.context.sources;
        let comments = places.into_iter().map(|place| comment_above(sources, place));
        let mut lines = Vec::from_iter(Set::from_iter(comments).iter().flat_map(|it| markdown(it)));
        let shown = Set::from_iter(productions.take(MOST_PRODUCTIONS + 1).enumerate().filter_map(
            |(index, it)| {
                if index < MOST_PRODUCTIONS { self.production(it) } else { Some("…".into()) }
            },
        ));
        lines.extend(fenced(&Vec::from_iter(
            shown.iter().flat_map(|it| it.lines()).map(String::from),
        )));
        self.context.budget.spend(lines.iter().map(String::len).sum::<usize>() / 64);
        lines.iter().map(|line| format!("\n/// {}", printable(line))).collect()
    }

    /// The body of an alternative, with the parentheses around it, which its own span lacks.
    fn span(&self, alternative: &Alternative) -> Span {
        let span = self.context.grammar[alternative.body].span;
        let text = &self.context.sources.get(span.file).text;
        let before = text.get(..span.start as usize).and_then(|it| it.trim_end().strip_suffix('('));
        let after = text.get(span.end as usize..).and_then(|it| it.trim_start().strip_prefix(')'));
        let wider = |(before, after): (&str, &str)| before.len()..text.len() - after.len();
        before.zip(after).map_or(span, |around| Span::new(span.file, wider(around)))
    }

    /// An alternative as its file has it. Other notations are rewritten as they are
    /// read, so their files may not have it.
    fn production(&self, (rule, alternative): (&Rule, &Alternative)) -> Option<String> {
        let span = self.span(alternative);
        let source = Some(self.context.sources.get(span.file)).filter(|it| it.takes_fixes)?;
        let mut written = source.text.get(span.start as usize..span.end as usize)?.chars();
        let shown = String::from_iter(written.by_ref().take(LONGEST_PRODUCTION));
        let body = Vec::from_iter(shown.lines().map(str::trim)).join("\n    ");
        let more = if written.next().is_some() { " …" } else { "" };
        let kind = alternative.kind.map(|kind| &self.context.grammar[kind].name);
        let arrow = kind.filter(|&kind| *kind != rule.name).map(|kind| format!(" -> {kind}"));
        Some(format!("{} : {body}{more}{} ;", rule.name, arrow.unwrap_or_default()))
    }
}

/// The comment directly above a rule's name, or above an alternative that begins its line.
fn comment_above(sources: &Sources, place: Span) -> String {
    let source = sources.get(place.file);
    let before = &source.text[..source.boundary(place.start as usize)];
    let line = source.line_at(before.len() as u32).1.start;
    let is_first = before[line..].chars().all(|c| c.is_whitespace() || ":=|^".contains(c));
    comments::above(if is_first { &before[..line] } else { before }).attached
}

/// The lines of a comment as Markdown, with a blank one before each paragraph. Indented lines, and
/// those that the author fenced, keep their form.
fn markdown(comment: &str) -> Vec<String> {
    let mut is_fenced = false;
    let lines = Vec::from_iter(comment.lines().map(|line| {
        if line.trim_start().starts_with("```") {
            is_fenced = !is_fenced;
            return None;
        }
        let is_verbatim = is_fenced || line.starts_with("    ") || line.starts_with('\t');
        (is_fenced || !line.trim().is_empty()).then_some((is_verbatim, line))
    }));
    let mut out = Vec::new();
    for run in lines.chunk_by(|one, next| one.map(|it| it.0) == next.map(|it| it.0)) {
        let texts = run.iter().flatten().map(|line| line.1);
        match run[0] {
            Some((true, _)) => out.extend(fenced(&Vec::from_iter(texts.map(String::from)))),
            Some((false, _)) => out.extend([String::new()].into_iter().chain(texts.map(escaped))),
            None => {}
        }
    }
    out
}

/// A line of prose. With single spaces only, no list item can hold an indented block.
fn escaped(line: &str) -> String {
    let line = Vec::from_iter(line.split_whitespace()).join(" ");
    let has_code = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let (mut out, mut is_code) = (String::new(), false);
    for c in line.chars() {
        if c == '`' && has_code {
            is_code = !is_code;
        } else if !is_code && "\\`[]<>*_#~|&".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// A block of text after a blank line, in a fence that none of its lines can close.
fn fenced(lines: &[String]) -> Vec<String> {
    let runs = lines.iter().flat_map(|line| line.split(|c| c != '`'));
    let Some(longest) = runs.map(str::len).max() else { return Vec::new() };
    let fence = "`".repeat(3.max(longest + 1));
    [&[String::new(), format!("{fence}text")], lines, &[fence]].concat()
}

/// rustc refuses a comment with a character that changes the direction of the text.
fn printable(line: &str) -> String {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let shown = |c| if is_hidden(c) { c.escape_default().to_string() } else { c.to_string() };
    line.replace('\t', "    ").chars().map(shown).collect()
}
