//! What each operation does.
//!
//! Loading cannot prove that actions use the stack soundly or come to an end, so both are checked
//! here.

use super::{Frame, Notice};
use crate::image::{ActionId, ChoiceId, NodeKindId, NonterminalId, Op, Terminal, TokenId};
use crate::program::Address;
use crate::program::Program;

/// The most actions in a row that shift no token and leave the stack no lower than it has been. The
/// compiler keeps each single empty match well below it.
const PATIENCE: usize = 8_000_000;
/// After so many of those, they are watched for a cycle.
const TRUST: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The token cannot come here.
    Rejected,
    /// The stack is not as the tables say, or they take too many steps without a token.
    Broken,
    /// The tables go round for ever without taking the token.
    Cycle,
    /// Several readings go on from here, and nobody has chosen one.
    Split(ChoiceId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Shifted,
    Accepted,
}

/// What is to be done next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    /// Look the token up in the state's row.
    Token,
    Goto(NonterminalId),
    Action(ActionId),
    ByGap(ChoiceId),
    Split(ChoiceId),
    Accept,
}

/// A state and a stack, and whoever listens to what happens on them.
pub(crate) trait Processor {
    fn address(&self) -> Address;
    fn go(&mut self, address: Address);
    fn depth(&self) -> usize;
    fn frame(&self, index: usize) -> Option<Frame>;
    /// Pops down to `depth`, which is at most the present one.
    fn truncate(&mut self, depth: usize) -> Result<(), Halt>;
    fn push(&mut self, frame: Frame);
    /// A frame for a construct that begins now.
    fn begin(&self, address: Address) -> Frame;
    /// Which action of the next split to do, if that is known.
    fn choose(&mut self) -> Option<u16> {
        None
    }
    fn shift(&mut self) {}
    fn notice(&mut self, _notice: Notice) {}
    fn node(&mut self, _kind: NodeKindId, _frame: Frame) {}

    fn top(&self) -> Result<Frame, Halt> {
        self.frame(self.depth().wrapping_sub(1)).ok_or(Halt::Broken)
    }

    fn pop(&mut self, count: usize) -> Result<(), Halt> {
        self.truncate(self.depth().checked_sub(count).ok_or(Halt::Broken)?)
    }

    /// The top frame, after popping down to it if a link stands for it.
    #[inline(always)]
    fn construct(&mut self) -> Result<Frame, Halt> {
        let top = self.top()?;
        if top.is_construct() { Ok(top) } else { self.follow_link() }
    }

    fn follow_link(&mut self) -> Result<Frame, Halt> {
        if let Some(target) = self.top()?.link().filter(|&target| target < self.depth()) {
            self.truncate(target + 1)?;
        }
        Some(self.top()?).filter(|frame| frame.is_construct()).ok_or(Halt::Broken)
    }
}

/// The action that `next` stands for. A goto also makes its frame's state the present one.
#[inline(always)]
pub(crate) fn look_up(
    program: &Program,
    on: &mut impl Processor,
    next: Next,
    Terminal { token, gap }: Terminal,
) -> Result<ActionId, Halt> {
    match next {
        Next::Token => Ok(program.action(on.address(), token)),
        Next::ByGap(choice) => Ok(program.image.choices[choice.index()][gap as usize]),
        Next::Split(choice) => {
            let chosen = on.choose().ok_or(Halt::Split(choice))?;
            program.image.choices[choice.index()]
                .get(usize::from(chosen))
                .copied()
                .ok_or(Halt::Broken)
        }
        Next::Goto(nonterminal) => {
            let address = on.construct()?.address;
            on.go(address);
            let gotos = &program.state(address).gotos;
            gotos
                .binary_search_by_key(&nonterminal, |goto| goto.0)
                .map(|index| gotos[index].1)
                .or(Err(Halt::Broken))
        }
        Next::Action(action) => Ok(action),
        Next::Accept => Err(Halt::Broken),
    }
}

/// Runs one action. It sets `shifted` if it shifts the token, which must not be set already.
pub(crate) fn perform(
    program: &Program,
    on: &mut impl Processor,
    action: ActionId,
    shifted: &mut bool,
) -> Result<Next, Halt> {
    let Program { image, cells, .. } = program;
    for &op in &image.tables.actions[action.index()] {
        match op {
            Op::Call(state) => on.push(on.begin(cells.address(state))),
            Op::Begin => on.push(on.begin(on.address())),
            Op::Drop(count) => on.pop(count as usize)?,
            Op::Link(above) => {
                let index =
                    on.depth().checked_sub(above.saturating_add(1) as usize).ok_or(Halt::Broken)?;
                let frame = on.frame(index).ok_or(Halt::Broken)?;
                on.push(Frame::of_link(frame.link().unwrap_or(index)));
            }
            Op::Collapse { count, state } => {
                let top = Some(on.top()?).filter(|top| top.is_construct()).ok_or(Halt::Broken)?;
                on.pop(count.saturating_add(1) as usize)?;
                on.push(Frame { address: cells.address(state), ..top });
            }
            Op::Enter(kind) => on.notice(Notice::Enter(kind, on.top()?)),
            Op::Hold => on.notice(Notice::Hold),
            Op::Shift if *shifted => return Err(Halt::Broken),
            Op::Shift => {
                *shifted = true;
                on.shift();
            }
            Op::Node(kind) => {
                let frame = on.construct()?;
                on.node(kind, frame);
            }
            Op::OpenGroup => on.push(Frame::of_mask(0)),
            Op::Member { group, member, otherwise } => {
                let (seen, bit) = (on.top()?.mask().ok_or(Halt::Broken)?, 1 << member);
                if seen & bit & !image.tables.groups[group.index()].recurring != 0 {
                    return Ok(Next::Action(otherwise));
                }
                on.pop(1)?;
                on.push(Frame::of_mask(seen | bit));
            }
            Op::CloseGroup(group) => {
                let seen = on.top()?.mask().ok_or(Halt::Broken)?;
                if image.tables.groups[group.index()].required & !seen != 0 {
                    return Err(Halt::Rejected);
                }
                on.pop(1)?;
            }
            Op::Go(state) => {
                on.go(cells.address(state));
                return Ok(Next::Token);
            }
            Op::Return => {
                let frame = on.construct()?;
                on.pop(1)?;
                on.go(frame.address);
                return Ok(Next::Token);
            }
            Op::Reduce(nonterminal) => return Ok(Next::Goto(nonterminal)),
            Op::Accept => return Ok(Next::Accept),
            Op::ByGap(choice) => return Ok(Next::ByGap(choice)),
            Op::Split(choice) => return Ok(Next::Split(choice)),
        }
    }
    Err(Halt::Rejected)
}

/// Runs actions from `next` until the next token is needed. With `shifted` set, that is as soon as a
/// row would be asked. `before` sees each step and may replace it.
#[inline]
pub(crate) fn run<P: Processor>(
    program: &Program,
    on: &mut P,
    mut next: Next,
    terminal: Terminal,
    mut shifted: bool,
    mut before: impl FnMut(&mut P, Next, bool) -> Result<Next, Halt>,
) -> Result<Outcome, Halt> {
    let token = terminal.token;
    let (mut lowest, mut patience, mut mark) = (on.depth(), PATIENCE, None);
    loop {
        next = before(on, next, shifted)?;
        match next {
            Next::Token if shifted => return Ok(Outcome::Shifted),
            Next::Accept if token == TokenId::EOF => return Ok(Outcome::Accepted),
            _ => {}
        }
        let action = look_up(program, on, next, terminal)?;
        let was_shifted = shifted;
        next = perform(program, on, action, &mut shifted)?;
        if on.depth() < lowest {
            (lowest, patience, mark) = (on.depth(), PATIENCE, None);
        }
        patience -= 1;
        if patience < PATIENCE - TRUST && goes_round(on, next, PATIENCE - patience, &mut mark) {
            return Err(Halt::Cycle);
        }
        if patience == 0
            || on.depth() - lowest > PATIENCE
            || shifted != was_shifted && token.0 <= TokenId::INVALID.0
        {
            return Err(Halt::Broken);
        }
    }
}

/// A depth, and all that decides what happens for as long as the stack stays that deep.
type Mark = (usize, (Address, Next, Option<Frame>));

/// Whether the engine is where it was at the mark, which moves on as in Brent's algorithm.
#[cold]
fn goes_round(on: &impl Processor, next: Next, steps: usize, mark: &mut Option<Mark>) -> bool {
    // A link's target decides nothing until the stack is popped down to it.
    let placeless =
        |top: Frame| if top.mask().is_none() { Frame { token: 0, node: 0, ..top } } else { top };
    let here = (on.address(), next, on.top().ok().map(placeless));
    match *mark {
        Some((depth, there)) if depth <= on.depth() && !steps.is_power_of_two() => here == there,
        _ => {
            *mark = Some((on.depth(), here));
            false
        }
    }
}
