//! Looks for one sentence that both sides of a conflict can read.
//!
//! The text before the conflict is given. From there two top-down readers go on in position, by the
//! same symbols, until both accept; the search is guided by the least that each still needs (A*).
//! What it finds is a proof. That it finds nothing within its budget proves nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::{NonterminalId, TokenId};

use super::path::{Path, Paths};
use crate::analysis::Nonterminal;
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::grammar::Text;
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::items::{ItemId, Symbol};
use crate::tables::lr::site::Course;

xebnf_util::index_type! {
    /// An entry of [`Search::frames`].
    FrameId(u32)
}

/// An open nonterminal of one reader, with all that is open around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    item: ItemId,
    below: Below,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Below {
    /// It began after so many steps of the path, and any caller in that state will do.
    Path(usize),
    Frame(FrameId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    frames: [FrameId; 2],
    /// What the first reader has matched, and the second must now.
    owed: Option<Symbol>,
    /// Nothing has been matched since the conflict.
    is_fresh: bool,
}

#[derive(Clone, Copy)]
struct Visit {
    pair: Pair,
    cost: u64,
    from: Option<usize>,
    matched: Option<Symbol>,
    /// The first reader has left the nonterminal that it was in at the conflict.
    has_left: bool,
}

struct Search<'a> {
    lr: &'a Lr<'a>,
    paths: &'a Paths<'a>,
    path: &'a Path,
    /// One for each step, and then the conflict's.
    states: Vec<StateId>,
    token: TokenId,
    /// The first reader shifts the token before it ends any nonterminal, even an empty one.
    shifts: bool,
    frames: Set<Frame>,
    /// By frame, the length of a shortest text from there to the end of the input.
    left: Vec<u64>,
    /// The same after a nonterminal that began at a position of the path.
    left_after: Map<(usize, NonterminalId), u64>,
}

/// The text after the conflict, cut where the nonterminal of a way that shifts the token ends. Only the
/// first way may be such a one.
pub(super) fn sentence(
    lr: &Lr<'_>,
    (paths, path): (&Paths<'_>, &Path),
    (state, token): (StateId, TokenId),
    courses: [Course; 2],
    budget: &mut usize,
) -> Option<[Text; 2]> {
    // The items do not know which members of an open group are still to come.
    let is_marker = |symbol| matches!(symbol, Symbol::Marker(_));
    if path.steps.iter().any(|&step| is_marker(paths.symbol(step))) {
        return None;
    }
    let states = path.steps.iter().map(|step| step.0).chain([state]).collect();
    let (frames, left, left_after) = Default::default();
    let shifts = matches!(courses[0], Course::Shift(_));
    let mut search = Search { lr, paths, path, states, token, shifts, frames, left, left_after };
    search.measure(budget)?;
    let [firsts, seconds] = courses.map(|course| {
        let frame = search.on_path(path.steps.len(), course.slot(), None);
        if let Course::Shift(_) = course { vec![search.add(frame)] } else { search.leave(frame) }
    });
    *budget = budget.checked_sub(firsts.len() * seconds.len())?;
    let pairs = firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second]));
    search.run(pairs.map(|frames| Pair { frames, owed: None, is_fresh: true }), budget)
}

impl Search<'_> {
    fn run(&mut self, starts: impl Iterator<Item = Pair>, budget: &mut usize) -> Option<[Text; 2]> {
        let start = |pair| Visit { pair, cost: 0, from: None, matched: None, has_left: false };
        let mut visits: Vec<_> = starts.map(start).collect();
        let (mut heap, mut seen, mut queued) = (BinaryHeap::new(), Set::default(), 0);
        loop {
            *budget = budget.checked_sub(visits.len() - queued + 1)?;
            for (at, Visit { pair, cost, .. }) in visits.iter().enumerate().skip(queued) {
                let [first, second] = pair.frames.map(|frame| self.left[frame.index()]);
                let first = first + pair.owed.map_or(0, |symbol| self.cost(symbol));
                heap.push(Reverse((
                    cost + first.max(second),
                    first + second,
                    pair.owed.is_none(),
                    at,
                )));
            }
            queued = visits.len();
            let Reverse((.., at)) = heap.pop()?;
            if visits[at].matched == Some(Symbol::Token(TokenId::EOF)) {
                return Some(self.texts(&visits, at));
            } else if seen.insert(visits[at].pair) {
                self.expand(Visit { from: Some(at), matched: None, ..visits[at] }, &mut visits);
            }
        }
    }

    /// The first reader moves until it has matched a symbol, and then the second until it has too.
    fn expand(&mut self, visit: Visit, visits: &mut Vec<Visit>) {
        let (pair, items) = (visit.pair, &self.lr.items);
        let side = usize::from(pair.owed.is_some());
        let frame = self.frames[pair.frames[side].index()];
        let wanted = pair.owed.or(pair.is_fresh.then_some(Symbol::Token(self.token)));
        let moved = |to| {
            let mut visit = visit;
            visit.pair.frames[side] = to;
            visit
        };
        let end = items[frame.item].accepts.then_some((Symbol::Token(TokenId::EOF), frame.item));
        for (symbol, item) in items[frame.item].edges.iter().copied().chain(end) {
            if wanted.is_none_or(|wanted| wanted == symbol) {
                let mut next = moved(self.add(Frame { item, ..frame }));
                next.pair.owed = pair.owed.is_none().then_some(symbol);
                if pair.owed.is_some() {
                    (next.pair.is_fresh, next.matched) = (false, Some(symbol));
                    next.cost += self.cost(symbol);
                }
                visits.push(next);
            }
            if let Symbol::Nonterminal(nonterminal) = symbol
                && self.can_lead_to(nonterminal, wanted)
            {
                let below = Below::Frame(self.add(Frame { item, ..frame }));
                visits.push(moved(
                    self.add(Frame { item: items.entries[nonterminal.index()], below }),
                ));
            }
        }
        let is_on_path = side == 0 && matches!(frame.below, Below::Path(_));
        let must_shift = side == 0 && self.shifts && pair.is_fresh;
        if !items[frame.item].reductions.is_empty() && !must_shift {
            let has_left = visit.has_left || is_on_path;
            visits.extend(self.leave(frame).into_iter().map(|to| Visit { has_left, ..moved(to) }));
        }
    }

    /// Whether entering a nonterminal can bring a reader nearer to a symbol. A group is matched whole.
    fn can_lead_to(&self, nonterminal: NonterminalId, wanted: Option<Symbol>) -> bool {
        let items = &self.lr.items;
        let entry = |nonterminal: NonterminalId| &items[items.entries[nonterminal.index()]];
        let begins_alike = |wanted| match wanted {
            Symbol::Token(token) => entry(nonterminal).first.contains(token),
            Symbol::Nonterminal(other) => entry(nonterminal).first.intersects(&entry(other).first),
            Symbol::Marker(_) | Symbol::Pass(_) => false,
        };
        !matches!(items.wired.nonterminal(nonterminal), Nonterminal::Group(_))
            && (entry(nonterminal).nullable || wanted.is_none_or(begins_alike))
    }

    /// Where a reader can stand once a frame's nonterminal has ended.
    fn leave(&mut self, frame: Frame) -> Vec<FrameId> {
        let position = match frame.below {
            Below::Frame(below) => return vec![below],
            Below::Path(position) => position,
        };
        let nonterminal = self.lr.items[frame.item].nonterminal;
        let callers =
            nonterminal.map(|nonterminal| self.callers(position, nonterminal)).unwrap_or_default();
        callers.into_iter().map(|caller| self.add(caller)).collect()
    }

    fn callers(&self, position: usize, nonterminal: NonterminalId) -> Vec<Frame> {
        let (automaton, state) = (&self.lr.parser.automaton, self.states[position]);
        let call = automaton.core(state).transition(Symbol::Nonterminal(nonterminal));
        let moves = call.into_iter().flat_map(|call| automaton.moves(state, call));
        moves.map(|(slot, after)| self.on_path(position, slot, Some(after))).collect()
    }

    /// The frame of a slot at a position of the path, at its own item or at a later one.
    fn on_path(&self, position: usize, slot: usize, later: Option<ItemId>) -> Frame {
        let state = self.states[position];
        let item = later.unwrap_or(self.lr.parser.automaton.core(state).slots[slot].item);
        Frame { item, below: Below::Path(self.path.beginning(self.lr, position, state, slot)) }
    }

    fn add(&mut self, frame: Frame) -> FrameId {
        let id = FrameId(self.frames.add(frame));
        if id.index() == self.left.len() {
            self.left.push(self.left_of(frame));
        }
        id
    }

    fn left_of(&self, Frame { item, below }: Frame) -> u64 {
        let outside = match (below, self.lr.items[item].nonterminal) {
            (Below::Frame(below), _) => self.left[below.index()],
            (Below::Path(at), Some(nonterminal)) => {
                self.left_after.get(&(at, nonterminal)).copied().unwrap_or(u32::MAX.into())
            }
            (Below::Path(_), None) => 0,
        };
        outside + u64::from(self.paths.texts.rest(item).cost())
    }

    /// Fills in `left_after`. A nonterminal's callers began no later than it did.
    fn measure(&mut self, budget: &mut usize) -> Option<()> {
        for position in 0..self.states.len() {
            let core = self.lr.parser.automaton.core(self.states[position]);
            let nonterminals = core.slots[core.kernel..]
                .iter()
                .filter_map(|slot| self.lr.items[slot.item].nonterminal);
            let calls: Vec<_> = nonterminals
                .map(|nonterminal| (nonterminal, self.callers(position, nonterminal)))
                .collect();
            let mut changed = true;
            while std::mem::take(&mut changed) {
                *budget = budget.checked_sub(calls.len())?;
                for (nonterminal, callers) in &calls {
                    let least = callers.iter().map(|&caller| self.left_of(caller)).min()?;
                    let least = least.min(u32::MAX.into());
                    changed |=
                        self.left_after.insert((position, *nonterminal), least) != Some(least);
                }
            }
        }
        Some(())
    }

    fn cost(&self, symbol: Symbol) -> u64 {
        self.paths.texts.symbol(symbol).cost().into()
    }

    fn texts(&self, visits: &[Visit], last: usize) -> [Text; 2] {
        let mut texts = [Text::default(), Text::default()];
        for at in std::iter::successors(Some(last), |&at| visits[at].from) {
            if let Some(symbol) = visits[at].matched {
                let text = &mut texts[usize::from(self.shifts && visits[at].has_left)];
                *text = self.paths.texts.symbol(symbol).then(text);
            }
        }
        texts
    }
}
