//! What can be typed in a grammar.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::CompletionItemKind;
use xebnf_compiler::internals::ast::{self, library};

use super::family::{Member, is_own};
use super::mentions::{Sort, Space};
use crate::service::Suggestion;

/// `bases` are the files that `own` extends.
pub(super) fn completions(
    own: &Member,
    bases: &[Member],
    offset: usize,
) -> (Range<usize>, Vec<Suggestion>) {
    let before =
        own.text[..offset].trim_end_matches(|c: char| c.is_alphanumeric() || "_.".contains(c));
    let typed = before.strip_suffix('%').unwrap_or(before).len()..offset;
    let leaf = own.tree.as_ref().and_then(|tree| tree.leaves_at(offset).0);
    let is_quoted = |leaf: &xebnf::Token<'_>| {
        leaf.text().starts_with(['"', '\'', '/']) && offset < leaf.span().end
    };
    let is_in_fragment = before.ends_with("(?&");
    if leaf.is_some_and(|leaf| leaf.is_comment() || is_quoted(&leaf)) && !is_in_fragment {
        return (typed, Vec::new());
    }

    let keywords = |words: &mut dyn Iterator<Item = &str>| {
        words.map(|it| (it.into(), CompletionItemKind::KEYWORD)).collect()
    };
    let earlier = own.text[..typed.start].trim_end();
    let mut words = earlier.rsplit(char::is_whitespace).filter(|word| !word.is_empty());
    let (last, second_last) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let space = match own.tree.as_ref().filter(|_| is_own(own.notation)) {
        Some(tree) if before.ends_with('%') => {
            let literals = tree.parser().kinds().filter_map(|kind| tree.parser().literal(kind));
            return (typed, keywords(&mut literals.filter(|it| it.starts_with('%'))));
        }
        Some(_) if last == "%engine" => {
            return (typed, keywords(&mut ["ll", "lalr", "lr", "glr"].into_iter()));
        }
        Some(_) if is_in_fragment || matches!(second_last, "%token" | "%skip" | "%fragment") => {
            Space::Fragment
        }
        Some(_) if earlier.ends_with("push(") || earlier.ends_with("switch(") => Space::Mode,
        Some(_) if earlier.ends_with("->") => Space::Kind,
        _ => Space::Symbol,
    };

    let built_in: Vec<_> = match space {
        Space::Symbol if is_own(own.notation) => {
            ast::predefined_names().chain([ast::END]).collect()
        }
        Space::Fragment => library::PATTERNS.iter().map(|pattern| pattern.0).collect(),
        Space::Mode => vec![ast::MAIN_MODE],
        _ => Vec::new(),
    };
    let mut names =
        BTreeMap::from_iter(built_in.into_iter().map(|name| (name, CompletionItemKind::CONSTANT)));
    let is_rule = |it: &&super::mentions::Mention| matches!(it.defines, Some((Sort::Rule, _)));
    let rule = own
        .mentions
        .iter()
        .filter(is_rule)
        .rfind(|it| it.span.end < offset)
        .map(|it| it.span.start);
    let parameters = own
        .mentions
        .iter()
        .filter(|it| space == Space::Symbol && Some(it.space) == rule.map(Space::Parameter));
    let others = bases
        .iter()
        .flat_map(|base| &base.mentions)
        .chain(own.mentions.iter().filter(|it| it.span.start != typed.start));
    for mention in others.filter(|it| it.space == space).chain(parameters) {
        let kind = match mention.defines {
            Some((Sort::Rule, _)) => CompletionItemKind::FUNCTION,
            Some((Sort::Token, _)) => CompletionItemKind::CONSTANT,
            Some((Sort::Other, _)) => CompletionItemKind::VARIABLE,
            None => continue,
        };
        names.insert(&mention.name, kind);
    }
    (typed, names.into_iter().map(|(name, kind)| (name.into(), kind)).collect())
}
