//! Puts LR's own positions around the bodies.
//!
//! An any-order group is a nonterminal whose members are nonterminals too. Before each member stands a marker,
//! which consumes nothing: the engine passes it on the member's first token, and checks the mask.

use xebnf::image::{NonterminalId, RuleId};

use crate::analysis::{Analysed, Nonterminal};
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::grammar::{ExprId, Mark};
use crate::tables::{Inlining, LimitExceeded, Position, PositionId, Positions, Within};

#[derive(Debug)]
pub(super) enum Own {
    /// Ends the production that the position is in.
    End,
    Marker(Marker),
    Accept,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Marker {
    pub group: ExprId,
    pub member: usize,
    /// It is the first of its group's match.
    pub opens: bool,
    pub next: PositionId,
}

pub(super) struct Wired<'g> {
    pub positions: Positions<'g, Own>,
    /// Numbered by [`NonterminalId`].
    pub nonterminals: Set<Nonterminal>,
    /// The first position of each nonterminal. No other position leads to it.
    pub entries: Vec<PositionId>,
    /// For each start rule, the position that calls it and then accepts.
    pub goals: Vec<PositionId>,
}

impl<'g> Wired<'g> {
    pub fn of(analysed: Analysed<'g>) -> Result<Self, LimitExceeded> {
        let mut positions = Positions::new(analysed, Inlining::All);
        let goal = |&(rule, _): &(RuleId, _)| {
            let nonterminal = analysed.grammar.start_nonterminal(rule);
            let next = positions.add(Position::Own(Own::Accept), Within::of(nonterminal, 0));
            positions
                .add(Position::Call { nonterminal, expr: None, next }, Within::of(nonterminal, 0))
        };
        let goals = analysed.grammar.starts.iter().map(goal).collect();
        let (mut nonterminals, mut entries) = (Set::default(), Vec::new());
        let mut index = 0;
        while index < positions.len() {
            if let Position::Call { nonterminal, .. } = positions[PositionId::new(index)]
                && nonterminals.add(nonterminal) as usize == entries.len()
            {
                entries.push(wire(analysed, &mut positions, nonterminal));
                positions.finish()?;
            }
            index += 1;
        }
        Ok(Self { positions, nonterminals, entries, goals })
    }

    pub fn nonterminal(&self, id: NonterminalId) -> Nonterminal {
        self.nonterminals[id.index()]
    }
}

fn wire<'g>(
    analysed: Analysed<'g>,
    positions: &mut Positions<'g, Own>,
    nonterminal: Nonterminal,
) -> PositionId {
    let count = if let Nonterminal::Rule(rule) = nonterminal {
        analysed.grammar[rule].alternatives.len()
    } else {
        1
    };
    let production = |alternative| {
        let within = Within::of(nonterminal, alternative);
        let end = positions.add(Position::Own(Own::End), within);
        match nonterminal {
            Nonterminal::Rule(rule) => {
                positions.expr(analysed.grammar[rule].alternatives[alternative].body, end, within)
            }
            Nonterminal::Root(rule) => positions.rule(rule, end, within),
            Nonterminal::Member(body) => positions.expr(body, end, within),
            Nonterminal::Group(group) => members(analysed, positions, group, end, within),
        }
    };
    let first = fork((0..count).map(production), None);
    positions.add(first, Within::of(nonterminal, 0))
}

/// A member that does not recur is not offered right after itself, so that its own first tokens
/// are not among those that can follow it.
fn members<'g>(
    analysed: Analysed<'g>,
    positions: &mut Positions<'g, Own>,
    group: ExprId,
    end: PositionId,
    within: Within,
) -> PositionId {
    let members = analysed.grammar.members(group);
    let (mut openers, mut markers, mut afters) = (Vec::new(), Vec::new(), Vec::new());
    for (member, written) in members.iter().enumerate() {
        let after = positions.reserve(within);
        let call = Position::Call {
            nonterminal: Nonterminal::Member(written.body),
            expr: Some(written.body),
            next: after,
        };
        let next = positions.add(call, within);
        let mut marker = |opens| {
            positions.add(Position::Own(Own::Marker(Marker { group, member, opens, next })), within)
        };
        openers.push(marker(true));
        markers.push(marker(false));
        afters.push(after);
    }
    for (last, after) in afters.into_iter().enumerate() {
        let offered =
            (0..members.len()).filter(|&next| next != last || members[last].mark != Mark::Once);
        positions.set(after, fork(offered.map(|next| markers[next]), Some(end)));
    }
    positions.add(fork(openers, analysed.sets.nullable(group).then_some(end)), within)
}

fn fork<'g>(
    arms: impl IntoIterator<Item = PositionId>,
    exit: Option<PositionId>,
) -> Position<'g, Own> {
    Position::Fork { arms: arms.into_iter().map(|arm| (&[][..], arm)).collect(), exit }
}
