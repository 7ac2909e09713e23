//! Removes the rules that only exceptions used, once those are worked out.

use super::super::start::reached;
use super::{Role, Rules};

pub(super) fn drop_spent(rules: &mut Rules, written: &[Vec<u32>], start: Option<usize>) {
    let mut is_kept = vec![true; written.len()];
    written.iter().flatten().for_each(|&used| is_kept[used as usize] = false);
    let is_root =
        |&at: &usize| is_kept[at] || Some(at) == start || rules.list[at].role == Role::Skipped;
    let roots: Vec<_> = (0..written.len()).filter(is_root).collect();
    is_kept.fill(true);
    reached(written, roots.clone()).into_iter().for_each(|at| is_kept[at] = false);
    // What was unreachable before stays, and is reported.
    let roots = roots.into_iter().chain((0..written.len()).filter(|&at| is_kept[at])).collect();
    reached(&rules.uses(), roots).into_iter().for_each(|at| is_kept[at] = true);
    let kept = std::mem::take(rules).list.into_iter().zip(is_kept).filter(|pair| pair.1);
    kept.for_each(|(rule, _)| rules.add_as(rule.role, rule.name, rule.span, rule.body));
}
