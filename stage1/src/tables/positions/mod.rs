//! Turns bodies into automata whose forks are ordered by preference.
//!
//! LL follows them by the next token, LR makes them deterministic, and the runtime matches children
//! against them for labels. Each of those wires up whole nonterminals with positions of its own, `X`. Hidden
//! rules are written in place from a work list, so a long chain of them needs no deep recursion.

mod closure;

use std::ops::Index;
use std::slice;

use xebnf::image::{LabelId, RuleId, TokenId};

use super::LimitExceeded;
use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::Map;
use crate::base::limits::MAX_ELEMENTS;
use crate::grammar::{ExprId, Shape};

xebnf_util::index_type! {
    /// An entry of [`Positions`].
    pub(crate) PositionId(u32)
}

xebnf_util::index_type! {
    /// An entry of [`Positions::constructs`].
    pub(crate) ConstructId(u32)
}

#[derive(Debug)]
pub(crate) enum Position<'g, X> {
    Token {
        token: TokenId,
        expr: ExprId,
        next: PositionId,
    },
    /// The expression is missing where the call is not written in the grammar.
    Call {
        nonterminal: Nonterminal,
        expr: Option<ExprId>,
        next: PositionId,
    },
    /// Each arm has the elements that it begins with. The exit matches nothing.
    Fork {
        arms: Vec<(&'g [ExprId], PositionId)>,
        exit: Option<PositionId>,
    },
    Own(X),
}

/// Where a position stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Within {
    pub production: Production,
    pub label: Option<LabelId>,
    /// The innermost construct around it.
    pub construct: Option<ConstructId>,
}

/// A sequence, a loop or a choice, as `resync` sees it from inside.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Construct<'g> {
    /// It goes on at `position` with a token that starts these, or with none any that `position` takes.
    pub elements: &'g [ExprId],
    pub position: PositionId,
    pub choice: bool,
    pub outer: Option<ConstructId>,
}

/// Which of the rules that can be written in place are.
#[derive(Clone, Copy)]
pub(crate) enum Inlining {
    All,
    UpToSize(u32),
}

pub(crate) struct Positions<'g, X> {
    analysed: Analysed<'g>,
    inlining: Inlining,
    positions: Vec<Position<'g, X>>,
    within: Vec<Within>,
    /// The outermost rule that is written in place from each position.
    begins: Vec<Option<RuleId>>,
    pub constructs: Vec<Construct<'g>>,
    /// Expressions still to be written: each at a position, and leading to another.
    pending: Vec<(ExprId, PositionId, PositionId, Within)>,
    written: u64,
    /// The forks that are guards. They have only an exit, so whoever does not ask passes them.
    guards: Map<PositionId, ExprId>,
    /// The forks that begin a round which could be empty, and where that round ends.
    rounds: Map<PositionId, PositionId>,
    has_guards: bool,
}

/// A position, and where the round of a loop ends that has matched nothing on the way there.
pub(crate) type Way = (PositionId, Option<PositionId>);

impl Within {
    pub fn of(nonterminal: Nonterminal, alternative: usize) -> Self {
        Self { production: Production { nonterminal, alternative }, label: None, construct: None }
    }
}

impl<'g, X> Positions<'g, X> {
    pub fn new(analysed: Analysed<'g>, inlining: Inlining) -> Self {
        let (positions, within, begins, constructs, pending, guards, rounds) = Default::default();
        Self {
            analysed,
            inlining,
            positions,
            within,
            begins,
            constructs,
            pending,
            written: 0,
            guards,
            rounds,
            has_guards: analysed.grammar.guards().next().is_some(),
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn within(&self, position: PositionId) -> Within {
        self.within[position.index()]
    }

    pub fn add(&mut self, position: Position<'g, X>, within: Within) -> PositionId {
        self.positions.push(position);
        self.within.push(within);
        self.begins.push(None);
        PositionId::new(self.positions.len() - 1)
    }

    /// A position that is still to be [`set`](Self::set).
    pub fn reserve(&mut self, within: Within) -> PositionId {
        self.add(Position::Fork { arms: Vec::new(), exit: None }, within)
    }

    pub fn set(&mut self, at: PositionId, position: Position<'g, X>) {
        self.positions[at.index()] = position;
    }

    /// The place inside one more construct.
    pub fn inside(
        &mut self,
        within: Within,
        elements: &'g [ExprId],
        position: PositionId,
        choice: bool,
    ) -> Within {
        self.constructs.push(Construct { elements, position, choice, outer: within.construct });
        Within { construct: Some(ConstructId::new(self.constructs.len() - 1)), ..within }
    }

    /// The first position of `elements`, which lead to `next`. They are written by [`Self::finish`].
    pub fn sequence(
        &mut self,
        elements: &'g [ExprId],
        next: PositionId,
        within: Within,
    ) -> PositionId {
        let at = self.reserve(within);
        self.write_sequence(elements, at, next, within);
        at
    }

    pub fn expr(&mut self, expr: ExprId, next: PositionId, within: Within) -> PositionId {
        let at = self.reserve(within);
        self.pending.push((expr, at, next, within));
        at
    }

    /// The first position of a use of `rule` that is not written in the grammar.
    pub fn rule(&mut self, rule: RuleId, next: PositionId, within: Within) -> PositionId {
        let at = self.reserve(within);
        self.write_rule(rule, None, at, next, within);
        at
    }

    pub fn finish(&mut self) -> Result<(), LimitExceeded> {
        while let Some((expr, at, next, within)) = self.pending.pop() {
            self.written += 1;
            // Labels and the names of rules written in place are not counted as elements elsewhere.
            if self.written > 2 * MAX_ELEMENTS {
                return Err(LimitExceeded::Elements(expr));
            }
            self.within[at.index()] = within;
            self.write(expr, at, next, within);
        }
        Ok(())
    }

    fn write(&mut self, expr: ExprId, at: PositionId, next: PositionId, within: Within) {
        let grammar = self.analysed.grammar;
        match &grammar[expr].shape {
            &Shape::Token(token) => self.set(at, Position::Token { token, expr, next }),
            &Shape::Rule(rule) => self.write_rule(rule, Some(expr), at, next, within),
            Shape::Guard(_) => {
                self.guards.insert(at, expr);
                self.write_sequence(&[], at, next, within);
            }
            Shape::AnyOrder { .. } => self.set(
                at,
                Position::Call { nonterminal: Nonterminal::Group(expr), expr: Some(expr), next },
            ),
            &Shape::Label(label, body) => {
                self.pending.push((body, at, next, Within { label: Some(label), ..within }))
            }
            Shape::Sequence(elements) => self.write_sequence(elements, at, next, within),
            Shape::Choice(arms) => self.write_choice(arms.iter(), at, next, within),
            Shape::Optional { body, most } => {
                let mut at = at;
                for left in (0..*most).rev() {
                    let after = if left == 0 { next } else { self.reserve(within) };
                    let inside = self.inside(
                        within,
                        slice::from_ref(body),
                        if left == 0 { at } else { after },
                        left == 0,
                    );
                    self.write_option(body, at, after, next, inside);
                    if grammar.counts.binary_search(&expr).is_ok() {
                        self.note_round(&[*body], at, after);
                    }
                    at = after;
                }
                if *most == 0 {
                    self.write_sequence(&[], at, next, within);
                }
            }
            Shape::Loop { body, optional } => {
                let (head, first) =
                    if *optional { (at, self.reserve(within)) } else { (self.reserve(within), at) };
                let inside = self.inside(within, slice::from_ref(body), head, false);
                self.set(
                    head,
                    Position::Fork { arms: vec![(slice::from_ref(body), first)], exit: Some(next) },
                );
                self.pending.push((*body, first, head, inside));
                self.note_round(&[*body], head, head);
            }
            Shape::List { item, separator, trailing } => {
                let head = self.reserve(within);
                let inside = self.inside(within, slice::from_ref(separator), head, false);
                // An item that can be empty stands after a last separator too, unless a guard may forbid that.
                let again =
                    match *trailing && (!self.analysed.sets.nullable(*item) || self.has_guards) {
                        true => self.add(
                            Position::Fork {
                                arms: vec![(slice::from_ref(item), at)],
                                exit: Some(next),
                            },
                            within,
                        ),
                        false => at,
                    };
                let before_item = self.inside(inside, slice::from_ref(item), again, false);
                self.write_option(separator, head, again, next, before_item);
                // After a separator that can be empty, the item's first token decides too.
                if self.analysed.sets.nullable(*separator)
                    && let Position::Fork { arms, .. } = &mut self.positions[head.index()]
                {
                    arms.push((slice::from_ref(item), arms[0].1));
                }
                self.pending.push((*item, at, head, inside));
                self.note_round(&[*separator, *item], head, head);
            }
        }
    }

    /// Whether `position` is a call that could match nothing, in a round of a loop that could too.
    pub fn may_be_empty_round(&self, position: PositionId) -> bool {
        let Position::Call { expr: Some(expr), .. } = self[position] else { return false };
        let construct = |id: Option<ConstructId>| Some(&self.constructs[id?.index()]);
        let innermost = construct(self.within(position).construct);
        self.analysed.sets.nullable(expr)
            && std::iter::successors(innermost, |inner| construct(inner.outer))
                .any(|around| self.rounds.contains_key(&around.position))
    }

    fn note_round(&mut self, elements: &[ExprId], fork: PositionId, end: PositionId) {
        if elements.iter().all(|&element| self.analysed.sets.nullable(element)) {
            self.rounds.insert(fork, end);
        }
    }

    fn write_option(
        &mut self,
        body: &'g ExprId,
        at: PositionId,
        after: PositionId,
        exit: PositionId,
        inside: Within,
    ) {
        let first = self.expr(*body, after, inside);
        self.set(
            at,
            Position::Fork { arms: vec![(slice::from_ref(body), first)], exit: Some(exit) },
        );
    }

    fn write_sequence(
        &mut self,
        elements: &'g [ExprId],
        mut at: PositionId,
        next: PositionId,
        within: Within,
    ) {
        let Some((&last, others)) = elements.split_last() else {
            return self.set(at, Position::Fork { arms: Vec::new(), exit: Some(next) });
        };
        for (index, &element) in others.iter().enumerate() {
            let after = self.reserve(within);
            let inside = self.inside(within, &elements[index + 1..], after, false);
            self.pending.push((element, at, after, inside));
            at = after;
        }
        self.pending.push((last, at, next, within));
    }

    fn write_choice(
        &mut self,
        arms: impl Iterator<Item = &'g ExprId>,
        at: PositionId,
        next: PositionId,
        within: Within,
    ) {
        let inside = self.inside(within, &[], at, true);
        let arms =
            arms.map(slice::from_ref).map(|arm| (arm, self.sequence(arm, next, inside))).collect();
        self.set(at, Position::Fork { arms, exit: None });
    }

    fn write_rule(
        &mut self,
        rule: RuleId,
        expr: Option<ExprId>,
        at: PositionId,
        next: PositionId,
        within: Within,
    ) {
        let Analysed { grammar, outline, .. } = self.analysed;
        let fits = match self.inlining {
            Inlining::All => true,
            Inlining::UpToSize(most) => outline.size(grammar.vertex_of(rule)) <= most,
        };
        if !(fits && outline.is_in_place(rule)) {
            return self
                .set(at, Position::Call { nonterminal: Nonterminal::Rule(rule), expr, next });
        }
        self.begins[at.index()].get_or_insert(rule);
        match grammar[rule].alternatives.as_slice() {
            [only] => self.pending.push((only.body, at, next, within)),
            several => self.write_choice(
                several.iter().map(|alternative| &alternative.body),
                at,
                next,
                within,
            ),
        }
    }
}

impl<'g, X> Index<PositionId> for Positions<'g, X> {
    type Output = Position<'g, X>;

    fn index(&self, position: PositionId) -> &Self::Output {
        &self.positions[position.index()]
    }
}
