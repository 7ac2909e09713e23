//! Puts LR's own positions around the bodies.
//!
//! An any-order group is a nonterminal whose members are nonterminals too. Before each member stands a marker,
//! which consumes nothing: the engine passes it on the member's first token, and checks the mask.
//!
//! Members that begin alike can't be known by then. They share one marker, and the positions keep track
//! of which of them have come: all of the group is wired once for each set of those.

use xebnf::image::{NonterminalId, RuleId};

use crate::analysis::{Analysed, Nonterminal};
use crate::base::collections::{Map, Numbering, Set};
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
    /// The first of its members.
    pub member: usize,
    /// Those that can come after it, a bit each.
    pub members: u64,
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

/// The most times that a group's members are wired, all together.
const MOST_COPIES: u64 = 8192;

/// For each member of a group, itself and those that begin like it or like one of those, a bit each.
/// If that would make too many copies, each is alone, and their markers are in conflict.
fn classes(analysed: Analysed<'_>, group: ExprId) -> Vec<u64> {
    let firsts: Vec<_> = analysed
        .grammar
        .members(group)
        .iter()
        .map(|member| analysed.sets.first(member.body))
        .collect();
    let alone: Vec<_> = (0..firsts.len()).map(|member| 1_u64 << member).collect();
    let mut classes = alone.clone();
    for (one, other) in (0..firsts.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        if firsts[one].intersects(firsts[other]) {
            let joined = classes[one] | classes[other];
            classes
                .iter_mut()
                .filter(|class| **class & joined != 0)
                .for_each(|class| *class = joined);
        }
    }
    let tracked = (0..firsts.len())
        .filter(|&member| classes[member] != alone[member] && is_tracked(analysed, group, member));
    if (firsts.len() as u64) << tracked.count().min(32) > MOST_COPIES { alone } else { classes }
}

/// Whether it matters that a member has come.
fn is_tracked(analysed: Analysed<'_>, group: ExprId, member: usize) -> bool {
    analysed.grammar.members(group)[member].mark == Mark::Once
        || analysed.is_required(group, member)
}

/// The members of a group that share a marker, a bit each.
pub(super) fn alike(analysed: Analysed<'_>, group: ExprId) -> u64 {
    classes(analysed, group)
        .into_iter()
        .filter(|class| class.count_ones() > 1)
        .fold(0, |all, class| all | class)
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
    let (members, classes, alike) =
        (analysed.grammar.members(group), classes(analysed, group), alike(analysed, group));
    let required = (0..members.len()).filter(|&member| analysed.is_required(group, member));
    let required = required.fold(0, |all, member| all | 1 << member) & alike;
    let call = |member: usize, next| {
        let body = members[member].body;
        Position::Call { nonterminal: Nonterminal::Member(body), expr: Some(body), next }
    };
    // By the set of alike members that have come, the position after one of them.
    let (mut hubs, mut openers, mut done) = (Map::from_iter([(0_u64, None)]), Vec::new(), 0);
    while let Some((&seen, _)) = hubs.get_index(done) {
        let is_open =
            |member: &usize| seen >> member & 1 == 0 || members[*member].mark != Mark::Once;
        let (mut markers, mut afters) = (Vec::new(), Vec::new());
        for member in (0..members.len()).filter(is_open) {
            let class = (0..members.len())
                .filter(|&other| classes[member] >> other & 1 == 1)
                .filter(is_open);
            let class: Vec<_> = class.collect();
            let next = if alike >> member & 1 == 0 {
                afters.push((member, positions.reserve(within)));
                positions.add(call(member, afters[afters.len() - 1].1), within)
            } else if class[0] == member {
                let calls = class.iter().map(|&one| {
                    let hub = hubs
                        .entry(seen | u64::from(is_tracked(analysed, group, one)) << one)
                        .or_default();
                    let hub = *hub.get_or_insert_with(|| positions.reserve(within));
                    positions.add(call(one, hub), within)
                });
                let calls = fork(calls, None);
                positions.add(calls, within)
            } else {
                continue;
            };
            let members = class.iter().fold(0, |all, one| all | 1 << one);
            let mut marker = |opens| {
                positions.add(
                    Position::Own(Own::Marker(Marker { group, member, members, opens, next })),
                    within,
                )
            };
            openers.extend((done == 0).then(|| marker(true)));
            markers.push((member, marker(false)));
        }
        let afters = afters.into_iter().map(|(last, after)| (Some(last), after));
        for (last, after) in afters.chain(hubs[done].map(|hub| (None, hub))) {
            let offered = markers
                .iter()
                .filter(|next| Some(next.0) != last || members[next.0].mark != Mark::Once);
            positions.set(
                after,
                fork(offered.map(|next| next.1), (required & !seen == 0).then_some(end)),
            );
        }
        done += 1;
    }
    positions.add(fork(openers, analysed.sets.nullable(group).then_some(end)), within)
}

fn fork<'g>(
    arms: impl IntoIterator<Item = PositionId>,
    exit: Option<PositionId>,
) -> Position<'g, Own> {
    Position::Fork { arms: arms.into_iter().map(|arm| (&[][..], arm)).collect(), exit }
}
