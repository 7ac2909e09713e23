//! Looks for sentences with two trees at the conflicts that `glr` splits.
//!
//! The search reads the bare rules, so precedence, `%greedy` or a guard may rule out what it finds. Each
//! sentence is therefore tried on the finished parser.

use xebnf::image::TokenId;
use xebnf::{Kind, Parser, Recovery};

use super::causes;
use super::explain::{Explainer, Parting};
use crate::diagnostic::catalogue::lr as catalogue;
use crate::diagnostic::{Code, Fault};
use crate::grammar::CUT;
use crate::tables::lr::Lr;
use crate::tables::lr::site::Course;

/// How many conflicts with one cause are searched.
const TRIES: usize = 3;

pub(in crate::tables::lr) fn find(lr: &Lr<'_>, parser: &Parser) -> Vec<Fault> {
    let (shifts, reductions): (Vec<_>, Vec<_>) =
        partings(lr).into_iter().partition(|it| matches!(it.courses[0].0, Course::Shift(_)));
    let (mut explainer, mut faults) = (Explainer::new(lr), Vec::new());
    explainer.is_confirmed = true;
    for mut group in
        causes::of_shifts(lr, &shifts).into_iter().chain(causes::of_reductions(lr, &reductions))
    {
        group.sort_by_key(|parting| explainer.distance(parting.state));
        faults.extend(group.iter().take(TRIES).find_map(|&parting| {
            let (_, path) = explainer.first_real([parting])?;
            let (clash, _) =
                explainer.conflict(parting, Some(&path), [parting.token()].into_iter().collect());
            let sentence = clash
                .before
                .as_ref()?
                .then(clash.sides[0].text.as_ref()?)
                .then(&clash.sides[0].rest);
            let is_real = clash.is_ambiguous
                && sentence.len() <= CUT
                && has_two_trees(parser, sentence.tokens());
            is_real.then(|| catalogue::ambiguous(&clash, &sentence))
        }));
    }
    faults
}

/// The first two courses of each split that `%allow` does not cover.
fn partings(lr: &Lr<'_>) -> Vec<Parting> {
    let site = lr.site();
    let splits = lr.parser.live_conflicts().filter(|(_, conflict)| conflict.resolution.is_split());
    let partings = splits.filter_map(|(state, conflict)| {
        let (core, token) =
            (lr.parser.automaton.core(state), lr.items.terminals.token(conflict.terminal));
        let mut ends = conflict.resolution.followed.iter().flatten().map(|&nth| core.reducing(nth));
        let first = ends.next()?;
        let courses = match conflict.resolution.shifts {
            true => {
                [Course::Shift(site.host(state, site.shifting(core, token)?, first.slot())?), first]
            }
            false => [first, ends.next()?],
        };
        let is_allowed = lr
            .analysed
            .grammar
            .allows(Code::Ambiguous, &courses.map(|course| site.rule(core, course)));
        (!is_allowed).then_some(Parting { state, courses: courses.map(|course| (course, token)) })
    });
    partings.collect()
}

fn has_two_trees(parser: &Parser, tokens: &[TokenId]) -> bool {
    // Where the parser inserts a token itself, a line break gives it cause to.
    let is_inserted =
        |token: &TokenId| parser.image().insertions.iter().any(|it| it.token == *token);
    let text: String =
        tokens.iter().map(|token| if is_inserted(token) { '\n' } else { 'x' }).collect();
    let supplied =
        tokens.iter().zip(0..).map(|(token, at)| (Kind::from_raw(token.0.into()), at..at + 1));
    parser.starts().any(|start| {
        let options = parser.options().recovery(Recovery::None).start(start);
        let tree =
            options.ok().and_then(|options| options.parse_tokens(&text, supplied.clone()).ok());
        tree.is_some_and(|tree| tree.errors().is_empty() && !tree.ambiguities().is_empty())
    })
}
