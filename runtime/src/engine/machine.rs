//! The real state and stack of a parse, and the nodes that it has made.

use smallvec::SmallVec;

use super::hot::Pause;
use super::interpret::{self, Next, Processor};
use super::{Entry, Frame, Halt, Notice, Outcome, Record};
use crate::base::platform::prelude::*;
use crate::image::{ActionId, Engine, Gap, NodeKindId, Op, StateId, Terminal, TokenId};
use crate::program::Address;
use crate::program::Program;

/// How many frames from the top a snapshot holds. A block that pops more is run again in pieces.
const SNAPSHOT_FRAMES: usize = 48;
const MOST_FRAMES_COPIED: usize = 256;
/// A stack of up to this many frames takes no allocation.
const INLINE_FRAMES: usize = 16;

pub(crate) struct Machine<'a> {
    pub(super) program: &'a Program,
    pub address: Address,
    /// Room for the stack, of which `depth` frames are in use.
    pub(super) frames: SmallVec<[Frame; INLINE_FRAMES]>,
    pub(super) depth: usize,
    /// Frames below this are not in the snapshot, and must not be touched.
    pub(super) floor: usize,
    /// The deepest that a block may go.
    pub(super) nesting: usize,
    /// How many tokens the tree has so far.
    pub shifted: usize,
    pub nodes: Vec<Record>,
    /// Kept only if somebody wants it.
    pub journal: Option<Vec<Entry>>,
    /// A frame may be popped before the node that was entered in it has ended, so the journal must
    /// tell of pops. That takes [`Op::Hold`] or an error.
    pub may_abandon: bool,
    /// What to do at each split, and how many of those have been passed.
    choices: Vec<u16>,
    chosen: usize,
}

/// The tokens that a machine runs over, counted from the start of the tree's.
pub(crate) trait Block {
    fn kinds(&self) -> &[TokenId];

    /// The gap before a token, if it is known.
    fn gap(&self, _index: usize) -> Option<Gap> {
        None
    }

    /// Tells a machine that stands at a split how to go on, and says whether it could. It may
    /// replace the next token, and replace or add later ones.
    fn decide(&mut self, _machine: &mut Machine<'_>) -> bool {
        false
    }

    /// Adds a token before the one at `index`, which has been rejected, and says whether it did.
    fn insert_before(&mut self, _index: usize) -> bool {
        false
    }
}

impl Block for Vec<TokenId> {
    fn kinds(&self) -> &[TokenId] {
        self
    }
}

/// What it takes to go back, as to the start of a block.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    pub address: Address,
    pub frames: Vec<Frame>,
    depth: usize,
    pub shifted: usize,
    pub nodes: usize,
}

impl Snapshot {
    /// The index of its first frame.
    pub fn floor(&self) -> usize {
        self.depth - self.frames.len()
    }
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub fn new(program: &'a Program, address: Address, nesting: usize) -> Self {
        Self {
            program,
            address,
            frames: SmallVec::from_buf([Frame::default(); INLINE_FRAMES]),
            depth: 0,
            floor: 0,
            nesting,
            shifted: 0,
            nodes: Vec::new(),
            journal: None,
            may_abandon: false,
            choices: Vec::new(),
            chosen: 0,
        }
    }

    pub fn stack(&self) -> &[Frame] {
        &self.frames[..self.depth]
    }

    pub fn stack_mut(&mut self) -> &mut [Frame] {
        &mut self.frames[..self.depth]
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// Whether the stack is too deep to copy.
    pub fn is_deep(&self) -> bool {
        self.depth > MOST_FRAMES_COPIED
    }

    /// A machine in the same state that has no tokens or nodes yet, unless the stack is too deep to copy.
    pub fn fork(&self) -> Option<Self> {
        (!self.is_deep()).then(|| {
            let cells = &self.program.cells;
            let address = cells.address(cells.state(self.address));
            let mut copy = Self::new(self.program, address, self.nesting);
            copy.nodes.reserve(256);
            self.stack().iter().for_each(|&frame| copy.push(frame));
            copy
        })
    }

    /// A snapshot of the whole stack to [go back](Self::go_back) to, unless the stack is too deep to copy.
    pub fn mark(&self) -> Option<Snapshot> {
        let Self { address, depth, shifted, .. } = *self;
        (!self.is_deep()).then(|| Snapshot {
            address,
            frames: self.stack().to_vec(),
            depth,
            shifted,
            nodes: self.nodes.len(),
        })
    }

    /// Undoes all since a snapshot of the frames above the floor.
    pub fn go_back(&mut self, snapshot: &Snapshot) {
        if self.frames.len() < snapshot.depth {
            self.frames.resize(snapshot.depth * 2, Frame::default());
        }
        self.frames[self.floor..snapshot.depth].copy_from_slice(&snapshot.frames);
        (self.address, self.depth, self.shifted) =
            (snapshot.address, snapshot.depth, snapshot.shifted);
        self.nodes.truncate(snapshot.nodes);
    }

    /// Sets what it does at the next splits.
    pub fn follow(&mut self, choices: &[u16]) {
        self.choices.truncate(self.chosen);
        self.choices.extend_from_slice(choices);
    }

    /// Drops all choices, those that are still to be made too.
    pub fn forget_choices(&mut self) {
        self.choices.clear();
        self.chosen = 0;
    }

    /// Whether it has been told of splits that it has not come to.
    pub fn has_choices(&self) -> bool {
        self.chosen < self.choices.len()
    }

    /// Shifts as many of a block's tokens as it can, and stands just after the last that it
    /// shifted. The one that it stops at may be sound, and only need [`Self::shift`]. The last may
    /// be `EOF`.
    pub fn shift_block(&mut self, block: &mut impl Block, snapshot: &mut Snapshot) -> Outcome {
        self.forget_choices();
        self.floor = self.depth.saturating_sub(SNAPSHOT_FRAMES);
        self.frames[self.floor..self.depth].clone_into(&mut snapshot.frames);
        (snapshot.address, snapshot.depth) = (self.address, self.depth);
        (snapshot.shifted, snapshot.nodes) = (self.shifted, self.nodes.len());
        let (mut end, entries) = (usize::MAX, self.journal.as_ref().map_or(0, Vec::len));
        let fuel = 1024 + 64 * (block.kinds().len() - self.shifted);
        loop {
            if let Some(outcome) = self.try_block(block, end, fuel) {
                self.floor = 0;
                return outcome;
            }
            // The failure may have come after a token was shifted, in the same action.
            end = self.shifted.min(end.min(block.kinds().len()) - 1);
            self.chosen = 0;
            self.go_back(snapshot);
            self.journal.iter_mut().for_each(|journal| journal.truncate(entries));
        }
    }

    /// Shifts the tokens before `end`.
    fn try_block(
        &mut self,
        block: &mut impl Block,
        end: usize,
        mut fuel: usize,
    ) -> Option<Outcome> {
        let (program, first) = (self.program, self.shifted);
        loop {
            let kinds = &block.kinds()[..end.min(block.kinds().len())];
            let pause = match self.journal {
                None => self.run_hot(kinds, &mut fuel),
                Some(_) if self.shifted < kinds.len() => Pause::Slow,
                Some(_) => Pause::Done,
            };
            let mut next = match pause {
                // Only a damaged image shifts `EOF`.
                Pause::Done if kinds.last() == Some(&TokenId::EOF) && self.shifted > first => {
                    return None;
                }
                Pause::Done => return Some(Outcome::Shifted),
                Pause::Accept if kinds[self.shifted] == TokenId::EOF => {
                    return Some(Outcome::Accepted);
                }
                Pause::Accept | Pause::Slow => Next::Token,
                Pause::SlowGoto(nonterminal) => Next::Goto(nonterminal),
                Pause::Full if self.depth < self.nesting => {
                    self.frames.resize(self.depth * 2, Frame::default());
                    continue;
                }
                Pause::Full | Pause::Lost => return None,
            };
            let token = kinds.get(self.shifted).copied().unwrap_or(TokenId::INVALID);
            let (mut terminal, mut shifted) = (Terminal::from(token), next != Next::Token);
            loop {
                let action = interpret::look_up(program, self, next, terminal);
                let step = action
                    .and_then(|action| interpret::perform(program, self, action, &mut shifted));
                fuel = fuel.saturating_sub(1);
                match step {
                    _ if fuel == 0 || self.depth > self.nesting => return None,
                    Ok(Next::Token) => break,
                    Ok(Next::Accept) if token == TokenId::EOF && !shifted => {
                        return Some(Outcome::Accepted);
                    }
                    Err(Halt::Rejected)
                        if !shifted && end == usize::MAX && block.insert_before(self.shifted) =>
                    {
                        break;
                    }
                    Ok(Next::Accept) | Err(_) => return None,
                    Ok(step @ Next::ByGap(_)) => {
                        (next, terminal.gap) = (step, block.gap(self.shifted)?)
                    }
                    Ok(step @ Next::Split(_)) if !self.has_choices() => {
                        if shifted || end != usize::MAX || !block.decide(self) {
                            return None;
                        }
                        if block.kinds()[self.shifted] != token {
                            break;
                        }
                        next = step;
                    }
                    Ok(step) => next = step,
                }
            }
        }
    }

    /// Shifts a token that a probe has shown it can. `watch` sees each action before it runs.
    pub fn shift(
        &mut self,
        token: Terminal,
        mut watch: impl FnMut(&mut Self, StateId, &[Op]),
    ) -> Result<Outcome, Halt> {
        interpret::run(self.program, self, Next::Token, token, false, |machine, next, shifted| {
            if next == Next::Accept || next == Next::Token && shifted {
                return Ok(next);
            }
            machine.show(next, token, &mut watch)
        })
    }

    /// Runs the actions that need no lookahead, such as default reductions, and says whether there were any.
    pub fn reduce_by_default(
        &mut self,
        mut watch: impl FnMut(&mut Self, StateId, &[Op]),
    ) -> Result<bool, Halt> {
        let (program, token, mut moved) = (self.program, TokenId::INVALID.into(), false);
        interpret::run(program, self, Next::Token, token, true, |machine, next, _| {
            let next = match next {
                Next::Token => program.sure_action(machine.address).map_or(next, Next::Action),
                _ => next,
            };
            if next == Next::Token {
                return Ok(next);
            }
            moved = true;
            machine.show(next, token, &mut watch)
        })?;
        Ok(moved)
    }

    /// The action that `next` stands for, once `watch` has seen it.
    fn show(
        &mut self,
        next: Next,
        token: Terminal,
        watch: &mut impl FnMut(&mut Self, StateId, &[Op]),
    ) -> Result<Next, Halt> {
        let program = self.program;
        let action = interpret::look_up(program, self, next, token)?;
        watch(
            self,
            program.cells.state(self.address),
            &program.image.tables.actions[action.index()],
        );
        Ok(Next::Action(action))
    }

    /// Ends a construct by one of the state's exits.
    pub fn exit(&mut self, action: ActionId) -> Result<Outcome, Halt> {
        interpret::run(
            self.program,
            self,
            Next::Action(action),
            TokenId::EOF.into(),
            true,
            |_, next, _| Ok(next),
        )
    }

    /// Goes on in another state of the construct that it is in.
    pub fn resume(&mut self, state: StateId) {
        self.address = self.program.cells.address(state);
    }

    /// Puts the next `count` tokens into an error node.
    pub fn skip(&mut self, count: usize) {
        let frame = self.begin(self.address);
        self.shifted += count;
        self.node(NodeKindId::ERROR, frame);
    }
}

impl Program {
    /// The action that every token that can come in a state causes, if it shifts none.
    fn sure_action(&self, address: Address) -> Option<ActionId> {
        let tables = &self.image.tables;
        let row = &tables.rows[self.state(address).row.index()];
        // Under LR a token may be refused only here, by `%nonassoc`.
        let action = match row.entries.first() {
            Some(first) if self.image.engine == Engine::Ll && row.default == ActionId::REJECT => {
                first.1
            }
            _ => row.default,
        };
        let needs_token = |op: &Op| {
            matches!(
                op,
                Op::Shift
                    | Op::Member { .. }
                    | Op::CloseGroup(_)
                    | Op::Accept
                    | Op::ByGap(_)
                    | Op::Split(_)
            )
        };
        let is_sure = action != ActionId::REJECT
            && row.entries.iter().all(|entry| entry.1 == action)
            && !tables.actions[action.index()].iter().any(needs_token);
        is_sure.then_some(action)
    }
}

impl Processor for Machine<'_> {
    fn address(&self) -> Address {
        self.address
    }

    fn go(&mut self, address: Address) {
        self.address = address;
    }

    fn depth(&self) -> usize {
        self.depth
    }

    fn frame(&self, index: usize) -> Option<Frame> {
        self.stack().get(index).copied()
    }

    fn truncate(&mut self, depth: usize) -> Result<(), Halt> {
        if depth < self.floor {
            return Err(Halt::Broken);
        }
        self.depth = depth;
        if self.may_abandon {
            self.notice(Notice::Unwind);
        }
        Ok(())
    }

    fn notice(&mut self, what: Notice) {
        if let Some(journal) = &mut self.journal {
            self.may_abandon |= matches!(what, Notice::Hold);
            let (token, node) = (self.shifted as u32, self.nodes.len() as u32);
            journal.push(Entry { token, node, depth: self.depth, what });
        }
    }

    fn push(&mut self, frame: Frame) {
        if self.depth == self.frames.len() {
            self.frames.resize(self.depth * 2, Frame::default());
        }
        self.frames[self.depth] = frame;
        self.depth += 1;
    }

    fn begin(&self, address: Address) -> Frame {
        Frame { address, token: self.shifted as u32, node: self.nodes.len() as u32 }
    }

    fn choose(&mut self) -> Option<u16> {
        self.choices.get(self.chosen).copied().inspect(|_| self.chosen += 1)
    }

    fn shift(&mut self) {
        self.shifted += 1;
    }

    fn node(&mut self, kind: NodeKindId, frame: Frame) {
        self.nodes.push(Record::of(kind, frame, self.shifted));
    }
}
