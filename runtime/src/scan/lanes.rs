//! Finds tokens without a branch.
//!
//! Where tokens are short, [`Quick`] spends its time on mispredicted branches. Here the automaton
//! restarts itself at each token's end, so a byte is one look-up, and several stretches of text are
//! scanned in turns, so that no look-up waits for the one before. A stretch may begin inside a
//! token and see nonsense; but from any place where it restarts, it sees what a scan from there
//! would. [`super::sweep`] builds on that alone.
//!
//! A lane writes each byte down as the next two edges of its list of tokens: an end and a start can
//! share a byte. Later bytes overwrite them, unless the step says that they are settled.

use rustc_hash::FxHashMap;

use super::quick::{Quick, ROW, step};

/// More would not fit in registers.
const LANES: usize = 4;
/// How many bytes a lane has. Each settles at most two edges.
pub(super) const LANE: usize = EDGES / 2 - 2;
/// How many bytes are scanned at once.
pub(super) const WINDOW: usize = LANES * LANE;

/// A lane's room for edges. More would be no faster, and take much memory beside a small text.
const EDGES: usize = 1 << Edge::OFFSET_SHIFT;

const BYTES: usize = 256;

/// The largest table. Where it has no row for a state, the lane is lost.
const MOST_STEPS: usize = 1 << 18;

/// The start or the end of a token. From the lowest bit, it holds how many edges its byte settled
/// (modulo [`EDGES`]), that byte's offset in the lane, and the id of what ended there.
#[derive(Clone, Copy)]
pub(super) struct Edge(u32);

impl Edge {
    const OFFSET_SHIFT: u32 = 9;
    const TOKEN_SHIFT: u32 = 19;
    /// The id of whatever a lane cannot name. That lane restarts only at the next byte.
    const LOST: u32 = 1 << (31 - Self::TOKEN_SHIFT);

    #[inline]
    pub fn offset(self) -> u32 {
        (self.0 % (1 << Self::TOKEN_SHIFT)) >> Self::OFFSET_SHIFT
    }

    #[inline]
    pub fn token(self) -> u16 {
        (self.0 >> Self::TOKEN_SHIFT) as u16
    }

    #[inline]
    pub fn is_lost(self) -> bool {
        self.0 >> Self::TOKEN_SHIFT >= Self::LOST
    }
}

/// What the lanes found in one window.
pub(super) struct Findings {
    edges: [[Edge; EDGES + 1]; LANES],
    counts: [usize; LANES],
}

impl Findings {
    pub fn new() -> Box<Self> {
        Box::new(Self { edges: [[Edge(0); EDGES + 1]; LANES], counts: [0; LANES] })
    }

    /// The start and the end of each token that ended in a lane, without trivia.
    pub fn tokens(&self, lane: usize) -> &[[Edge; 2]] {
        self.edges[lane][..self.counts[lane]].as_chunks().0
    }
}

/// What a byte does: the next row, above an [`Edge`] without its offset. It may settle -1 edges.
fn pack(row: usize, token: u32, settles: isize) -> u64 {
    (row as u64) << 32 | u64::from(token << Edge::TOKEN_SHIFT) | (settles as u64 % EDGES as u64)
}

/// What a row stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// A row of [`Quick`], or a verdict that has taken its byte.
    step: u32,
    /// Whether the start of what is being read is settled. It is taken back once that could end as
    /// trivia; if it still becomes a token, the lane is lost. So the count of edges is odd exactly
    /// while it is open.
    is_open: bool,
}

impl State {
    /// Row 0, which restarts whatever comes.
    const BETWEEN: Self = Self { step: step::DONE | step::TRIVIA, is_open: false };

    /// The next state, the token that ended before `byte` and how many edges that settles; or
    /// `None` if the lane is lost.
    fn after(self, byte: usize, quick: &Quick) -> Option<(Self, u32, isize)> {
        let enter = |step: u32, may_open: bool| {
            let at_end = if step < step::DONE { quick.row(step)[ROW - 1] } else { step };
            Self { step, is_open: may_open && at_end & step::TRIVIA == 0 }
        };
        let is_row = self.step < step::DONE;
        let step = if is_row { quick.row(self.step)[byte] } else { self.step };
        if is_row && step & step::BEFORE == 0 {
            let next = enter(step, self.is_open);
            return Some((next, 0, isize::from(next.is_open) - isize::from(self.is_open)));
        }
        let token = if self.is_open { u32::from(step as u16) } else { 0 };
        let is_known =
            step::is_plain(step) && step::is_token(step) == self.is_open && token < Edge::LOST;
        let next = enter(quick.row(quick.modes[0])[byte], true);
        is_known.then_some((next, token, isize::from(self.is_open) + isize::from(next.is_open)))
    }
}

/// The automaton of the mode `main`, restarting itself.
pub(super) struct Lanes {
    /// For each byte, where row 0 has its step; then the rows. One table takes one register.
    table: Vec<u64>,
}

impl Lanes {
    pub fn new(quick: &Quick) -> Self {
        let (classes, samples) = byte_classes(quick);
        let mut table = classes.map(|class| BYTES as u64 + u64::from(class)).to_vec();
        let mut states = vec![State::BETWEEN];
        let mut rows = FxHashMap::default();
        rows.insert(State::BETWEEN, 0);
        while let Some(&state) = states.get((table.len() - BYTES) / samples.len()) {
            for &byte in &samples {
                // Being lost settles what the pair of edges lacks.
                let mut step = pack(0, Edge::LOST, 2 - isize::from(state.is_open));
                if let Some((next, token, settles)) = state.after(byte, quick) {
                    let new = states.len() * samples.len();
                    let row = *rows.entry(next).or_insert(new);
                    if row + samples.len() <= MOST_STEPS {
                        step = pack(row, token, settles);
                        if row == new {
                            states.push(next);
                        }
                    }
                }
                table.push(step);
            }
        }
        Self { table }
    }

    #[inline(never)]
    pub fn scan(&self, text: &[u8; WINDOW], findings: &mut Findings) {
        let (table, columns) = (&self.table[..], &self.table[..BYTES]);
        let (mut rows, mut counts) = ([0; LANES], [0; LANES]);
        for offset in 0..LANE {
            for (lane, (row, count)) in rows.iter_mut().zip(&mut counts).enumerate() {
                let column = columns[usize::from(text[lane * LANE + offset])];
                let step = table[*row + column as usize];
                let edge = Edge(step as u32 + ((offset as u32) << Edge::OFFSET_SHIFT));
                findings.edges[lane][*count..*count + 2].fill(edge);
                (*row, *count) = ((step >> 32) as usize, count.wrapping_add(step as usize) % EDGES);
            }
        }
        findings.counts = counts;
    }
}

/// The class of each byte, and a byte of each class. No row tells the bytes of a class apart.
fn byte_classes(quick: &Quick) -> ([u8; BYTES], Vec<usize>) {
    let mut hashes = [0_u64; BYTES];
    for &state in &quick.rows {
        for (hash, &step) in hashes.iter_mut().zip(quick.row(state)) {
            *hash = hash.rotate_left(5) ^ u64::from(step);
        }
    }
    let mut samples: Vec<usize> = Vec::new();
    let classes = std::array::from_fn(|byte| {
        let is_alike = |&other: &usize| {
            hashes[byte] == hashes[other]
                && quick.rows.iter().all(|&state| quick.row(state)[byte] == quick.row(state)[other])
        };
        samples.iter().rposition(is_alike).unwrap_or_else(|| {
            samples.push(byte);
            samples.len() - 1
        }) as u8
    });
    (classes, samples)
}
