//! A resolved grammar: every name is an index, and only reachable rules are left.
//!
//! Numbering depends on the description alone.

mod derivation;
pub mod lexicon;
mod text;

use std::ops::Index;

use xebnf::image::{Engine, Insertion, LabelId, ModeId, NodeKindId, RuleId, TokenId, TokenInfo};

pub use crate::ast::{Associativity, Guard};
use crate::base::cancellation::Cancellation;
use crate::base::code::Code;
use crate::base::source::Span;
pub use derivation::{Needs, Vertex};
pub use text::{CUT, Text};

xebnf_util::index_type! {
    /// An entry of [`Grammar::exprs`].
    pub ExprId(u32)
}

#[derive(Debug, Default)]
pub struct Grammar {
    /// Begins with [`TokenId::EOF`], [`TokenId::INVALID`] and [`TokenId::BOM`].
    pub tokens: Vec<Token>,
    /// In the order written.
    pub rules: Vec<Rule>,
    /// The kinds that the author named. Begins with [`NodeKindId::ERROR`].
    pub kinds: Vec<NodeKind>,
    pub labels: Vec<String>,
    /// An expression comes after its parts, and those of one rule stand together. Only a count uses
    /// a part more than once.
    pub exprs: Vec<Expr>,
    /// Never empty; the first is the default.
    pub starts: Vec<(RuleId, ModeId)>,
    /// What `%engine` fixes.
    pub engine: Option<Engine>,
    pub greedy: Vec<Scoped<TokenId>>,
    /// Each with its place.
    pub splits: Vec<(Scoped<TokenId>, Span)>,
    pub insertions: Vec<Insertion>,
    /// By their numbers in spans, from 1.
    pub instances: Vec<Instance>,
    /// The options that counts have left, whose rounds are a loop's. Sorted.
    pub counts: Vec<ExprId>,
    pub allowed: Vec<Scoped<Code>>,
    /// Conflicts that `%allow` could settle are warnings, as in the tool that the grammar is from.
    pub lenient: bool,
    /// Unless an engine is fixed, it is `glr` if the others find errors.
    pub glr_if_needed: bool,
    /// It is from a specification, whose rules may spell a literal's text with shorter tokens.
    pub is_spelt: bool,
    /// The literals of which that holds. They are soft.
    pub respelt: Vec<TokenId>,
    /// How many LR conflicts of each kind Bison's `%expect` says there are.
    pub expected: Vec<(Code, u64)>,
    pub cancellation: Cancellation,
}

/// One use of a rule with parameters, and all others with the same arguments.
#[derive(Clone, Debug)]
pub struct Instance {
    pub rule: String,
    /// With its arguments.
    pub title: String,
    pub used: Span,
}

#[derive(Debug)]
pub struct Token {
    pub info: TokenInfo,
    /// Its declaration, or its first use.
    pub span: Span,
    pub precedence: Option<Precedence>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Debug)]
pub struct Rule {
    /// The instances of a rule with parameters share its name.
    pub name: String,
    /// Its name, where it is defined.
    pub span: Span,
    /// What `%name` says to call it.
    pub display: Option<String>,
    /// Its name starts with `_`.
    pub hidden: bool,
    /// It is not written in place even if it could be.
    pub opaque: bool,
    /// Its left recursion stands for a loop, which goes on rather than stops.
    pub climbs: bool,
    /// The arms of its body if that is an "exactly one" choice, or else its body alone.
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug)]
pub struct Alternative {
    pub body: ExprId,
    /// The node that it makes: its `-> Kind`, else its rule's own kind, or none in a hidden rule.
    pub kind: Option<NodeKindId>,
    /// What `%prec` gives it. The inner `None` is a name that has no precedence.
    pub precedence: Option<Option<Precedence>>,
    /// Of two that can end at one place the lower rank wins, and then the one that is written first.
    pub rank: u32,
}

#[derive(Debug)]
pub struct NodeKind {
    pub name: String,
    /// The first rule that makes it; none for [`NodeKindId::ERROR`].
    pub rule: Option<RuleId>,
    /// Where it is first named.
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub shape: Shape,
    /// The rule that it is written in.
    pub rule: RuleId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Token(TokenId),
    Rule(RuleId),
    Guard(Guard<TokenId>),
    /// A sequence in parentheses stays nested, since `resync` resumes by it.
    Sequence(Vec<ExprId>),
    /// Exactly one.
    Choice(Vec<ExprId>),
    /// From none to `most` times: `a?` has 1, and `a<2,5>` is `a a` and then this with 3.
    Optional {
        body: ExprId,
        most: u32,
    },
    /// `a+`, or `a*` if `optional`.
    Loop {
        body: ExprId,
        optional: bool,
    },
    /// One or more items with separators between, and one after the last if `trailing` allows it.
    /// `a ** s` is an option around this.
    List {
        item: ExprId,
        separator: ExprId,
        trailing: bool,
    },
    Label(LabelId, ExprId),
    /// `&` if `all`, else `|`.
    AnyOrder {
        all: bool,
        members: Vec<Member>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// One occurrence, with the member's label around it.
    pub body: ExprId,
    pub mark: Mark,
}

/// The postfix operator that lets a member recur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Once,
    Plus,
    Star,
}

/// What one `%greedy` or `%allow` says, and where.
#[derive(Debug)]
pub struct Scoped<T> {
    /// Sorted.
    subjects: Vec<T>,
    /// Sorted. `None` is everywhere.
    rules: Option<Vec<RuleId>>,
}

impl<T: Ord> Scoped<T> {
    pub fn new(mut subjects: Vec<T>, mut rules: Option<Vec<RuleId>>) -> Self {
        subjects.sort();
        rules.iter_mut().for_each(|rules| rules.sort());
        Self { subjects, rules }
    }

    fn covers(&self, subject: &T, rules: &[RuleId]) -> bool {
        let has_one = |scope: &Vec<_>| rules.iter().any(|rule| scope.binary_search(rule).is_ok());
        self.subjects.binary_search(subject).is_ok() && self.rules.as_ref().is_none_or(has_one)
    }
}

impl Grammar {
    /// Whether it is from a tool that, like yacc, runs grammars with cyclic and endless rules.
    pub fn is_like_yacc(&self) -> bool {
        self.lenient && matches!(self.engine, Some(Engine::Lalr | Engine::Lr | Engine::Glr))
    }

    /// Whether `%greedy` names `token` for any of `rules`.
    pub fn is_greedy(&self, token: TokenId, rules: &[RuleId]) -> bool {
        self.greedy.iter().any(|greedy| greedy.covers(&token, rules))
    }

    /// Whether `glr` splits the conflicts on `token` in any of `rules`.
    pub fn is_split(&self, token: TokenId, rules: &[RuleId]) -> bool {
        self.splits.is_empty() || self.splits.iter().any(|split| split.0.covers(&token, rules))
    }

    /// Whether `glr` tries a soft token beside what it would give way to.
    pub fn is_split_anywhere(&self, token: TokenId) -> bool {
        let is_blank = self.is_spelt
            && self[token].info.literal.as_ref().is_none_or(|text| text.trim().is_empty());
        self.splits.is_empty() && !is_blank
            || self.respelt.contains(&token)
            || self.splits.iter().any(|split| split.0.subjects.contains(&token))
    }

    pub fn guards(&self) -> impl Iterator<Item = (&Guard<TokenId>, Span)> {
        self.exprs.iter().filter_map(|expr| match &expr.shape {
            Shape::Guard(guard) => Some((guard, expr.span)),
            _ => None,
        })
    }

    /// A rule's name, with its arguments if it is an instance.
    pub fn title(&self, rule: RuleId) -> &str {
        let instance = (self[rule].span.instance as usize).checked_sub(1);
        instance.map_or(&self[rule].name, |index| &self.instances[index].title)
    }

    /// Whether `%allow` names `code` for any of `rules`.
    pub fn allows(&self, code: Code, rules: &[RuleId]) -> bool {
        self.allowed.iter().any(|allowed| allowed.covers(&code, rules))
    }

    /// Whether an `%allow` that is narrowed to `rule` names `code`.
    pub fn allows_by_name(&self, code: Code, rule: RuleId) -> bool {
        self.allowed.iter().any(|allowed| allowed.rules.is_some() && allowed.covers(&code, &[rule]))
    }

    pub fn rule_ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    pub fn expr_ids(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        (0..self.exprs.len()).map(ExprId::new)
    }
}

impl Shape {
    /// The expressions directly inside, in the order written.
    pub fn parts(&self) -> Vec<ExprId> {
        match self {
            Self::Token(_) | Self::Rule(_) | Self::Guard(_) => Vec::new(),
            Self::Sequence(parts) | Self::Choice(parts) => parts.clone(),
            Self::Optional { body, .. } | Self::Loop { body, .. } | Self::Label(_, body) => {
                vec![*body]
            }
            Self::List { item, separator, .. } => vec![*item, *separator],
            Self::AnyOrder { members, .. } => members.iter().map(|member| member.body).collect(),
        }
    }
}

macro_rules! indexed_by {
    ($($id:ty => $field:ident: $entry:ty),*) => {$(
        impl Index<$id> for Grammar {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.index()]
            }
        }
    )*};
}

indexed_by!(TokenId => tokens: Token, RuleId => rules: Rule, NodeKindId => kinds: NodeKind, ExprId => exprs: Expr);
