//! Gives a conflict its example and its two readings.
//!
//! All searches of one grammar share budgets of steps. Once one is spent, later messages go without
//! what it pays for; none shows an example that has not been found to be real.

use std::cell::OnceCell;

use xebnf::image::{RuleId, TokenId};

use super::path::{Path, Paths};
use super::{ambiguity, hiding};
use crate::base::token_set::TokenSet;
use crate::diagnostic::catalogue::conflicts::{Clash, Group, Side};
use crate::grammar::Text;
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::site::Course;

/// A state, and two things that it could do, each with its token. The one that it does is first.
#[derive(Clone, Copy)]
pub(super) struct Parting {
    pub state: StateId,
    pub courses: [(Course, TokenId); 2],
}

struct Budget {
    left: usize,
    /// The most that one search gets.
    each: usize,
    /// The last search used all that it got.
    ran_out: bool,
}

impl Budget {
    fn new(left: usize, each: usize) -> Self {
        Self { left, each, ran_out: false }
    }

    fn spend<T>(&mut self, search: impl FnOnce(&mut usize) -> Option<T>) -> Option<T> {
        let granted = self.left.min(self.each);
        let mut left = granted;
        let found = (granted > 0).then(|| search(&mut left)).flatten();
        (self.left, self.ran_out) = (self.left - (granted - left), left == 0);
        found
    }
}

pub(super) struct Explainer<'l> {
    pub lr: &'l Lr<'l>,
    /// The parser will be tried on each ambiguous sentence before that is shown.
    pub is_confirmed: bool,
    paths: OnceCell<Paths<'l>>,
    for_paths: Budget,
    for_texts: Budget,
    for_sentences: Budget,
}

impl<'l> Explainer<'l> {
    pub fn new(lr: &'l Lr<'l>) -> Self {
        Self {
            lr,
            is_confirmed: false,
            paths: OnceCell::new(),
            for_paths: Budget::new(3_000_000, 300_000),
            for_texts: Budget::new(300_000, 30_000),
            // Where there is no sentence all of it is spent, which a small grammar should not feel.
            for_sentences: Budget::new(500_000, (2_000 + 50 * lr.items.all.len()).min(25_000)),
        }
    }

    pub fn distance(&self, state: StateId) -> u64 {
        self.paths.get_or_init(|| Paths::of(self.lr)).distance(state)
    }

    /// A shortest way to a state on which it can do each of `courses`.
    pub fn path(
        &mut self,
        state: StateId,
        courses: [Option<(Course, TokenId)>; 2],
    ) -> Option<Path> {
        let needs = courses.map(|course| match course {
            Some((Course::End { slot, .. }, token)) => Some((slot, token)),
            _ => None,
        });
        let paths = self.paths.get_or_init(|| Paths::of(self.lr));
        self.for_paths.spend(|budget| paths.find(state, needs, budget))
    }

    /// The first of `partings` that some text leads to, with the way there.
    pub fn first_real(
        &mut self,
        partings: impl IntoIterator<Item = Parting>,
    ) -> Option<(Parting, Path)> {
        let with_path = |parting: Parting| {
            Some((parting, self.path(parting.state, parting.courses.map(Some))?))
        };
        partings.into_iter().find_map(with_path)
    }

    /// Whether it is certain that no text leads to any of `partings`.
    pub fn none_is_real(&mut self, partings: &[Parting]) -> bool {
        partings.iter().all(|one| {
            self.path(one.state, one.courses.map(Some)).is_none() && !self.for_paths.ran_out
        })
    }

    /// The one of several conflicts that shows their cause best, and the way to it.
    pub fn best(&mut self, mut partings: Vec<Parting>) -> (Parting, Option<Path>) {
        partings.sort_by_key(|parting| self.distance(parting.state));
        let real = self.first_real(partings.iter().copied());
        real.map_or((partings[0], None), |(parting, path)| (parting, Some(path)))
    }

    pub fn clash(&mut self, parting: Parting, path: Option<&Path>, tokens: TokenSet) -> Clash<'l> {
        let (core, [(first, token), _]) =
            (self.lr.parser.automaton.core(parting.state), parting.courses);
        Clash {
            grammar: self.lr.analysed.grammar,
            rule: self.lr.site().rule(core, first),
            before: path.map(|path| path.text_from(0)),
            token,
            tokens,
            sides: (0..2).map(|side| self.side(parting, side, path)).collect(),
            is_ambiguous: false,
            can_split: self.lr.can_split,
        }
    }

    /// As [`Self::clash`], with one sentence in both readings if there is one to be found. If not,
    /// also the rules whose hiding would put the decision off.
    pub fn conflict(
        &mut self,
        parting: Parting,
        path: Option<&Path>,
        tokens: TokenSet,
    ) -> (Clash<'l>, Vec<RuleId>) {
        let mut clash = self.clash(parting, path, tokens);
        let (Some(path), Some(paths)) = (path, self.paths.get()) else {
            return (clash, Vec::new());
        };
        let (place, courses) =
            ((parting.state, clash.token), parting.courses.map(|course| course.0));
        let search = |budget: &mut usize| {
            // The search knows nothing of guards, so only what the parser has confirmed is then shown.
            let is_wanted = self.is_confirmed || self.lr.items.refusals.is_empty();
            is_wanted
                .then(|| ambiguity::sentence(self.lr, (paths, path), place, courses, budget))
                .flatten()
        };
        let Some([inside, outside]) = self.for_sentences.spend(search) else {
            let ended = path.sequels.iter().flat_map(|sequel| &sequel.ended);
            return (clash, hiding::rules(self.lr, ended.copied()));
        };
        clash.is_ambiguous = true;
        for side in &mut clash.sides {
            (side.text, side.rest) = (Some(inside.clone()), outside.clone());
        }
        (clash, Vec::new())
    }

    pub fn side(&mut self, parting: Parting, index: usize, path: Option<&Path>) -> Side {
        let (lr, (course, token)) = (self.lr, parting.courses[index]);
        let core = lr.parser.automaton.core(parting.state);
        let mut side = Side::new(lr.site().span(core, course), None);
        let (Some(path), Some(paths)) = (path, self.paths.get()) else { return side };
        let (edges, group): (_, fn(_) -> _) = match course {
            Course::Shift(host) => (vec![(host.symbol, host.after)], Group::Open),
            Course::End { .. } => {
                let edges = path.sequels[index].item.map(|item| lr.items[item].edges.clone());
                (edges.unwrap_or_default(), Group::Closed)
            }
        };
        side.text = match token {
            TokenId::EOF => Some(Text::default()),
            _ => self.for_texts.spend(|budget| paths.texts.onward(&edges, token, budget)),
        };
        let name = lr.site().name_of(lr.site().production(core, course));
        if name.is_some() || matches!(course, Course::End { .. }) {
            let beginning = path.beginning(lr, path.steps.len(), parting.state, course.slot());
            side.group = group(path.text_from(beginning).len());
            side.name = name.unwrap_or_default().to_owned();
        }
        side
    }
}
