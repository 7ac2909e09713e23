//! Shortens the tokens that could have come to a list that a reader takes in at a glance.

use super::words;
use crate::base::platform::prelude::*;
use crate::image::{Image, RuleId, TokenId, TokenRole};
use crate::program::Spelling;
use crate::speculate::ExpectedSet;

/// A longer list is shortened by the rules that its tokens start, and then to what ends most.
const SHORT_LIST: usize = 4;
/// Of so few tokens none is left out, and a longer list is cut.
const LONGEST_LIST: usize = 8;

/// The words for what could have come, and the rules among them.
pub(super) fn alternatives(image: &Image, expected: &ExpectedSet) -> (Vec<String>, Vec<RuleId>) {
    let mut left = expected.entries.clone();
    let mut rules = families(image, expected, &mut left);
    let whole = rules.len() + left.len();
    if whole > SHORT_LIST && expected.entries.len() > LONGEST_LIST {
        // Nearly anything could be lengthened by `.x` or `(y)`. What is missed is what follows it.
        let outermost = expected.entries.iter().map(|entry| entry.1).max();
        left.retain(|&(token, stage)| {
            Some(stage) == outermost || Spelling::of(image, token).ends()
        });
        rules.retain(|&rule| {
            is_named(image, rule)
                || first(image, rule).any(|token| expected.stage(token) == outermost)
        });
    }
    let is_cut = rules.len() + left.len() > LONGEST_LIST;
    left.sort_by_key(|&(token, _)| match is_cut {
        true => !Spelling::of(image, token).ends(),
        false => token == TokenId::EOF,
    });
    let mut list = Vec::new();
    let tokens = left.iter().map(|entry| words::token(image, entry.0));
    for word in rules.iter().map(|&rule| words::rule(image, rule)).chain(tokens) {
        if list.len() > LONGEST_LIST || !list.contains(&word) {
            list.push(word);
        }
    }
    if list.len() > LONGEST_LIST {
        let more = list.len() - (LONGEST_LIST - 1) + whole - (rules.len() + left.len());
        list.truncate(LONGEST_LIST - 1);
        list.push(format!("one of {more} more"));
    } else if let Some(last) = list.last_mut().filter(|_| rules.len() + left.len() < whole) {
        *last += " (among others)";
    }
    (list, rules)
}

/// Chooses rules that could begin here, and takes their first tokens out of `left`.
fn families(image: &Image, expected: &ExpectedSet, left: &mut Vec<(TokenId, u32)>) -> Vec<RuleId> {
    let awaited =
        expected.states.iter().flat_map(|state| &image.tables.states[state.index()].expected_rules);
    let mut rules: Vec<_> = awaited.copied().collect();
    rules.sort();
    rules.dedup();
    rules.retain(|&rule| {
        (is_named(image, rule) || expected.entries.len() > SHORT_LIST)
            && first(image, rule).all(|token| expected.stage(token).is_some())
    });
    let mut chosen = Vec::new();
    loop {
        let covers = |rule: RuleId, token: TokenId| {
            image.set_contains(image.rules[rule.index()].first, token.0.into())
        };
        let worth = |&rule: &RuleId| {
            let is_left =
                |token: &TokenId| left.binary_search_by_key(token, |entry| entry.0).is_ok();
            let count = first(image, rule).filter(is_left).count();
            // A name that was chosen for messages is worth a few more tokens in the list.
            let (least, weight) = if is_named(image, rule) { (2, 4) } else { (3, 3) };
            (count >= least).then_some((count * weight, rule))
        };
        let Some((_, best)) = rules.iter().rev().filter_map(worth).max_by_key(|entry| entry.0)
        else {
            return chosen;
        };
        left.retain(|entry| !covers(best, entry.0));
        rules.retain(|&rule| rule != best);
        chosen.push(best);
    }
}

fn is_named(image: &Image, rule: RuleId) -> bool {
    image.rules[rule.index()].display.is_some()
}

fn first(image: &Image, rule: RuleId) -> impl Iterator<Item = TokenId> {
    let kinds = image.sets[image.rules[rule.index()].first.index()].iter();
    kinds.map(|&kind| TokenId(kind as u16)).filter(|token| {
        image.tokens.get(token.index()).is_some_and(|token| token.role != TokenRole::Never)
    })
}
