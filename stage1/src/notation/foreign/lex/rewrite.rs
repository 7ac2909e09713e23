//! Adds to a scanner's rules what flex and their actions do without saying so.

use super::super::characters;
use super::super::expression::{Expr, Shape};
use super::{Outcome, Rule, Scanner};
use crate::ast::MAIN_MODE;
use crate::base::source::Span;

/// flex passes over what no rule matches. In its first condition we do that only for white space.
pub(super) fn add_default_rules(scanner: &mut Scanner, span: Span) {
    let others = Vec::from_iter(
        scanner.conditions.iter().filter_map(|it| Some(it.0.leaf("Id")?.to_owned())),
    );
    let defaults =
        [(vec![MAIN_MODE.into()], characters::set_of(" \t\r\n")), (others, characters::any())];
    for (modes, set) in defaults.into_iter().filter(|_| scanner.has_default_rule) {
        let pattern = Expr { shape: Shape::Chars(set), span }.into();
        scanner.rules.push(Rule {
            modes,
            pattern,
            outcome: Outcome::Skip,
            changes: Vec::new(),
            span,
        });
    }
}

/// A condition that is only ever left with a token, and has none inside, collects that token's text, as
/// for a string. So what enters it and what it skips are made part of the token. The same is done for
/// a comment in which the text must not end, since a text can't end inside a token.
pub(super) fn collect_pieces(scanner: &mut Scanner) {
    for (mode, _) in &scanner.conditions {
        let is_inside = |rule: &Rule| rule.modes.iter().any(|it| Some(&**it) == mode.leaf("Id"));
        let enters = |rule: &Rule| {
            rule.changes
                .last()
                .is_some_and(|it| it.items().first().is_some_and(|to| to.is_like(mode)))
        };
        let must_leave = scanner.must_leave.iter().any(|it| Some(&**it) == mode.leaf("Id"));
        let leaves = |rule: &Rule| is_inside(rule) && !rule.changes.is_empty() && !enters(rule);
        let fits = |rule: &Rule| match rule.outcome {
            Outcome::Named(_) | Outcome::Quoted(_) => leaves(rule),
            Outcome::Skip | Outcome::More => {
                must_leave || !is_inside(rule) || rule.changes.is_empty()
            }
            Outcome::Error => true,
            Outcome::Character | Outcome::Unknown(..) => false,
        };
        let mut own = scanner.rules.iter().filter(|rule| is_inside(rule) || enters(rule));
        if own.clone().all(fits) && own.any(|rule| is_inside(rule) && !rule.changes.is_empty()) {
            let mut rules = Vec::new();
            for mut rule in std::mem::take(&mut scanner.rules) {
                if rule.outcome == Outcome::Skip
                    && (enters(&rule) || is_inside(&rule) && !leaves(&rule))
                {
                    let modes = if enters(&rule) {
                        rule.modes.split_off(0)
                    } else {
                        rule.modes.extract_if(.., |it| Some(&**it) == mode.leaf("Id")).collect()
                    };
                    rules.push(Rule { modes, outcome: Outcome::More, ..rule.clone() });
                }
                rules.push(rule);
            }
            scanner.rules = rules;
        }
    }
}
