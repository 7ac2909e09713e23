//! The engine's hot loop.
//!
//! It keeps nothing with which to undo a step. Where it cannot go on, the driver goes back to a
//! snapshot and runs it again up to the last token that it shifted. Each engine has a loop of its own,
//! with its commonest cells first. They lean on validation for the indices of tokens and states.

use core::convert::Infallible;
use core::mem::ManuallyDrop;

use super::{Frame, Machine, Record};
use crate::base::platform::prelude::*;
use crate::image::{NodeKindId, NonterminalId, TokenId};
use crate::program::cells::flag::*;
use crate::program::cells::{Address, Cell, Effect, Packed, Prelude};

/// Why the loop returned.
pub(super) enum Pause {
    /// The tokens are all shifted.
    Done,
    /// The next action is to accept.
    Accept,
    /// The next action is for the interpreter.
    Slow,
    /// The top frame's goto is for the interpreter.
    SlowGoto(NonterminalId),
    /// The stack needs more room.
    Full,
    /// It left the snapshot's frames, or ran out of fuel. The machine is in no known state.
    Lost,
}

impl Pause {
    /// The pause before a cell that the loop can't run.
    #[inline(always)]
    fn before(cell: Cell) -> Self {
        if cell.flags == ACCEPT { Self::Accept } else { Self::Slow }
    }
}

/// The machine, in the form that the compiler can keep in registers.
struct Run<'r> {
    cells: &'r [Packed],
    effects: &'r [Effect],
    preludes: &'r [Prelude],
    kinds: &'r [TokenId],
    /// The room from the floor up.
    frames: &'r mut [Frame],
    /// It never grows here, and is not dropped on a panic: either would need its address.
    nodes: ManuallyDrop<Vec<Record>>,
    address: usize,
    depth: usize,
    shifted: usize,
    fuel: usize,
}

impl Machine<'_> {
    /// Shifts `kinds[self.shifted..]`. Each action that may shift no token burns one of `fuel`.
    pub(super) fn run_hot(&mut self, kinds: &[TokenId], fuel: &mut usize) -> Pause {
        match (self.program.cells.is_lr, self.program.cells.preludes.is_empty()) {
            (false, true) => self.run::<false, false>(kinds, fuel),
            (false, false) => self.run::<false, true>(kinds, fuel),
            (true, true) => self.run::<true, false>(kinds, fuel),
            (true, false) => self.run::<true, true>(kinds, fuel),
        }
    }

    #[inline(never)]
    fn run<const LR: bool, const GROUPS: bool>(
        &mut self,
        kinds: &[TokenId],
        fuel: &mut usize,
    ) -> Pause {
        let tables = &self.program.cells;
        let room = self.frames.len().min(self.nesting.max(self.depth));
        let mut run = Run {
            cells: &tables.cells,
            effects: &tables.effects,
            preludes: &tables.preludes,
            kinds,
            frames: &mut self.frames[self.floor..room],
            nodes: ManuallyDrop::new(core::mem::take(&mut self.nodes)),
            address: self.address.0 as usize,
            depth: self.depth - self.floor,
            shifted: self.shifted,
            fuel: *fuel,
        };
        let Err(pause) = if LR { run.lr::<GROUPS>(tables.tokens) } else { run.ll::<GROUPS>() };
        *fuel = run.fuel;
        let is_astray = run.depth > run.frames.len() || run.address >= tables.cells.len();
        let pause = if is_astray { Pause::Lost } else { pause };
        (self.depth, self.address) =
            (run.depth.wrapping_add(self.floor), Address(run.address as u32));
        (self.shifted, self.nodes) = (run.shifted, ManuallyDrop::into_inner(run.nodes));
        pause
    }
}

type Paused = Result<Infallible, Pause>;

impl Run<'_> {
    #[inline(always)]
    fn ll<const GROUPS: bool>(&mut self) -> Paused {
        loop {
            // The commonest cell needs only one of its fields, so the others are unpacked after it.
            let packed = self.cell()?;
            if packed.unpack().flags == SHIFT {
                (self.shifted, self.address) = (self.shifted + 1, packed.unpack().next as usize);
                continue;
            }
            let mut cell = packed.unpack();
            if GROUPS && cell.flags == SLOW | PRELUDE {
                cell = self.prelude::<false>(cell)?;
            }
            if cell.flags == SHIFT | CALL {
                *self.above()? = self.begin(cell.called());
                (self.shifted, self.address, self.depth) =
                    (self.shifted + 1, cell.next as usize, self.depth + 1);
                continue;
            }
            if cell.flags == SHIFT | NODE | END && self.has_room(1) {
                // The address of a frame that is no construct has no row, which ends the loop.
                let top = *self
                    .frames
                    .get(self.depth.wrapping_sub(1))
                    .ok_or_else(|| rare(Pause::Slow))?;
                self.shifted += 1;
                self.node(cell.node(), top);
                (self.depth, self.address) = (self.depth - 1, top.address.0 as usize);
                continue;
            }
            if cell.flags & SLOW != 0 || !self.has_room(2) {
                return Err(rare(Pause::before(cell)));
            }
            let effect = self.effect(cell);
            let begun = self.begin(effect.called);
            if cell.flags & CALL != 0 {
                *self.above()? = begun;
                self.depth += 1;
            }
            if cell.flags & SHIFT != 0 {
                self.shifted += 1;
            } else {
                self.burn()?;
            }
            if cell.flags & LEAF != 0 {
                self.node(effect.leaf, begun);
            }
            self.address = cell.next as usize;
            if cell.flags & (NODE | END) != 0 {
                let top = self.construct(self.depth).ok_or_else(|| rare(Pause::Lost))?;
                if cell.flags & NODE != 0 {
                    self.node(effect.node, top);
                }
                if cell.flags & END != 0 {
                    (self.depth, self.address) = (self.depth - 1, top.address.0 as usize);
                }
            }
        }
    }

    /// Runs cells while they only shift, or make a node and go to a state, as most do. It stops
    /// before any other, before the last token, and where the room for nodes ends.
    #[inline(always)]
    fn common_lr(&mut self) -> Option<Infallible> {
        let (mut kind, later) = (self.kinds.get(self.shifted)?.index(), &self.kinds[1..]);
        loop {
            // It is read early, so that no look-up waits for it after a mispredicted branch.
            let following = later.get(self.shifted)?.index();
            let cell = self.cells.get(self.address + kind)?.unpack();
            // Writing a frame that is not pushed costs less than a branch.
            *self.frames.get_mut(self.depth)? = self.begin(Address(self.address as u32));
            if cell.flags == SHIFT {
                self.depth = self.depth.wrapping_add_signed(cell.growth.into());
                (self.shifted, self.address, kind) =
                    (self.shifted + 1, cell.next as usize, following);
                continue;
            }
            if cell.flags & !SHIFT != NODE | END || !self.has_room(1) {
                return None;
            }
            let depth = self.depth.wrapping_add_signed(cell.growth.into());
            // The address of a frame that is no construct has no gotos.
            let top = *self.frames.get(depth.wrapping_sub(1))?;
            let goto = self.goto(top, cell).filter(|goto| goto.flags == GOTO)?;
            self.shifted += usize::from(cell.flags & SHIFT);
            kind = core::hint::select_unpredictable(cell.flags & SHIFT != 0, following, kind);
            self.node(cell.node(), top);
            (self.address, self.depth) =
                (goto.next as usize, depth.wrapping_add_signed(goto.growth.into()));
        }
    }

    #[inline(always)]
    fn lr<const GROUPS: bool>(&mut self, tokens: u32) -> Paused {
        loop {
            let made = self.nodes.len();
            let None = self.common_lr();
            // Reductions that go round fill the room for nodes, and the interpreter would double it.
            self.fuel =
                self.fuel.checked_sub(self.nodes.len() - made).ok_or_else(|| rare(Pause::Lost))?;
            let mut cell = self.cell()?.unpack();
            if GROUPS && cell.flags == SLOW | PRELUDE {
                if self.add_member(cell).is_some() {
                    continue;
                }
                cell = self.prelude::<true>(cell)?;
                if cell.flags == 0 && cell.growth == 0 {
                    self.burn()?;
                    self.address = cell.next as usize;
                    continue;
                }
            }
            if cell.flags & SLOW != 0 {
                return Err(rare(Pause::before(cell)));
            }
            let begun = self.begin(Address(self.address as u32));
            *self.above()? = begun;
            let mut depth = self.depth.wrapping_add_signed(cell.growth.into());
            let (Some(mut top), true) = (self.construct(depth), self.has_room(2)) else {
                return Err(rare(Pause::Slow));
            };
            self.shifted += usize::from(cell.flags & SHIFT);
            if cell.flags & LEAF != 0 {
                self.node(self.effects[usize::from(cell.effect)].leaf, begun);
            }
            loop {
                self.depth = depth;
                self.burn()?;
                if cell.flags & NODE != 0 {
                    self.node(self.effect(cell).node, top);
                }
                if cell.flags & END == 0 {
                    break;
                }
                let column = cell.next;
                let slow = || rare(Pause::SlowGoto(NonterminalId(column - tokens)));
                cell = self.goto(top, cell).ok_or_else(slow)?;
                depth = depth.wrapping_add_signed(cell.growth.into());
                if cell.flags == GOTO {
                    self.depth = depth;
                    break;
                }
                let fits = cell.flags & GOTO != 0 && self.has_room(1);
                top = self.construct(depth).filter(|_| fits).ok_or_else(slow)?;
            }
            self.address = cell.next as usize;
        }
    }

    #[inline(always)]
    fn cell(&self) -> Result<Packed, Pause> {
        let &kind = self.kinds.get(self.shifted).ok_or_else(|| rare(Pause::Done))?;
        self.look_up(self.address, kind.0.into()).ok_or_else(|| rare(Pause::Lost))
    }

    /// The sum must not wrap around where `usize` has 32 bits.
    #[inline(always)]
    fn look_up(&self, row: usize, column: u32) -> Option<Packed> {
        self.cells.get(usize::try_from(row as u64 + u64::from(column)).ok()?).copied()
    }

    /// Does a cell's prelude and gives the rest of it, unless the interpreter might be needed for
    /// either: that can only begin an action at its start.
    #[inline(always)]
    fn prelude<const LR: bool>(&mut self, cell: Cell) -> Result<Cell, Pause> {
        let prelude = &self.preludes[cell.next as usize];
        let (rest, closes) = (prelude.rest.unpack(), prelude.member == 0);
        let depth = self.depth + usize::from(prelude.calls.is_some()) + usize::from(prelude.opens);
        let top = || self.frames.get(depth.wrapping_sub(1))?.mask();
        let seen = if prelude.opens { Some(0) } else { top() };
        let after = depth.wrapping_sub(usize::from(closes));
        let finds_its_frame = match LR {
            true if rest.flags == 0 && rest.growth == 0 => true,
            true => closes && rest.growth == 0 && self.construct(after).is_some() && !prelude.opens,
            false => after > 0,
        };
        let is_ready = finds_its_frame && depth < self.frames.len() && self.has_room(2);
        let allows = |seen: &u64| seen & prelude.excluded == 0 && prelude.required & !seen == 0;
        let seen = seen.filter(|seen| is_ready && allows(seen)).ok_or_else(|| rare(Pause::Slow))?;
        if let Some(called) = prelude.calls {
            self.frames[self.depth] =
                self.begin(if LR { Address(self.address as u32) } else { called });
        }
        (self.frames[depth - 1], self.depth) = (Frame::of_mask(seen | prelude.member), after);
        Ok(rest)
    }

    /// Does a cell that only adds a member to an open group, if it is one and the member may come.
    #[inline(always)]
    fn add_member(&mut self, cell: Cell) -> Option<()> {
        let prelude = self.preludes.get(cell.next as usize).filter(|it| it.only_adds)?;
        let top = self.frames.get_mut(self.depth.wrapping_sub(1))?;
        let seen = top.mask().filter(|seen| seen & prelude.excluded == 0)?;
        self.fuel = self.fuel.checked_sub(1)?;
        *top = Frame::of_mask(seen | prelude.member);
        self.address = prelude.rest.unpack().next as usize;
        Some(())
    }

    /// The cell that follows a reduction down to `top`.
    #[inline(always)]
    fn goto(&self, top: Frame, reduction: Cell) -> Option<Cell> {
        self.look_up(top.address.0 as usize, reduction.next).map(Packed::unpack)
    }

    #[inline(always)]
    fn effect(&self, cell: Cell) -> Effect {
        if cell.has_effect() {
            self.effects[usize::from(cell.effect)]
        } else {
            Effect { node: cell.node(), ..Effect::default() }
        }
    }

    #[inline(always)]
    fn begin(&self, address: Address) -> Frame {
        Frame { address, token: self.shifted as u32, node: self.nodes.len() as u32 }
    }

    /// The room for one more frame.
    #[inline(always)]
    fn above(&mut self) -> Result<&mut Frame, Pause> {
        self.frames.get_mut(self.depth).ok_or_else(|| rare(Pause::Full))
    }

    /// The top frame at `depth`, if it is a construct and above the floor.
    #[inline(always)]
    fn construct(&self, depth: usize) -> Option<Frame> {
        self.frames.get(depth.wrapping_sub(1)).copied().filter(|frame| frame.is_construct())
    }

    #[inline(always)]
    fn has_room(&self, nodes: usize) -> bool {
        self.nodes.len() + nodes <= self.nodes.capacity()
    }

    /// Adds a node for which there is room.
    #[inline(always)]
    fn node(&mut self, kind: NodeKindId, frame: Frame) {
        if self.nodes.len() < self.nodes.capacity() {
            self.nodes.push(Record::of(kind, frame, self.shifted));
        }
    }

    #[inline(always)]
    fn burn(&mut self) -> Result<(), Pause> {
        self.fuel = self.fuel.checked_sub(1).ok_or_else(|| rare(Pause::Lost))?;
        Ok(())
    }
}

#[cold]
fn rare(pause: Pause) -> Pause {
    pause
}
