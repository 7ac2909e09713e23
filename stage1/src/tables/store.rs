//! Collects the tables of an image, each distinct entry once, in the order of first use.

use xebnf::image::general::General;
use xebnf::image::{
    ActionId, Completion, Group, GroupId, Op, Resume, ResumeId, Row, RowId, SetId, State, Tables,
    TokenId,
};

use super::{Completions, LimitExceeded};
use crate::analysis::Analysed;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::grammar::{ExprId, Mark};

/// Rows and sets with more entries than this in all would not fit into an image.
const MAX_ENTRIES: usize = 40_000_000;

pub(crate) struct Store {
    pub states: Vec<State>,
    sets: Set<Vec<u32>>,
    rows: Set<Row>,
    entries: usize,
    actions: Set<Vec<Op>>,
    group_ids: Set<ExprId>,
    groups: Vec<Group>,
    resumes: Set<Resume>,
    pub(super) completions: Set<Completion>,
    pub choices: Set<Vec<ActionId>>,
    pub general: Option<General>,
}

impl Store {
    pub fn new() -> Self {
        let mut actions = Set::default();
        actions.add(Vec::new());
        Self {
            states: Vec::new(),
            sets: Set::default(),
            rows: Set::default(),
            entries: 0,
            actions,
            group_ids: Set::default(),
            groups: Vec::new(),
            resumes: Set::default(),
            completions: Set::default(),
            choices: Set::default(),
            general: None,
        }
    }

    /// A set of kinds, which are sorted. Past the limit it is dropped, and [`Self::finish`] fails.
    pub fn set(&mut self, kinds: Vec<u32>) -> SetId {
        if self.is_full() {
            return SetId(0);
        }
        let (known, size) = (self.sets.len(), kinds.len());
        let id = SetId(self.sets.add(kinds));
        self.entries += if id.index() == known { size } else { 0 };
        id
    }

    pub fn token_set(&mut self, tokens: &TokenSet) -> SetId {
        let count = if self.is_full() { 0 } else { usize::MAX };
        self.set(tokens.iter().take(count).map(|token| token.0.into()).collect())
    }

    pub fn is_full(&self) -> bool {
        self.entries > MAX_ENTRIES
    }

    pub fn action(&mut self, ops: &[Op]) -> ActionId {
        ActionId(self.actions.add_borrowed(ops))
    }

    pub fn row(
        &mut self,
        mut entries: Vec<(TokenId, ActionId)>,
        default: ActionId,
    ) -> Result<RowId, LimitExceeded> {
        entries.retain(|entry| entry.1 != default);
        entries.sort();
        self.count(entries.len())?;
        Ok(RowId(self.rows.add(Row { entries, default })))
    }

    /// Takes note of more entries.
    pub fn count(&mut self, entries: usize) -> Result<(), LimitExceeded> {
        self.entries += entries;
        if self.is_full() { Err(LimitExceeded::Entries) } else { Ok(()) }
    }

    pub fn resume(&mut self, resume: Resume) -> ResumeId {
        ResumeId(self.resumes.add(resume))
    }

    /// The states keep track of the members in the mask `alike`, so the engine's mask need not.
    pub fn group(
        &mut self,
        analysed: Analysed<'_>,
        completions: &mut Completions<'_>,
        (expr, alike): (ExprId, u64),
    ) -> GroupId {
        let id = GroupId(self.group_ids.add(expr));
        if id.index() == self.groups.len() {
            let mut group = Group { required: 0, recurring: 0, members: Vec::new() };
            for (index, member) in analysed.grammar.members(expr).iter().enumerate() {
                group.required |= u64::from(analysed.is_required(expr, index)) << index;
                group.recurring |= u64::from(member.mark != Mark::Once) << index;
                group.members.push(completions.of_expr(self, member.body));
            }
            (group.required, group.recurring) = (group.required & !alike, group.recurring | alike);
            self.groups.push(group);
        }
        id
    }

    pub fn finish(self) -> Result<(Vec<Vec<u32>>, Tables), LimitExceeded> {
        if self.is_full() {
            return Err(LimitExceeded::Entries);
        }
        let Self { states, sets, rows, actions, groups, resumes, completions, .. } = self;
        Ok((
            Vec::from_iter(sets),
            Tables {
                states,
                rows: Vec::from_iter(rows),
                actions: Vec::from_iter(actions),
                groups,
                resumes: Vec::from_iter(resumes),
                completions: Vec::from_iter(completions),
            },
        ))
    }
}
