//! Lays a validated scanner out as the dense table of a [`Dfa`].
//!
//! Whatever that table cannot say, or has no room for, becomes [`Transition::GIVE_UP`].

use super::{Dfa, ROW, Transition};
use crate::base::is_line_break;
use crate::base::platform::prelude::*;
use crate::image::{
    Image, ModeAction, Pattern, PatternId, ScanState, ScanStateId, Scanner, TokenRole,
};

const GIVE_UP: Transition = Transition::GIVE_UP;
/// The most rows, of a kilobyte each.
const MAX_ROWS: usize = 1 << 14;

/// Rows are this far apart, which leaves room to put that of a state that loops at an odd offset.
const STRIDE: usize = (ROW + 1).next_multiple_of(2);

impl Dfa {
    pub fn new(image: &Image) -> Self {
        let Scanner { states, modes, .. } = &image.scanner;
        // Row 0 gives up on every byte, and the modes' rows follow.
        let mut rows = 1 + modes.len().min(MAX_ROWS / 2);
        let mut arrivals = Vec::with_capacity(states.len());
        for (id, state) in (0..).map(ScanStateId::new).zip(states) {
            let alone = verdict(image, state, Next::Unseen);
            arrivals.push(if state.accepts.iter().any(|&id| outlasts_longer(pattern(image, id))) {
                GIVE_UP
            } else if state.edges.is_empty() && alone != GIVE_UP {
                alone
            } else if rows == MAX_ROWS {
                GIVE_UP
            } else {
                rows += 1;
                let loops = state.edges.iter().any(|edge| edge.target == id);
                Transition::to_state((rows - 1) * STRIDE, loops)
            });
        }

        let mut transitions = vec![GIVE_UP; rows * STRIDE];
        for (id, &arrival) in (0..).map(ScanStateId::new).zip(&arrivals) {
            if arrival.is_state() {
                fill_row(image, id, &arrivals, &mut transitions[arrival.0 as usize..][..ROW]);
            }
        }

        let (mut starts, mut blanks) = (
            vec![Transition::to_state(0, false); modes.len()],
            vec![Transition::NOWHERE; modes.len()],
        );
        for (index, mode) in modes.iter().enumerate().take(MAX_ROWS / 2) {
            let [inside, at_start] =
                [mode.start, mode.line_start].map(|state| &states[state.index()]);
            let target =
                |byte| inside.next(byte).filter(|&target| Some(target) == at_start.next(byte));
            let start = (index + 1) * STRIDE;
            for (byte, transition) in (0..=255).zip(&mut transitions[start..]) {
                *transition = target(byte).map_or(GIVE_UP, |to| arrivals[to.index()]);
            }
            starts[index] = Transition::to_state(start, false);
            if let Some(blank) = target(b' ').filter(|&state| is_blank(image, state, target)) {
                blanks[index] = Some(arrivals[blank.index()])
                    .filter(|it| it.is_state())
                    .unwrap_or(Transition::NOWHERE);
            }
        }
        let has_keywords = states.iter().any(|state| {
            state.accepts.first().is_some_and(|&id| pattern(image, id).literal)
                && state.next(b'z').is_some()
        });
        let states = starts.iter().chain(&arrivals).copied().filter(|it| it.is_state()).collect();
        Self {
            states,
            transitions,
            starts,
            blanks,
            has_keywords,
            demand: Default::default(),
            lanes: Default::default(),
        }
    }
}

/// `arrivals` has the transition into each state.
fn fill_row(image: &Image, id: ScanStateId, arrivals: &[Transition], row: &mut [Transition]) {
    let (states, own) = (&image.scanner.states, arrivals[id.index()]);
    let state = &states[id.index()];
    let alone = verdict(image, state, Next::Unseen);
    row.fill(alone.before_byte());
    if alone == GIVE_UP && !state.accepts.is_empty() {
        for (transition, next) in row.iter_mut().zip((0..=255).map(Next::Byte).chain([Next::End])) {
            *transition = verdict(image, state, next).before_byte();
        }
    }
    for edge in &state.edges {
        row[edge.first.into()..=edge.last.into()].fill(arrivals[edge.target.index()]);
    }
    if own.loops() && loops_beyond_ascii(states, id) {
        row[0x80..0x100].fill(own);
    }
}

fn pattern(image: &Image, id: PatternId) -> &Pattern {
    &image.scanner.patterns[id.index()]
}

/// Whether a match of this pattern can beat one that the automaton follows further.
fn outlasts_longer(pattern: &Pattern) -> bool {
    pattern.delimited.is_some() || pattern.context.is_some_and(|context| !context.negated)
}

#[derive(Clone, Copy)]
enum Next {
    Unseen,
    Byte(u8),
    End,
}

/// The verdict on a token that ends in `state`, if what is known of the next byte settles it.
fn verdict(image: &Image, state: &ScanState, next: Next) -> Transition {
    let Some(&id) = state.accepts.first() else { return GIVE_UP };
    let pattern = pattern(image, id);
    let context = pattern.context.map(|context| &image.scanner.states[context.start.index()]);
    let holds = match next {
        Next::Unseen => context.is_none() && !pattern.line_end,
        Next::End => context.is_none_or(|start| start.accepts.is_empty()),
        Next::Byte(byte) => {
            context.is_none_or(|start| start.accepts.is_empty() && start.next(byte).is_none())
                && (!pattern.line_end || is_line_break(byte))
        }
    };
    if !holds || outlasts_longer(pattern) {
        GIVE_UP
    } else if pattern.action != ModeAction::Stay {
        Transition::to_mode_change(id)
    } else {
        Transition::to_token(pattern.token, image.token(pattern.token).role == TokenRole::Trivia)
    }
}

/// Whether every character beyond ASCII leads back to a state. Then it can loop on all their bytes:
/// the text is valid UTF-8, so it cannot stop inside one.
fn loops_beyond_ascii(states: &[ScanState], id: ScanStateId) -> bool {
    const TAIL: (u8, u8) = (0x80, 0xbf);
    let sequences: [&[(u8, u8)]; 8] = [
        &[(0xc2, 0xdf), TAIL],
        &[(0xe0, 0xe0), (0xa0, 0xbf), TAIL],
        &[(0xe1, 0xec), TAIL, TAIL],
        &[(0xed, 0xed), (0x80, 0x9f), TAIL],
        &[(0xee, 0xef), TAIL, TAIL],
        &[(0xf0, 0xf0), (0x90, 0xbf), TAIL, TAIL],
        &[(0xf1, 0xf3), TAIL, TAIL, TAIL],
        &[(0xf4, 0xf4), (0x80, 0x8f), TAIL, TAIL],
    ];
    let leads_back = |ranges: &&[(u8, u8)]| {
        let end = ranges.iter().try_fold(id, |state, &(first, last)| {
            let edge = states[state.index()]
                .edges
                .iter()
                .find(|edge| edge.first <= first && last <= edge.last);
            edge.map(|edge| edge.target)
        });
        end == Some(id)
    };
    sequences.iter().all(leads_back)
}

/// Whether a state accepts plain trivia that is any run of the bytes that lead to it first.
fn is_blank(image: &Image, id: ScanStateId, first: impl Fn(u8) -> Option<ScanStateId>) -> bool {
    let state = &image.scanner.states[id.index()];
    let only_loops = (0..=255).all(|byte| state.next(byte) == first(byte).filter(|&to| to == id));
    only_loops && verdict(image, state, Next::Unseen).is_trivia()
}
