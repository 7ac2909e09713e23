//! What is shown of a rule or a token under the pointer.

use std::ops::Range;

use xebnf_compiler::Description;
use xebnf_compiler::internals::{Shortest, ast, comments, view};

use crate::service::Paragraph;

const MOST_LINES: usize = 24;

/// The declaration at `span` of `text`, with the comment above its name at `name`.
pub(super) fn declaration(text: &str, span: Range<usize>, name: usize) -> Vec<Paragraph> {
    let mut lines = text[span].lines();
    let mut shown = Vec::from_iter(lines.by_ref().take(MOST_LINES));
    shown.extend(lines.next().map(|_| "…"));
    let before = format!("\n{}", text[..name].trim_start_matches('\u{feff}').replace("\r\n", "\n"));
    let comment = Some(comments::above(&before).attached).filter(|comment| !comment.is_empty());
    [Paragraph::Code("xebnf", shown.join("\n"))]
        .into_iter()
        .chain(comment.map(Paragraph::Prose))
        .collect()
}

/// The first set of a rule and its shortest text, as far as the grammar's errors let them be known.
pub(super) fn facts(description: &Description, rule: &str) -> Vec<Paragraph> {
    // The analysis leaves out the rules that nothing uses.
    let started = || analysed_facts(&description.with_start(rule).ok()?, rule);
    analysed_facts(description, rule).or_else(started).unwrap_or_default()
}

fn analysed_facts(description: &Description, name: &str) -> Option<Vec<Paragraph>> {
    let analysis = description.analysis().0?;
    let grammar = &analysis.grammar;
    // A reader of another notation may have hidden the rule.
    let named = |prefix| {
        grammar.rule_ids().find(|&rule| grammar[rule].name.strip_prefix(prefix) == Some(name))
    };
    let rule = named("").or_else(|| named("_"))?;
    if grammar.title(rule) != grammar[rule].name {
        return None;
    }
    let mut facts = Vec::new();
    let mut add = |title: &str, words: Vec<String>| {
        if !words.is_empty() {
            facts.extend([Paragraph::Prose(title.into()), Paragraph::Code("", words.join(" "))]);
        }
    };
    let mut first = view::names(grammar, analysis.sets.rule_first(rule));
    first.retain(|token| token != ast::NEVER);
    add("Begins with one of", first);
    let shortest =
        analysis.shortest.at(grammar.vertex_of(rule)).filter(|it| it.cost() < Shortest::NEVER)?;
    let spelt = shortest.tokens().iter().map(|&token| &grammar[token].info);
    let spelt = spelt.map(|info| {
        info.literal.as_ref().filter(|it| !it.trim().is_empty()).unwrap_or(&info.name).clone()
    });
    let is_cut = shortest.len() > shortest.tokens().len();
    add("A shortest text", spelt.chain(is_cut.then(|| "…".into())).collect());
    if analysis.sets.rule_nullable(rule) {
        facts.push(Paragraph::Prose("It can be empty".into()));
    }
    Some(facts)
}
