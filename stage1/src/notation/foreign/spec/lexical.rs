//! Declares the tokens and fragments of a specification.

use super::super::characters;
use super::super::expression::{Expr, Shape};
use super::super::pattern::{self, Splits};
use super::super::{Read, Reader, id, item};
use super::{Role, Rules};
use crate::ast::Term;
use crate::base::graph;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::{foreign as catalogue, names};

pub(super) fn declare(reader: &mut Reader<'_>, rules: &Rules) -> Read<(Vec<Term>, Splits)> {
    let uses = rules.uses();
    let (is_fragment, is_blank) = fragments(reader, rules, &uses)?;
    let mut in_phrase = vec![false; uses.len()];
    for (rule, used) in rules.list.iter().zip(&uses) {
        used.iter().for_each(|&at| in_phrase[at as usize] |= rule.role == Role::Phrase);
    }
    let (mut pieces, mut items, mut splits) = (Vec::new(), Vec::new(), Splits::default());
    for (at, rule) in rules.list.iter().enumerate() {
        // With no arm left, the pattern's own fault says why.
        let mut body = rule.body.clone().possible().unwrap_or_else(|| rule.body.clone());
        let name = id(&rule.name, rule.span);
        if is_fragment[at] {
            pieces.push(item("Fragment", [name.clone(), pattern::pattern(&body, false)?]));
            if pattern::fixed_text(&body).is_none() {
                body.shape = Shape::Name(rule.name.clone());
            }
        }
        let head = match rule.role {
            Role::Extern => {
                items.push(item("Extern", [name]));
                continue;
            }
            Role::Lexical if in_phrase[at] => "Token",
            Role::Lexical if is_fragment[at] => continue,
            // As a token that no rule uses, white space would be an error wherever it stands.
            Role::Lexical if is_blank[at] => "Skip",
            Role::Lexical => "Token",
            Role::Skipped => "Skip",
            Role::Phrase | Role::End => continue,
        };
        if let (Shape::Repeat(mark @ "Many", _), "Skip") = (&mut body.shape, head) {
            *mark = "Some";
        }
        items.extend(splits.declare(reader, (head, &name), body, false)?);
    }
    pieces.extend(items);
    Ok((pieces, splits))
}

/// For each rule, whether a token is made of it, and whether it matches only white space.
fn fragments(
    reader: &mut Reader<'_>,
    rules: &Rules,
    uses: &[Vec<u32>],
) -> Read<(Vec<bool>, Vec<bool>)> {
    let (mut is_fragment, mut is_blank) = (vec![false; uses.len()], vec![false; uses.len()]);
    let (order, mut suggester) = (graph::components(uses), Suggester::default());
    for component in order.iter().rev() {
        let is_regular = |&&at: &&u32| {
            let role = rules.list[at as usize].role;
            is_fragment[at as usize] || matches!(role, Role::Lexical | Role::Skipped)
        };
        let Some(&at) = component.iter().find(is_regular) else { continue };
        let rule = &rules.list[at as usize];
        if component.len() > 1 || uses[at as usize].contains(&at) {
            return Err(catalogue::recursive_token(&rule.name, rule.span).into());
        }
        for leaf in rule.body.leaves() {
            let Shape::Name(name) = &leaf.shape else { continue };
            match rules.places.get(name).map(|&used| (used, rules.list[used].role)) {
                Some((used, Role::Phrase | Role::Lexical | Role::Skipped)) => {
                    is_fragment[used] = true
                }
                None if name != super::w3c::END => {
                    let nearest =
                        suggester.nearest(name, rules.list.iter().map(|rule| &*rule.name));
                    reader.faults.push(names::undefined(name, leaf.span, nearest));
                }
                _ => reader.faults.push(catalogue::no_characters_in_token(leaf.span)),
            }
        }
    }
    for &at in order.iter().flatten() {
        let blank = |leaf: &Expr| match &leaf.shape {
            Shape::Name(name) => rules.places.get(name).is_some_and(|&used| is_blank[used]),
            Shape::Text(text) => text.trim().is_empty(),
            Shape::Chars(set) => {
                let mut rest = set.clone();
                rest.difference(&characters::set_of(" \t\n\x0b\x0c\r\u{85}\u{a0}\u{2028}\u{2029}"));
                rest.ranges().is_empty()
            }
            _ => true,
        };
        is_blank[at as usize] = rules.list[at as usize].body.leaves().into_iter().all(blank);
    }
    Ok((is_fragment, is_blank))
}
