//! Turns the classes that phrases use into tokens.
//!
//! Classes overlap, as digits and hexadecimal digits do, and a character can be only one token. So
//! the characters are split into the groups that no class or literal tells apart, each group is a
//! token, and a class is a choice of them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::super::characters::{self, Set};
use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader, id, item, lit, pattern};
use super::{Role, Rules};
use crate::ast::Term;
use crate::diagnostic::catalogue::foreign as catalogue;

/// Leaves no class in a phrase, and gives the declarations of the tokens that took their place.
pub(super) fn tokenise(reader: &mut Reader<'_>, rules: &mut Rules) -> Read<Vec<Term>> {
    let (mut classes, mut cuts) = (BTreeMap::new(), BTreeSet::new());
    for rule in &rules.list {
        let leaves = if rule.role == Role::Phrase { rule.body.leaves() } else { vec![&rule.body] };
        for leaf in leaves {
            let set = match (&leaf.shape, pattern::fixed_text(leaf)) {
                (_, Some(text)) if text.chars().count() == 1 => characters::set_of(&text),
                (Shape::Chars(set), _) if rule.role == Role::Phrase => set.clone(),
                _ => continue,
            };
            cuts.extend(set.iter().flat_map(|r| [u32::from(r.start()), u32::from(r.end()) + 1]));
            classes.entry(set.ranges().to_vec()).or_insert(leaf.span);
        }
    }
    // The classes that hold each stretch between two cuts.
    let cuts = Vec::from_iter(cuts);
    let mut holders = vec![Vec::new(); cuts.len()];
    for (class, (ranges, &span)) in classes.iter().enumerate() {
        for range in ranges {
            let from = cuts.partition_point(|&cut| cut < range.start().into());
            let to = cuts.partition_point(|&cut| cut <= range.end().into());
            reader.count(to - from - 1, span)?;
            holders[from..to].iter_mut().for_each(|holders| holders.push(class));
        }
    }
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for (ends, holders) in cuts.windows(2).zip(&holders).filter(|pair| !pair.1.is_empty()) {
        let place = *places.entry(holders).or_insert_with(|| {
            groups.push((holders, Vec::new()));
            groups.len() - 1
        });
        groups[place].1.extend(characters::range(ends[0], ends[1] - 1).iter());
    }
    let spans = Vec::from_iter(classes.values().copied());
    let (mut items, mut arms) = (Vec::new(), vec![Vec::new(); classes.len()]);
    for (holders, ranges) in groups.into_iter().filter(|group| !group.1.is_empty()) {
        let (set, span) = (Set::new(ranges), spans[holders[0]]);
        let shape = match characters::only(&set) {
            Some(only) => Shape::Text(only.into()),
            None => {
                let (name, regex) = (reader.names.fresh(&name_for(&set)), characters::regex(&set));
                items.push(item("Token", [id(&name, span), Term::new_leaf("Regex", &regex, span)]));
                if regex.len() <= 40 {
                    items.push(item("Name", [id(&name, span), lit(regex, span)]));
                }
                Shape::Name(name)
            }
        };
        holders.iter().for_each(|&class| arms[class].push(shape.clone()));
    }
    let arms: BTreeMap<_, _> = classes.keys().map(Vec::as_slice).zip(arms).collect();
    for rule in rules.list.iter_mut().filter(|rule| rule.role == Role::Phrase) {
        rule.body.rewrite(&mut |leaf| {
            let (Shape::Chars(set), span) = (&leaf.shape, leaf.span) else { return Ok(None) };
            let shapes = arms.get(set.ranges()).filter(|shapes| !shapes.is_empty());
            let shapes = shapes.ok_or_else(|| catalogue::empty_set(span))?;
            reader.count(shapes.len(), span)?;
            let arms = shapes.iter().map(|shape| Expr { shape: shape.clone(), span });
            Ok(Some(Expr::joined(Shape::Choice, arms.collect(), span).shape))
        })?;
    }
    Ok(items)
}

fn name_for(set: &Set) -> String {
    match set.ranges() {
        [only] if only.start().is_alphanumeric() && only.end().is_alphanumeric() => {
            format!("FROM_{}_TO_{}", only.start(), only.end())
        }
        _ => "CHARACTERS".into(),
    }
}
