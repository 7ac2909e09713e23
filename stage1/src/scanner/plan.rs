//! Ranks the patterns of each mode, and gives them and their contexts positions.
//!
//! An entry becomes several patterns if its anchors, or its context's, cover only some arms.

use std::rc::Rc;

use xebnf::image::{self, Delimited, ModeAction, PatternId, ScanStateId, TokenId};

use super::checked::Checked;
use super::positions::{Leaf, Position, Positions};
use super::reader::{Branch, Reader};
use super::regex::{Classes, Ranges, Regex, Shape};
use crate::ast::{Form, Pattern, library};
use crate::base::collections::Map;
use crate::base::limits::scanner::LimitExceeded;
use crate::grammar::lexicon::{Entry, Lexicon};

/// What a context's automaton accepts. Any pattern would do; the same one lets contexts share states.
const MATCHED: PatternId = PatternId(0);

/// A context's regex, whether it is negated, and one of its branches.
type ContextKey<'a> = (&'a str, bool, usize);

/// Where a pattern comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub mode: usize,
    /// `None` for default white space.
    pub entry: Option<&'a Entry>,
    /// Its first position.
    pub position: Position,
}

#[derive(Default)]
pub(super) struct Plan<'a> {
    pub positions: Positions,
    /// Each mode's start and line start, then those of the contexts.
    pub starts: Vec<Vec<Position>>,
    /// Until the states are numbered, a context's `start` is an index of `starts`.
    pub patterns: Vec<image::Pattern>,
    /// One for each pattern.
    pub origins: Vec<Origin<'a>>,
    /// Indices of `starts`.
    contexts: Map<ContextKey<'a>, ScanStateId>,
}

impl<'a> Plan<'a> {
    pub fn fill(
        &mut self,
        lexicon: &'a Lexicon,
        checked: &Map<&Pattern, Checked>,
        reader: &mut Reader,
    ) -> Result<(), LimitExceeded> {
        self.starts = vec![Vec::new(); 2 * lexicon.modes.len()];
        for (mode, written) in lexicon.modes.iter().enumerate() {
            let mut entries: Vec<_> = written.entries.iter().collect();
            entries.sort_by_key(|entry| match entry.pattern.form {
                Form::Literal(_) => 0,
                Form::Predefined(_) => 2,
                _ => 1,
            });
            let first = self.patterns.len();
            let mut firsts = Vec::new();
            for entry in entries {
                self.entry(mode, entry, &checked[&entry.pattern], &mut firsts)?;
            }
            self.delimit_block_comment(first, &mut firsts, reader)?;
            for (line_start, first) in firsts {
                self.begin(mode, line_start, &first);
            }
            if let (0, Some(token)) = (mode, lexicon.default_space) {
                self.default_space(token, &mut reader.classes)?;
            }
        }
        self.starts.iter_mut().for_each(|start| start.sort());
        Ok(())
    }

    fn begin(&mut self, mode: usize, line_start: bool, first: &[Position]) {
        for start in &mut self.starts[2 * mode + usize::from(line_start)..2 * mode + 2] {
            start.extend(first);
        }
    }

    fn pattern(
        &mut self,
        mode: usize,
        entry: Option<&'a Entry>,
        regex: &Regex,
        pattern: image::Pattern,
    ) -> Result<Vec<Position>, LimitExceeded> {
        let id = PatternId::new(self.patterns.len());
        self.patterns.push(pattern);
        self.origins.push(Origin {
            mode,
            entry,
            position: self.positions.leaves.len() as Position,
        });
        self.positions.add(regex, Leaf::End(id), &mut ())
    }

    /// Adds to `firsts`, for each pattern, whether it needs the start of a line, and its firstpos.
    fn entry(
        &mut self,
        mode: usize,
        entry: &'a Entry,
        checked: &Checked,
        firsts: &mut Vec<(bool, Vec<Position>)>,
    ) -> Result<(), LimitExceeded> {
        let mut contexts = Vec::new();
        match &entry.pattern.context {
            None => contexts.push(None),
            Some(written) => {
                for (index, branch) in checked.context.iter().enumerate() {
                    let start =
                        self.context((&written.regex.text, written.negated, index), branch)?;
                    let (negated, line_end) = (written.negated, branch.line_end);
                    contexts.push(Some(image::Context { start, negated, line_end }));
                }
            }
        }
        for branch in &checked.branches {
            for &context in &contexts {
                let pattern = image::Pattern {
                    token: entry.token,
                    literal: entry.pattern.literal_text().is_some(),
                    delimited: checked.delimited.clone(),
                    context,
                    line_end: branch.line_end,
                    action: entry.action,
                };
                let first = self.pattern(mode, Some(entry), &branch.regex, pattern)?;
                firsts.push((branch.line_start, first));
            }
        }
        Ok(())
    }

    fn context(
        &mut self,
        key: ContextKey<'a>,
        branch: &Branch,
    ) -> Result<ScanStateId, LimitExceeded> {
        if let Some(&known) = self.contexts.get(&key) {
            return Ok(known);
        }
        let index = u16::try_from(self.starts.len()).map_err(|_| LimitExceeded::States)?;
        let end = if branch.line_end { Leaf::End(MATCHED) } else { Leaf::Stop(MATCHED) };
        self.starts.push(self.positions.add(&branch.regex, end, &mut ())?);
        self.contexts.insert(key, ScanStateId(index));
        Ok(ScanStateId(index))
    }

    /// Makes the library's block comment a delimited token, so that one left open is reported as
    /// such. Its opener would then beat every rival, so this is done only if it has none.
    fn delimit_block_comment(
        &mut self,
        offset: usize,
        firsts: &mut [(bool, Vec<Position>)],
        reader: &mut Reader,
    ) -> Result<(), LimitExceeded> {
        let is_comment = |origin: &Origin| {
            matches!(origin.entry.map(|entry| &entry.pattern.form),
                Some(Form::Named(name)) if name.text == library::BLOCK_COMMENT)
        };
        let Some(comment) = self.origins[offset..].iter().position(is_comment) else {
            return Ok(());
        };
        let (opener, closer) = library::BLOCK_COMMENT_ENDS;
        let others = firsts.iter().enumerate().filter(|(index, _)| *index != comment);
        let mut rivals: Vec<_> = others.flat_map(|(_, (_, first))| first).copied().collect();
        for c in opener.chars() {
            rivals.retain(|&position| self.matches(position, c, &reader.classes));
            rivals = self.positions.follow(&rivals)?;
        }
        if rivals.is_empty() && !reader.is_fragment(library::BLOCK_COMMENT) {
            let id = PatternId::new(offset + comment);
            let regex = reader.classes.literal(opener, false);
            firsts[comment].1 = self.positions.add(&regex, Leaf::End(id), &mut ())?;
            self.patterns[id.index()].delimited =
                Some(Delimited::Between { closer: closer.into() });
        }
        Ok(())
    }

    fn matches(&self, position: Position, c: char, classes: &Classes) -> bool {
        matches!(self.positions.leaves[position as usize], Leaf::Class(class) if classes.contains(class, c))
    }

    /// One white-space character, or a run of ASCII ones. The run leaves out those that can start
    /// a token, since it would hide that token.
    fn default_space(
        &mut self,
        token: TokenId,
        classes: &mut Classes,
    ) -> Result<(), LimitExceeded> {
        let spaces = || ('\0'..='\u{3000}').filter(|c| c.is_whitespace());
        let is_free = |&c: &char| !self.starts[1].iter().any(|&at| self.matches(at, c, classes));
        let (free, rest): (Vec<_>, Vec<_>) = spaces().partition(|c| c.is_ascii() && is_free(c));
        let mut class = |characters: Vec<char>| -> Rc<Regex> {
            let ranges: Ranges = characters.into_iter().map(|c| (c, c)).collect();
            Regex::new(Shape::Class(classes.intern(ranges)), 0..0)
        };
        let mut arms = vec![class(rest)];
        if !free.is_empty() {
            arms.push(Regex::new(Shape::Repeat { body: class(free), min: 1, max: None }, 0..0));
        }
        let pattern = image::Pattern {
            token,
            literal: false,
            delimited: None,
            context: None,
            line_end: false,
            action: ModeAction::Stay,
        };
        let first = self.pattern(0, None, &Regex::new(Shape::Choice(arms), 0..0), pattern)?;
        self.begin(0, false, &first);
        Ok(())
    }

    /// The entry that most of `positions` belong to, or that owns their context.
    pub fn owner(&self, positions: impl Iterator<Item = Position>) -> Option<&'a Entry> {
        let mut counts = vec![0_usize; self.origins.len()];
        for position in positions {
            let after = self.origins.partition_point(|origin| origin.position <= position);
            *counts.get_mut(after.saturating_sub(1))? += 1;
        }
        let entries =
            self.origins.iter().zip(counts).filter_map(|(o, count)| Some((o.entry?, count)));
        entries.max_by_key(|(_, count)| *count).map(|(entry, _)| entry)
    }
}
