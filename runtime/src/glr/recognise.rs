//! Follows all readings from a split, token by token, until one is left or none.
//!
//! Each reading scans for itself, so the tops of the stacks need not be at one place in the text.
//! Those that are make a *front*, and the front that is furthest behind moves next.

use super::Base;
use super::forest::{Forest, Method, Place, VertexId};
use super::order::{Need, Node, Order};
use super::route::{PAST, Stack};
use crate::base::platform::prelude::*;
use crate::image::{RuleId, Terminal, TokenId};
use crate::program::decisions::{Question, Route};

/// Reading more than this many tokens again is made up for by reading as far ahead. Otherwise a long
/// left-recursive list would be read again for each of its ambiguous items.
const SHORT_PAST: usize = 64;

/// The tokens on both sides of a split.
pub(crate) trait Text {
    /// Readings merge only at equal places.
    type Place: Copy + Eq;
    type Token: Copy;

    /// Steps differ from one kind of text to another, so only one of them may decide by [`Method::Pruning`].
    const MAY_PRUNE: bool;

    fn start(&self) -> Self::Place;

    /// A number that rises along the text: bytes for the lexer, tokens for a block.
    fn offset(place: Self::Place) -> usize;

    /// The token at `place` for a reading that can take what `can_take` says; or none if it is not at
    /// hand. No `%insert … before` applies unless `may_insert`.
    fn next(
        &mut self,
        place: Self::Place,
        may_insert: bool,
        can_take: &mut dyn FnMut(Terminal) -> bool,
    ) -> Option<Next<Self>>;

    /// Hears of a token that is next for every reading, and that one of them takes.
    fn agreed(&mut self, _place: Self::Place, _token: Self::Token) {}

    /// The tokens since the machine pushed the frame with this many above it.
    fn past(&self, above: u32) -> Past;
}

pub(crate) struct Next<T: Text + ?Sized> {
    pub terminal: Terminal,
    pub token: T::Token,
    pub after: T::Place,
}

pub(crate) enum Past {
    Tokens(Vec<Terminal>),
    /// An error is among them, so any order will do.
    Repaired,
    NotAtHand,
}

pub(crate) enum Verdict<T> {
    /// The route may end with the end of the text.
    Decided(Route<T>),
    /// No reading can take the token after the route, which is that of one that got as far as any.
    Rejected(Route<T>),
}

/// Why there is no verdict. A rule is one that was being matched in several ways.
pub(crate) enum Failure {
    NextNotAtHand,
    PastNotAtHand(RuleId),
    Steps(RuleId),
}

struct Front<P> {
    at: P,
    place: Place,
    heads: Vec<VertexId>,
    may_insert: bool,
}

enum Stop {
    Need(Need),
    NextNotAtHand,
    /// The tokens of the past did not lead to the present.
    Astray,
}

impl From<Need> for Stop {
    fn from(need: Need) -> Self {
        Self::Need(need)
    }
}

/// Decides splits. It keeps its allocations from one to the next.
#[derive(Default)]
pub(crate) struct Recogniser {
    forest: Forest,
    order: Order,
    /// The heads that got furthest, after a verdict of `Rejected`.
    stuck: Vec<VertexId>,
}

/// One try at a verdict.
struct Run<'r, 'b, T: Text> {
    recogniser: &'r mut Recogniser,
    base: &'r Base<'b>,
    text: &'r mut T,
    fronts: Vec<Front<T::Place>>,
    /// The fronts that could not move, at the furthest offset that any has come to.
    stuck: Vec<Front<T::Place>>,
    /// Each with its choice and the number of its token.
    accepted: Vec<(VertexId, Option<u16>, u32)>,
    tokens: Vec<T::Token>,
    places: Place,
    stacks: usize,
    budget: (usize, usize),
}

impl Recogniser {
    /// Whether any reading takes `next`, as far as `most_steps` tell.
    pub fn can_take(&mut self, base: &Base<'_>, next: Terminal, most_steps: usize) -> bool {
        self.forest.reset_steps(most_steps);
        self.forest.method = Method::Shortcuts;
        let top = self.forest.begin(base, None);
        self.forest.reduce(base, &[top], next).is_taken()
    }

    /// The work of the last call.
    pub fn steps(&self) -> usize {
        self.forest.steps
    }

    /// All that the last verdict depends on, unless that is much. [`Question::Age`] stands for all the
    /// tokens since its frame, and [`Question::Token`] has a place's offset.
    pub fn questions(&self) -> Option<&[Question]> {
        let Forest { questions, shortcuts, .. } = &self.forest;
        questions.all().filter(|_| !shortcuts.are_taken)
    }

    /// Notes that the machine may have gone back, or renumbered its frames from this index on.
    pub fn forget_frames(&mut self, index: usize) {
        self.forest.shortcuts.forget_from(index);
    }

    /// After a verdict of `Rejected`, the tokens that some reading could have taken.
    pub fn expected(
        &mut self,
        base: &Base<'_>,
        candidates: impl Iterator<Item = TokenId>,
    ) -> Vec<TokenId> {
        self.forest.most_steps = usize::MAX;
        let mut is_taken = |token: TokenId| {
            self.stuck
                .iter()
                .any(|&head| self.forest.reduce(base, &[head], token.into()).is_taken())
        };
        candidates.filter(|&token| is_taken(token)).collect()
    }

    /// Decides the split at `base`. It gets `most_steps`, and `allowance` more for each unit of
    /// [`Text::offset`] that it reads on.
    pub fn recognise<T: Text>(
        &mut self,
        base: &Base<'_>,
        text: &mut T,
        (most_steps, allowance): (usize, usize),
    ) -> Result<Verdict<T::Token>, Failure> {
        let forest = &mut self.forest;
        forest.reset_steps(most_steps);
        (forest.busiest, self.order.lenient_from) = (None, None);
        forest.questions.clear();
        (forest.method, forest.shortcuts.are_taken) = (Method::Shortcuts, false);
        let (mut from, mut past, mut may_run_on) = (None, Vec::new(), true);
        if base.general.is_cyclic
            && let Some(above) = base.outermost()
        {
            self.forest.questions.ask(Question::Age(above));
            if let Past::Tokens(tokens) = text.past(above) {
                (from, past) = (Some(above), tokens);
            }
        }
        loop {
            let least = if may_run_on && past.len() > SHORT_PAST { past.len() } else { 0 };
            let (fronts, stuck, accepted, tokens) = Default::default();
            let run = Run {
                recogniser: self,
                base,
                text,
                fronts,
                stuck,
                accepted,
                tokens,
                places: 1,
                stacks: 1,
                budget: (most_steps, allowance),
            };
            let result = run.finish(from, &past, least);
            let busiest = self.forest.busiest.map(|it| base.general.nonterminals[it.index()].rule);
            let rule = busiest.unwrap_or(base.program.image.starts[0].rule);
            match result {
                Ok(Verdict::Rejected(_)) if least > 0 && !base.general.is_cyclic => {
                    may_run_on = false
                }
                Ok(verdict) => return Ok(verdict),
                Err(Stop::Need(Need::Steps)) => return Err(Failure::Steps(rule)),
                Err(Stop::Need(Need::Chains)) => self.forest.method = Method::Plain,
                Err(Stop::Need(Need::Pruning)) if T::MAY_PRUNE => {
                    self.forest.method = Method::Pruning
                }
                Err(Stop::NextNotAtHand | Stop::Need(Need::Pruning)) => {
                    return Err(Failure::NextNotAtHand);
                }
                Err(Stop::Need(Need::Past(above))) if Some(above) > from => {
                    self.forest.questions.ask(Question::Age(above));
                    match text.past(above) {
                        Past::Tokens(tokens) => (from, past) = (Some(above), tokens),
                        Past::Repaired => self.order.lenient_from = Some(above),
                        Past::NotAtHand if self.forest.method == Method::Pruning => {
                            self.forest.method = Method::NoPruning
                        }
                        Past::NotAtHand => return Err(Failure::PastNotAtHand(rule)),
                    }
                }
                // The past does not lead here: the image is damaged, or a repair has changed what a guard saw.
                Err(_) => (from, past, self.order.lenient_from) = (None, Vec::new(), Some(0)),
            }
        }
    }
}

impl<T: Text> Run<'_, '_, T> {
    /// Starts at the frame `from`, if any, and reads `past` and then at least `least` tokens.
    fn finish(
        mut self,
        from: Option<u32>,
        past: &[Terminal],
        least: usize,
    ) -> Result<Verdict<T::Token>, Stop> {
        let Recogniser { forest, order, .. } = &mut *self.recogniser;
        order.clear();
        let mut heads = vec![forest.begin(self.base, from)];
        for &terminal in past {
            self.places += 1;
            let mut step = forest.reduce(self.base, &heads, terminal);
            step.prune(order, &core::mem::take(&mut heads))?;
            step.shift(PAST, self.places, &mut heads);
            has_steps(forest)?;
            if heads.is_empty() {
                return Err(Stop::Astray);
            }
        }
        self.fronts.push(Front {
            at: self.text.start(),
            place: self.places,
            heads,
            may_insert: false,
        });
        // Looking for a winner among tangled stacks gets no more steps than all the rest.
        let (mut in_vain, since) = (0, forest.own_steps());
        while let Some(front) = self.next_front() {
            self.advance(front)?;
            let Recogniser { forest, order, .. } = &mut *self.recogniser;
            self.stacks = self.stacks.max(self.fronts.iter().map(|front| front.heads.len()).sum());
            if let ([Front { heads, .. }], []) = (&self.fronts[..], &self.accepted[..])
                && let [top] = heads[..]
                && self.tokens.len() >= least
                && !self.base.general.is_cyclic
                && (2 * in_vain <= forest.own_steps() - since || !forest.is_tangled(top))
            {
                let before = forest.steps;
                match Stack::winning(forest, order, self.base, top)? {
                    Some(stack) => return Ok(Verdict::Decided(self.route(stack)?)),
                    None => in_vain += forest.steps - before,
                }
            }
        }
        if self.accepted.is_empty() { self.reject() } else { self.accept() }
    }

    /// Takes out the front that is furthest behind. Once none is left, those that are stuck get one more
    /// try with an inserted token.
    fn next_front(&mut self) -> Option<Front<T::Place>> {
        if self.fronts.is_empty()
            && self.accepted.is_empty()
            && !self.base.program.image.insertions.is_empty()
        {
            let untried = self.stuck.extract_if(.., |front| !front.may_insert);
            self.fronts.extend(untried.map(|front| Front { may_insert: true, ..front }));
        }
        let behind =
            (0..self.fronts.len()).min_by_key(|&index| T::offset(self.fronts[index].at))?;
        Some(self.fronts.remove(behind))
    }

    fn advance(&mut self, front: Front<T::Place>) -> Result<(), Stop> {
        let offset = T::offset(front.at);
        let (forest, read) =
            (&mut self.recogniser.forest, offset.saturating_sub(T::offset(self.text.start())));
        forest.most_steps =
            forest.most_steps.max(read.saturating_mul(self.budget.1).saturating_add(self.budget.0));
        forest.questions.ask(Question::Token(offset as i32));
        self.stuck.retain(|stuck| T::offset(stuck.at) == offset);
        let mut depends = false;
        let mut anything = |_| {
            depends = true;
            true
        };
        let next =
            self.text.next(front.at, front.may_insert, &mut anything).ok_or(Stop::NextNotAtHand)?;
        let ways = if depends { self.scan_for_each(&front)? } else { Vec::new() };
        let is_alone = self.fronts.is_empty() && ways.len() <= 1;
        let ways = ways.iter().map(|(next, heads)| (next, &heads[..]));
        let mut has_moved = false;
        let longest = &next;
        for (next, heads) in ways.chain((!depends).then_some((&next, &front.heads[..]))) {
            if self.shift(next, heads)? {
                if depends && self.base.program.image.is_spelt && next.after != longest.after {
                    self.recogniser.forest.seconds.push(self.tokens.len() as u32 - 1);
                }
                has_moved = true;
                if is_alone {
                    self.text.agreed(front.at, next.token);
                }
            }
        }
        if !has_moved {
            self.stuck.push(front);
        }
        has_steps(&self.recogniser.forest)
    }

    /// Each token that is next for some of a front's heads, with those.
    fn scan_for_each(&mut self, front: &Front<T::Place>) -> Result<Ways<T>, Stop> {
        let (forest, base, mut ways) = (&mut self.recogniser.forest, self.base, Ways::<T>::new());
        for &head in &front.heads {
            // The tokens that are not to be offered again, and the last that the head could take.
            let (mut taken, mut refused, mut last) = (Vec::new(), Vec::new(), None);
            loop {
                let mut can_take = |next: Terminal| {
                    if taken.contains(&next.token) || refused.contains(&next) {
                        return false;
                    }
                    let can = last == Some(next) || forest.reduce(base, &[head], next).is_taken();
                    if can {
                        last = Some(next)
                    } else {
                        refused.push(next)
                    }
                    can
                };
                let next = self
                    .text
                    .next(front.at, front.may_insert, &mut can_take)
                    .ok_or(Stop::NextNotAtHand)?;
                let Terminal { token, .. } = next.terminal;
                if !can_take(next.terminal) {
                    break;
                }
                match ways
                    .iter_mut()
                    .find(|way| (way.0.terminal, way.0.after) == (next.terminal, next.after))
                {
                    Some(way) => way.1.push(head),
                    None => ways.push((next, vec![head])),
                }
                taken.push(token);
                if !base.general.soft(token).is_some_and(|soft| soft.is_split) {
                    break;
                }
            }
        }
        Ok(ways)
    }

    /// Says whether any of the heads takes the token.
    fn shift(&mut self, next: &Next<T>, heads: &[VertexId]) -> Result<bool, Need> {
        let Recogniser { forest, order, .. } = &mut *self.recogniser;
        let (from, number) = (forest[heads[0]].place, self.tokens.len() as u32);
        let mut step = forest.reduce(self.base, heads, next.terminal);
        if !step.is_taken() {
            return Ok(false);
        }
        self.tokens.push(next.token);
        if let Some((vertex, choice)) = step.accepted() {
            self.accepted.push((vertex, choice, number));
            return Ok(true);
        }
        step.prune(order, heads)?;
        let known =
            self.fronts.iter().position(|front| front.at == next.after && !front.may_insert);
        let index = known.unwrap_or_else(|| {
            self.fronts.push(Front {
                at: next.after,
                place: 0,
                heads: Vec::new(),
                may_insert: false,
            });
            self.fronts.len() - 1
        });
        let front = &mut self.fronts[index];
        if front.place <= from {
            self.places += 1;
            front.place = self.places;
        }
        step.shift(number, front.place, &mut front.heads);
        front.heads.iter().for_each(|&head| self.recogniser.forest[head].place = front.place);
        self.fronts.retain(|front| !front.heads.is_empty());
        Ok(true)
    }

    fn accept(mut self) -> Result<Verdict<T::Token>, Stop> {
        let Recogniser { forest, order, .. } = &mut *self.recogniser;
        let mut paths = Vec::new();
        for &(vertex, ..) in self.accepted.iter().filter(|_| self.accepted.len() > 1) {
            let goal = forest.items_of(vertex).find(|&item| forest[item].origin.some().is_none());
            if let Some(goal) = goal.map(Node::Item) {
                order.evaluate(forest, self.base, goal)?;
                paths.extend(order.paths_of(goal));
            }
        }
        let first = order.first(forest, &paths)?.map(|path| order[path]);
        let winner = self.accepted.iter().find(|it| first.is_some_and(|path| path.vertex == it.0));
        let &(top, choice, end) = winner.unwrap_or(&self.accepted[0]);
        let mut stack = Stack::first(forest, top);
        stack.contests.extend(first.and_then(|path| Some([path.contested.some()?, top])));
        let mut route = self.route(stack)?;
        route.choices.extend(choice);
        route.tokens.push(self.tokens[end as usize]);
        Ok(Verdict::Decided(route))
    }

    fn reject(mut self) -> Result<Verdict<T::Token>, Stop> {
        let Recogniser { forest, order, stuck } = &mut *self.recogniser;
        *stuck = self.stuck.iter().flat_map(|front| front.heads.iter().copied()).collect();
        let stack = match stuck.first() {
            Some(&top) => Stack::winning(forest, order, self.base, top)?
                .unwrap_or_else(|| Stack::any(forest, top)),
            None => Stack::default(),
        };
        Ok(Verdict::Rejected(self.route(stack)?))
    }

    fn route(&mut self, stack: Stack) -> Result<Route<T::Token>, Stop> {
        let Recogniser { forest, order, .. } = &mut *self.recogniser;
        let Route { tokens, choices, ambiguities, .. } = stack.route(forest, order, self.base)?;
        let tokens = tokens.into_iter().map(|number| self.tokens[number as usize]).collect();
        Ok(Route { tokens, choices, ambiguities, stacks: self.stacks, steps: forest.steps })
    }
}

type Ways<T> = Vec<(Next<T>, Vec<VertexId>)>;

fn has_steps(forest: &Forest) -> Result<(), Stop> {
    if forest.is_exhausted() { Err(Need::Steps.into()) } else { Ok(()) }
}
