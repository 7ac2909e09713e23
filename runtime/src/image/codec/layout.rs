//! The order of each type's fields in the bytes, and the number of each variant.
//!
//! `bincode`'s derive would write the same, but a user's build would wait for it to compile before
//! it could begin on this crate. A field or a variant that is left out here does not compile.

use bincode::de::{Decode, Decoder};
use bincode::enc::{Encode, Encoder};
use bincode::error::{DecodeError, EncodeError};

use crate::image::general::*;
use crate::image::recursive::Instruction;
use crate::image::*;

/// The format version of the bytes that are being decoded.
#[derive(Clone, Copy, Debug)]
#[expect(unnameable_types, reason = "only the hidden `Decode` of `Engine` mentions it")]
pub struct Version(pub u16);

macro_rules! both_ways {
    ($name:ident, |$this:ident, $encoder:ident| $encode:expr, |$decoder:ident| $decode:expr) => {
        #[doc(hidden)]
        impl Encode for $name {
            fn encode<E: Encoder>(&self, $encoder: &mut E) -> Result<(), EncodeError> {
                let $this = self;
                $encode;
                Ok(())
            }
        }

        #[doc(hidden)]
        impl Decode<Version> for $name {
            fn decode<D: Decoder<Context = Version>>(
                $decoder: &mut D,
            ) -> Result<Self, DecodeError> {
                Ok($decode)
            }
        }
    };
}

macro_rules! ids {
    ($($name:ident)*) => {
        $(both_ways!($name, |this, to| this.0.encode(to)?, |from| Self(Decode::decode(from)?));)*
    };
}

macro_rules! structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        both_ways!(
            $name,
            |this, to| { $(this.$field.encode(to)?;)* },
            |from| Self { $($field: Decode::decode(from)?),* }
        );
    )*};
}

macro_rules! enums {
    ($($name:ident {
        $($tag:literal $variant:ident $(($($item:ident),*))? $({ $($field:ident),* })?),* $(,)?
    })*) => {$(
        both_ways!(
            $name,
            |this, to| match this {$(
                Self::$variant $(($($item),*))? $({ $($field),* })? => {
                    u32::encode(&$tag, to)?;
                    $($($item.encode(to)?;)*)?
                    $($($field.encode(to)?;)*)?
                }
            )*},
            |from| match u32::decode(from)? {
                $($tag => {
                    $($(let $item = Decode::decode(from)?;)*)?
                    $($(let $field = Decode::decode(from)?;)*)?
                    Self::$variant $(($($item),*))? $({ $($field),* })?
                })*
                _ => return Err(DecodeError::Other(concat!("unknown ", stringify!($name)))),
            }
        );
    )*};
}

ids! {
    TokenId NodeKindId RuleId LabelId SetId ScanStateId PatternId ModeId StateId RowId ActionId
    NonterminalId GroupId ResumeId CompletionId ChoiceId GeneralStateId MovesId TransitionId
    ListId ChainId
}

/// The fields after the `;` came with version 2.
macro_rules! versioned {
    ($name:ident { $($old:ident),*; $($new:ident),* }) => {
        both_ways!(
            $name,
            |this, to| {
                $(this.$old.encode(to)?;)*
                if this.version() >= 2 {
                    $(this.$new.encode(to)?;)*
                }
            },
            |from| Self {
                $($old: Decode::decode(from)?,)*
                $($new: if from.context().0 >= 2 { Decode::decode(from)? } else { Default::default() },)*
            }
        );
    };
}

versioned! {
    Image {
        engine, tokens, nodes, rules, labels, sets, starts, scanner, tables;
        choices, insertions, general, chains, fallbacks, is_spelt
    }
}

structs! {
    TokenInfo { name, literal, display, role, soft }
    NodeInfo { name, rule, role, labelling }
    RuleInfo { name, display, first }
    Start { rule, state, mode, root }
    Scanner { states, patterns, modes, layout }
    ScanState { edges, accepts }
    Edge { first, last, target }
    Pattern { token, literal, delimited, context, line_end, action }
    Context { start, negated, line_end }
    Mode { name, start, line_start }
    Layout { newline, indent, dedent, pairs }
    Tables { states, rows, actions, groups, resumes, completions }
    State { row, gotos, exits, resume, expected_rules }
    Row { entries, default }
    Group { required, recurring, members }
    Exit { completion, group, action }
    Resume { tokens, state, choice, outer }
    Insertion { token, ends_line, neighbours, newline, is_unopposed }
    General { states, machine_states, rows, moves, transitions, nonterminals, threads, lists, soft, is_cyclic }
    GeneralState { kernel, row, gotos, failing }
    Slot { depth, has_mask, threads }
    GeneralRow { entries, usual }
    Move { gaps, choice, act }
    Reduction { nonterminal, slot, end }
    Transition { target, sources }
    Nonterminal { rule, threads, group, is_member, cycle, climbs }
    Thread { symbol, after, after_empty }
    Soft { token, is_split, rivals, has_twin }
}

enums! {
    Engine { 0 Ll, 1 Lalr, 2 Lr, 3 Glr }
    TokenRole { 0 End, 1 Invalid, 2 Scanned, 3 Trivia, 4 Extern, 5 Layout, 6 Never }
    NodeRole { 0 Visible, 1 Hidden, 2 Root }
    LabelStep { 0 Child { kinds, label, next }, 1 Fork(steps), 2 End }
    Delimited {
        0 Between { closer },
        1 Nested { opener, closer },
        2 Fenced { prefix, suffix, before, after },
        3 Recursive(program),
    }
    Instruction { 0 Class(ranges), 1 End, 2 Fork(targets), 3 Lazy(targets), 4 Call(target), 5 Return, 6 Peek(ranges) }
    ModeAction { 0 Stay, 1 Push(mode), 2 Pop, 3 Switch(mode), 4 Chain(chain), 5 More(chain) }
    Op {
        0 Call(state),
        1 Begin,
        2 Drop(count),
        3 Link(count),
        4 Collapse { count, state },
        5 Enter(kind),
        6 Shift,
        7 Node(kind),
        8 OpenGroup,
        9 Member { group, member, otherwise },
        10 CloseGroup(group),
        11 Go(state),
        12 Return,
        13 Reduce(nonterminal),
        14 Accept,
        15 Hold,
        16 ByGap(choice), 17 Split(choice),
    }
    Completion { 0 Token(token), 1 Both(first, second) }
    Act {
        0 Shift(transition), 1 Pass(transition), 2 Member { transition, group, member, otherwise },
        3 Reduce(reduction), 4 Accept,
    }
    Source { 0 Slot(slot), 1 Begin(nonterminal) }
    Symbol { 0 Token(token), 1 Nonterminal(nonterminal), 2 Guard(guard), 3 End(end) }
}
