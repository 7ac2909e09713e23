//! The order in which the patterns for a run of siblings may match, as a position automaton.
//!
//! Each pattern for a single node is a *position*, and a bit of a word. The automaton says which
//! positions may come after each, and what may be passed over on the way.
//!
//! ```text
//! (call (NAME) . (STRING)+ ")")         at the start   0 after anything
//!          0        1       2           after 0        1 after anonymous tokens only
//!                                       after 1        1 at once, or 2 after anything
//!                                       after 2        the end after anything
//! ```

use std::ops::{BitAnd, BitOr, BitOrAssign};

/// A bit for each position, and [`END`].
pub(crate) type Positions = u64;

pub(crate) const MOST_POSITIONS: usize = 63;

/// Stands for the end of the siblings.
pub(crate) const END: Positions = 1 << MOST_POSITIONS;

#[inline]
pub(crate) fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (positions != 0).then_some(positions.trailing_zeros() as usize)?;
        positions &= positions - 1;
        Some(first)
    })
}

/// The positions that may come next, by what may be passed over before them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Awaited {
    /// Any siblings.
    free: Positions,
    /// Anonymous tokens.
    anchored: Positions,
    /// Nothing.
    adjacent: Positions,
}

impl Awaited {
    /// All that succeeds once no sibling is left.
    pub const AT_END: Self = Self { free: END, anchored: END, adjacent: END };

    fn after_gap(positions: Positions, is_anchored: bool) -> Self {
        match is_anchored {
            true => Self { anchored: positions, ..Self::default() },
            false => Self { free: positions, ..Self::default() },
        }
    }

    #[inline]
    pub fn any(self) -> Positions {
        self.free | self.anchored | self.adjacent
    }

    /// Whether it succeeds whatever siblings are left.
    #[inline]
    pub fn is_sure(self) -> bool {
        self.free & END != 0
    }

    /// What is still awaited once a sibling is passed over.
    #[inline]
    pub fn past(self, is_named: bool) -> Self {
        Self { free: self.free, anchored: if is_named { 0 } else { self.anchored }, adjacent: 0 }
    }

    /// Runs backwards. If `self` succeeds after a sibling, this succeeds before it, given that
    /// `takers` can match the sibling and then succeed.
    #[inline]
    pub fn before(self, takers: Positions, is_named: bool) -> Self {
        self.past(is_named) | Self { free: takers, anchored: takers, adjacent: takers }
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        self & Self { free: !other.free, anchored: !other.anchored, adjacent: !other.adjacent }
    }
}

impl BitOr for Awaited {
    type Output = Self;

    #[inline]
    fn bitor(self, Self { free, anchored, adjacent }: Self) -> Self {
        let (free, anchored) = (self.free | free, self.anchored | anchored);
        Self { free, anchored, adjacent: self.adjacent | adjacent }
    }
}

impl BitOrAssign for Awaited {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for Awaited {
    type Output = Self;

    #[inline]
    fn bitand(self, Self { free, anchored, adjacent }: Self) -> Self {
        let (free, anchored) = (self.free & free, self.anchored & anchored);
        Self { free, anchored, adjacent: self.adjacent & adjacent }
    }
}

/// The part of an automaton that one piece of a pattern makes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fragment {
    pub first: Positions,
    pub last: Positions,
    pub can_be_empty: bool,
}

impl Fragment {
    pub const EMPTY: Self = Self { first: 0, last: 0, can_be_empty: true };

    pub fn or(self, other: Self) -> Self {
        let can_be_empty = self.can_be_empty || other.can_be_empty;
        Self { first: self.first | other.first, last: self.last | other.last, can_be_empty }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    pub start: Awaited,
    /// By position.
    follow: Vec<Awaited>,
    /// The positions of `_`. It matches anonymous tokens too, so an anchor after it passes over none.
    wildcards: Positions,
}

impl Order {
    /// A new position, if there is room for it.
    pub fn add(&mut self, is_wildcard: bool) -> Option<Fragment> {
        let position = (self.follow.len() < MOST_POSITIONS).then(|| 1 << self.follow.len())?;
        self.follow.push(Awaited::default());
        self.wildcards |= if is_wildcard { position } else { 0 };
        Some(Fragment { first: position, last: position, can_be_empty: false })
    }

    fn link(&mut self, from: Positions, to: Awaited) {
        each(from).for_each(|position| self.follow[position] |= to);
    }

    /// Lets a fragment begin again right after its end.
    pub fn repeat(&mut self, fragment: Fragment) {
        self.link(fragment.last, Awaited { adjacent: fragment.first, ..Awaited::default() });
    }

    /// Joins fragments, each of which says whether an anchor stands before it. Across one that
    /// matched nothing, its neighbours are anchored if anchors stand on both sides of it.
    pub fn sequence(&mut self, parts: &[(bool, Fragment)]) -> Fragment {
        let (mut whole, mut anchored) = (Fragment::EMPTY, 0);
        for &(has_anchor, part) in parts {
            anchored = if has_anchor { anchored } else { 0 };
            self.link(whole.last & !anchored, Awaited::after_gap(part.first, false));
            self.link(anchored & !self.wildcards, Awaited::after_gap(part.first, true));
            self.link(
                anchored & self.wildcards,
                Awaited { adjacent: part.first, ..Awaited::default() },
            );
            whole.first |= if whole.can_be_empty { part.first } else { 0 };
            whole.can_be_empty &= part.can_be_empty;
            let kept = if part.can_be_empty { Positions::MAX } else { 0 };
            (whole.last, anchored) = (whole.last & kept | part.last, anchored & kept | part.last);
        }
        whole
    }

    /// Makes `whole` the automaton. Anchors may hold it to the first sibling and to the last.
    pub fn finish(&mut self, whole: Fragment, is_first: bool, is_last: bool) {
        self.start = Awaited::after_gap(whole.first, is_first);
        if whole.can_be_empty {
            self.start |= Awaited::after_gap(END, is_first && is_last);
        }
        self.link(whole.last, Awaited::after_gap(END, is_last));
    }

    /// What is awaited once any of `positions` has matched.
    #[inline]
    pub fn after(&self, positions: Positions) -> Awaited {
        each(positions).fold(Awaited::default(), |all, position| all | self.follow[position])
    }

    /// Those of `positions` after which something of `goal` is awaited.
    #[inline]
    pub fn leading_to(&self, positions: Positions, goal: Awaited) -> Positions {
        let leading = each(positions).filter(|&position| (self.follow[position] & goal).any() != 0);
        leading.fold(0, |all, position| all | 1 << position)
    }

    /// Whether it matches just one sibling, wherever that stands.
    pub fn is_single(&self) -> bool {
        let all = (1 << self.follow.len()) - 1;
        self.start == Awaited::after_gap(all, false)
            && self.follow.iter().all(|&next| next == Awaited::after_gap(END, false))
    }

    /// Whether it can match with no other positions than these.
    pub fn can_end_with_only(&self, positions: Positions) -> bool {
        let further = |reached, _| reached | self.after(reached & positions).any();
        self.follow.iter().fold(self.start.any(), further) & END != 0
    }
}
