//! Lays validated tables out as one array for the hot loop.
//!
//! A row has a cell for each token, then one for each nonterminal up to its state's last goto. A cell is
//! an action of the form "push, take, make a leaf, pop, make a node, go on", each part optional;
//! or that after a [`Prelude`], which works on the mask of an any-order group. Any other is left to
//! the interpreter. The next look-up waits for this one, so a cell has only
//! what that needs, in eight bytes. The rest is in its [`Effect`].

use super::unit_reductions;
use crate::base::platform::prelude::*;
use crate::image::{ActionId, Engine, Group, Image, NodeKindId, Op, State, StateId, TokenId};

/// The most cells in rows of their own. Later states share cells that send them to the interpreter.
const MOST_CELLS: usize = 1 << 23;

/// A block never holds this token, so its cell is free to say whose row it is.
const STATE_COLUMN: usize = TokenId::INVALID.index();

/// A state, as the offset of its row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Address(pub(crate) u32);

impl Address {
    pub(crate) const MASK: Self = Self(u32::MAX);
    pub(crate) const LINK: Self = Self(u32::MAX - 1);
}

pub(crate) mod flag {
    pub const SHIFT: u8 = 1;
    /// Pushes the effect's address. LR pushes the present one, and says so by its growth alone.
    pub const CALL: u8 = 2;
    /// Makes a node of the token, or an empty one without `SHIFT`.
    pub const LEAF: u8 = 4;
    pub const NODE: u8 = 8;
    /// LL returns, and LR reduces.
    pub const END: u8 = 16;
    /// It is in a nonterminal's column, and has none of the first three.
    pub const GOTO: u8 = 32;
    pub const SLOW: u8 = 64;
    /// With `SLOW`: the cell is only the index of its [`Prelude`].
    pub const PRELUDE: u8 = 128;
    /// The whole action is to accept.
    pub const ACCEPT: u8 = SLOW | END;
}
use flag::*;

/// It is laid out like [`Packed`], so that the table is packed in place and unpacking moves no bits.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub(crate) struct Cell {
    pub flags: u8,
    /// The frames that it pushes, less those that it pops before it ends.
    pub growth: i8,
    /// The index of its [`Effect`] or, if that would hold no more, the kind of its node.
    pub effect: u16,
    /// The next address or, for a reduction, the goto's column.
    pub next: u32,
}

/// A cell in one word. The compiler would load each field of a struct only where it is used, which
/// is after the branch that is most often mispredicted.
#[derive(Clone, Copy)]
pub(crate) struct Packed(u64);

impl Cell {
    #[inline]
    pub fn has_effect(self) -> bool {
        self.flags & (CALL | LEAF) != 0
    }

    /// The kind of its node, if it has no [`Effect`].
    #[inline]
    pub fn node(self) -> NodeKindId {
        NodeKindId(self.effect.into())
    }

    /// Where LL returns to, if the cell only calls and takes. Such a cell has no [`Effect`].
    #[inline]
    pub fn called(self) -> Address {
        Address(self.pack().0 as u32 >> 8)
    }

    pub fn pack(self) -> Packed {
        let Self { next, effect, growth, flags } = self;
        let low = u32::from(flags) | u32::from(growth as u8) << 8 | u32::from(effect) << 16;
        Packed(u64::from(next) << 32 | u64::from(low))
    }
}

impl Packed {
    #[inline]
    pub fn unpack(self) -> Cell {
        let word = self.0;
        Cell {
            next: (word >> 32) as u32,
            effect: (word >> 16) as u16,
            flags: word as u8,
            growth: (word >> 8) as i8,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(16))]
pub(crate) struct Effect {
    pub called: Address,
    pub leaf: NodeKindId,
    pub node: NodeKindId,
}

/// What an action does to a group before the rest of it, in this order.
#[derive(Clone, Copy)]
pub(crate) struct Prelude {
    /// Pushes a frame, under LL with this address.
    pub calls: Option<Address>,
    /// Pushes an empty mask.
    pub opens: bool,
    /// The mask on top must have none of these members, and all of those.
    pub excluded: u64,
    pub required: u64,
    /// Is added to the mask; without one, the mask is popped.
    pub member: u64,
    pub rest: Packed,
    /// It does no more than add its member, and the rest only goes to a state.
    pub only_adds: bool,
}

const SLOW_CELL: Cell = Cell { next: 0, effect: 0, growth: 0, flags: SLOW };

pub(crate) struct Cells {
    pub(crate) cells: Vec<Packed>,
    pub(crate) effects: Vec<Effect>,
    pub(crate) preludes: Vec<Prelude>,
    pub(crate) tokens: u32,
    pub(crate) is_lr: bool,
    addresses: Vec<Address>,
}

impl Cells {
    pub fn new(image: &Image) -> Self {
        let (tables, tokens) = (&image.tables, image.tokens.len());
        let width = |state: &State| {
            tokens.saturating_add(
                state.gotos.last().map_or(0, |goto| goto.0.index().saturating_add(1)),
            )
        };
        let (mut addresses, mut size, mut own) = (Vec::with_capacity(tables.states.len()), 0, 0);
        for state in &tables.states {
            let fits = own == addresses.len() && width(state) <= MOST_CELLS - size;
            addresses.push(Address(size as u32));
            (size, own) = if fits { (size + width(state), own + 1) } else { (size + 1, own) };
        }
        let mut this = Self {
            cells: Vec::new(),
            effects: Vec::new(),
            preludes: Vec::new(),
            tokens: tokens as u32,
            is_lr: image.engine != Engine::Ll,
            addresses,
        };
        let mut plain = Vec::new();
        let cell = |ops: &Vec<Op>| {
            plain.clear();
            plain.extend(ops.iter().filter(|op| !matches!(op, Op::Enter(_) | Op::Hold)));
            this.cell_with_prelude(&tables.groups, &plain).unwrap_or(SLOW_CELL)
        };
        let by_action: Vec<_> = tables.actions.iter().map(cell).collect();
        let mut cells = Vec::with_capacity(size + tokens);
        let cell = |action: ActionId| by_action[action.index()];
        for state in &tables.states[..own] {
            let (start, row) = (cells.len(), &tables.rows[state.row.index()]);
            cells.resize(start + tokens, cell(row.default));
            cells.resize(start + width(state), SLOW_CELL);
            for &(token, action) in &row.entries {
                cells[start + token.index()] = cell(action);
            }
            for &(nonterminal, action) in &state.gotos {
                let goto = cell(action);
                if goto.flags & !(NODE | END) == 0
                    && !tables.actions[action.index()].contains(&Op::Begin)
                {
                    cells[start + tokens + nonterminal.index()] =
                        Cell { flags: goto.flags | GOTO, ..goto };
                }
            }
        }
        cells.resize(size + tokens, SLOW_CELL);
        for (state, address) in (0..).zip(&this.addresses) {
            cells[address.0 as usize + STATE_COLUMN] = Cell { next: state, ..SLOW_CELL };
        }
        if this.is_lr {
            let rows = tables.states[..own].iter().zip(&this.addresses);
            let rows =
                rows.map(|(state, address)| address.0 as usize..address.0 as usize + width(state));
            unit_reductions::eliminate(&mut cells, &rows.collect::<Vec<_>>(), tokens);
        }
        this.cells = cells.into_iter().map(Cell::pack).collect();
        this
    }

    pub fn address(&self, state: StateId) -> Address {
        self.addresses[state.index()]
    }

    pub fn state(&self, address: Address) -> StateId {
        StateId(self.cells[address.0 as usize + STATE_COLUMN].unpack().next)
    }

    fn cell_with_prelude(&mut self, groups: &[Group], ops: &[Op]) -> Option<Cell> {
        let (calls, opens, rest) = match ops[..] {
            [Op::Accept] => return Some(Cell { flags: ACCEPT, ..SLOW_CELL }),
            [Op::Call(state), Op::OpenGroup, ref rest @ ..] if !self.is_lr => {
                (Some(self.address(state)), true, rest)
            }
            [Op::Begin, Op::OpenGroup, ref rest @ ..] if self.is_lr => {
                (Some(Address::default()), true, rest)
            }
            [Op::OpenGroup, ref rest @ ..] => (None, true, rest),
            ref rest => (None, false, rest),
        };
        let (excluded, required, member) = match rest.first() {
            Some(&Op::Member { group, member, .. }) => {
                (1 << member & !groups[group.index()].recurring, 0, 1 << member)
            }
            Some(&Op::CloseGroup(group)) => (0, groups[group.index()].required, 0),
            _ => return self.cell(ops),
        };
        let only_adds = matches!(ops, [Op::Member { .. }, Op::Go(_)]);
        let rest = self.cell(&rest[1..])?.pack();
        self.preludes.push(Prelude { calls, opens, excluded, required, member, rest, only_adds });
        Some(Cell { next: self.preludes.len() as u32 - 1, flags: SLOW | PRELUDE, ..SLOW_CELL })
    }

    fn cell(&mut self, ops: &[Op]) -> Option<Cell> {
        let (mut cell, mut effect) = (Cell { flags: 0, ..SLOW_CELL }, Effect::default());
        let mut rest = ops;
        match *rest {
            _ if leaf(rest).is_some() => {}
            [Op::Begin, ..] if self.is_lr => (cell.growth, rest) = (1, &rest[1..]),
            [Op::Call(state), ..] if !self.is_lr => {
                (cell.growth, rest) = (1, &rest[1..]);
                (cell.flags, effect.called) = (CALL, self.address(state));
            }
            _ => {}
        }
        let mut drop = 0;
        if let Some((flags, kind, dropped, after)) = leaf(rest) {
            (cell.flags, effect.leaf, drop, rest) = (cell.flags | flags, kind, dropped, after);
        } else if let [Op::Shift, after @ ..] = rest {
            (cell.flags, rest) = (cell.flags | SHIFT, after);
        }
        if let [Op::Drop(count), after @ ..] = rest {
            (drop, rest) = (drop.checked_add(*count)?, after);
        }
        if drop > 0 && !self.is_lr {
            return None;
        }
        cell.growth -= i8::try_from(drop).ok()?;
        if let [Op::Node(kind), after @ ..] = rest {
            (cell.flags, effect.node, rest) = (cell.flags | NODE, *kind, after);
        }
        match *rest {
            [Op::Go(state)] => cell.next = self.address(state).0,
            [Op::Return] if !self.is_lr => cell.flags |= END,
            [Op::Reduce(nonterminal)] if self.is_lr && nonterminal.index() < MOST_CELLS => {
                (cell.flags, cell.next) = (cell.flags | END, self.tokens + nonterminal.0);
            }
            _ => return None,
        }
        if cell.flags == SHIFT | CALL {
            let called = effect.called.0;
            (cell.growth, cell.effect) = (called as i8, u16::try_from(called >> 8).ok()?);
        } else if cell.has_effect() {
            cell.effect = self.effects.len().try_into().ok()?;
            self.effects.push(effect);
        } else {
            cell.effect = effect.node.0.try_into().ok()?;
        }
        Some(cell)
    }
}

/// Reads a node that is opened and closed at once: its flags and kind, how many more frames go with
/// its own, and the operations after it.
fn leaf(ops: &[Op]) -> Option<(u8, NodeKindId, u32, &[Op])> {
    let (flags, kind, count, rest) = match ops {
        [Op::Call(_) | Op::Begin, Op::Shift, Op::Node(kind), Op::Drop(count), rest @ ..] => {
            (LEAF | SHIFT, kind, count, rest)
        }
        [Op::Call(_) | Op::Begin, Op::Node(kind), Op::Drop(count), rest @ ..] => {
            (LEAF, kind, count, rest)
        }
        _ => return None,
    };
    Some((flags, *kind, count.checked_sub(1)?, rest))
}
