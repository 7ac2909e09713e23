//! Checks the indices of the tables for `glr`. Its budget bounds whatever else they may say.

use super::{Checked, require, rising};
use crate::image::general::{Act, General, GeneralRow, Reduction, Source, Transition};
use crate::image::{Engine, GeneralStateId, GroupId, Image, ListId, NonterminalId, TransitionId};

impl Image {
    pub(super) fn check_general(&self) -> Checked {
        require(
            self.general.is_some() == (self.engine == Engine::Glr),
            "tables of another engine",
        )?;
        let Some(general) = &self.general else { return Ok(()) };
        let General {
            states,
            machine_states,
            rows,
            moves,
            transitions,
            nonterminals,
            threads,
            lists,
            soft,
            is_cyclic: _,
        } = general;
        let has_state = |state: GeneralStateId| state.index() < states.len();
        let has_list = |list: ListId| list.index() < lists.len();
        let has_transition = |transition: TransitionId| transition.index() < transitions.len();
        let has_nonterminal = |nonterminal: NonterminalId| nonterminal.index() < nonterminals.len();
        let has_group = |group: GroupId| group.index() < self.tables.groups.len();
        let can_end = |reduction: Reduction| has_nonterminal(reduction.nonterminal);

        let sound = machine_states.len() == self.tables.states.len()
            && machine_states.iter().all(|entry| has_state(entry.0))
            && states.iter().all(|state| {
                (state.row as usize) < rows.len()
                    && state.kernel.iter().all(|slot| has_list(slot.threads))
                    && state.gotos.iter().all(|goto| has_transition(goto.1))
                    && rising(&state.gotos, |goto| goto.0)
            });
        require(sound, "a bad state for `glr`")?;
        let sound = rows.iter().all(|GeneralRow { entries, usual }| {
            rising(entries, |entry| entry.0)
                && entries.iter().all(|entry| entry.1.index() < moves.len())
                && usual.is_none_or(|usual| {
                    usual.0.index() < self.sets.len() && usual.1.index() < moves.len()
                })
        });
        require(sound, "a bad row for `glr`")?;
        let sound = moves.iter().flatten().all(|one| match one.act {
            Act::Shift(transition) | Act::Pass(transition) => has_transition(transition),
            Act::Member { transition, group, member, otherwise } => {
                has_transition(transition)
                    && has_group(group)
                    && member < 64
                    && otherwise.is_none_or(can_end)
            }
            Act::Reduce(reduction) => can_end(reduction),
            Act::Accept => true,
        });
        require(sound, "a bad move")?;
        let sound = transitions.iter().all(|Transition { target, sources }| {
            let is_known =
                |source: &Source| !matches!(*source, Source::Begin(it) if !has_nonterminal(it));
            states.get(target.index()).is_some_and(|target| target.kernel.len() == sources.len())
                && sources.iter().all(is_known)
        });
        require(sound, "a bad transition")?;
        let sound = nonterminals.iter().all(|it| {
            it.rule.index() < self.rules.len()
                && has_list(it.threads)
                && it.group.is_none_or(has_group)
        }) && threads
            .iter()
            .all(|thread| has_list(thread.after) && has_list(thread.after_empty))
            && lists.iter().flatten().all(|&thread| (thread as usize) < threads.len());
        require(sound, "a bad thread")?;
        let sound = rising(soft, |soft| soft.token)
            && soft.iter().flat_map(|soft| &soft.rivals).all(|&rival| self.has_token(rival));
        require(sound, "a bad soft token")
    }
}
