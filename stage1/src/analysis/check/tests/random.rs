//! Compares the sets and the shortest lengths of random grammars with the textbook's, computed on
//! the same grammar written out as plain productions.

use std::collections::BTreeSet;

use fastrand::Rng;
use xebnf::image::TokenId;

use super::{Checked, leaf, list};
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::ast::Term;
use crate::base::source::Span;
use crate::grammar::{ExprId, Grammar, Mark, Member, Shape};

const RULES: usize = 3;

fn body(rng: &mut Rng, depth: usize) -> Term {
    let part = |rng: &mut Rng| body(rng, depth - 1);
    let number = |n: usize| Term::new_text(n.to_string(), Span::default());
    let pick = |rng: &mut Rng, heads: &[&'static str]| heads[rng.usize(..heads.len())];
    match rng.usize(..if depth == 0 { 4 } else { 12 }) {
        0 => leaf("Id", format!("r{}", rng.usize(..RULES))),
        1..4 => leaf("Lit", rng.char('a'..='f')),
        4..6 => list("Seq", (0..rng.usize(..4)).map(|_| part(rng)).collect::<Vec<_>>()),
        6 => list("Alt", [part(rng), part(rng)]),
        7 => list(pick(rng, &["Opt", "Some", "Many"]), [part(rng)]),
        8 => list(pick(rng, &["SomeSep", "ManySep", "SomeSepEnd"]), [part(rng), part(rng)]),
        9 => list("Count", [part(rng), number(rng.usize(..3)), number(rng.usize(2..5))]),
        10 => list("Label", [leaf("Id", "label"), part(rng)]),
        _ => {
            let marked =
                |_| list(pick(rng, &["Seq", "Seq", "SomeRecur", "ManyRecur"]), [part(rng)]);
            let members: Vec<_> = (0..3).map(marked).collect();
            list(pick(rng, &["And", "Or"]), members)
        }
    }
}

/// The first symbols are the grammar's vertices.
struct Plain {
    symbols: usize,
    productions: Vec<(usize, Vec<usize>)>,
}

impl Plain {
    fn of(grammar: &Grammar) -> Self {
        let mut plain = Self { symbols: grammar.vertex_count(), productions: Vec::new() };
        for own in 0..grammar.vertex_count() {
            let parts = grammar.below(own);
            let sides = match grammar.exprs.get(own).map(|expr| &expr.shape) {
                Some(Shape::Token(_)) => Vec::new(),
                None | Some(Shape::Choice(_)) => parts.iter().map(|&part| vec![part]).collect(),
                Some(Shape::Optional { most, .. }) => {
                    (0..=*most as usize).map(|count| parts.repeat(count)).collect()
                }
                Some(Shape::Loop { optional, .. }) => {
                    vec![parts.repeat(usize::from(!optional)), vec![parts[0], own]]
                }
                Some(Shape::List { trailing, .. }) => {
                    let end = parts[..=usize::from(*trailing)].to_vec();
                    vec![vec![parts[0]], end, vec![parts[0], parts[1], own]]
                }
                Some(Shape::AnyOrder { all, members }) => vec![vec![plain.group(*all, members)]],
                Some(_) => vec![parts],
            };
            plain.productions.extend(sides.into_iter().map(|side| (own, side)));
        }
        plain
    }

    /// Adds a symbol for each set of members seen, and returns that of the empty set.
    fn group(&mut self, all: bool, members: &[Member]) -> usize {
        let base = self.symbols;
        self.symbols += 1 << members.len();
        for seen in 0..1 << members.len() {
            let mut complete = all || seen != 0;
            for (bit, member) in (0..).map(|place| 1 << place).zip(members) {
                complete &= !all || seen & bit != 0 || member.mark == Mark::Star;
                if seen & bit == 0 || member.mark != Mark::Once {
                    self.productions
                        .push((base + seen, vec![member.body.index(), base + (seen | bit)]));
                }
            }
            self.productions.extend(complete.then(|| (base + seen, Vec::new())));
        }
        base
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Known {
    length: Option<u32>,
    first: BTreeSet<TokenId>,
    follow: BTreeSet<TokenId>,
}

fn textbook(grammar: &Grammar) -> Vec<Known> {
    let plain = Plain::of(grammar);
    let mut known = vec![Known::default(); plain.symbols];
    known[grammar.vertex_of(grammar.starts[0].0)].follow.insert(TokenId::EOF);
    for (expr, known) in grammar.exprs.iter().zip(&mut known) {
        if let Shape::Token(token) = expr.shape {
            (known.length, known.first) = (Some(1), [token].into());
        }
    }
    loop {
        let before = known.clone();
        for (own, side) in &plain.productions {
            let length = side.iter().map(|&part| known[part].length).sum::<Option<u32>>();
            known[*own].length = length.into_iter().chain(known[*own].length).min();
            let (mut first, mut follow) = (BTreeSet::new(), known[*own].follow.clone());
            for &part in side.iter().rev() {
                known[part].follow.extend(&follow);
                for set in [&mut first, &mut follow] {
                    set.retain(|_| known[part].length == Some(0));
                    set.extend(&known[part].first);
                }
            }
            known[*own].first.extend(first);
        }
        if known == before {
            return known;
        }
    }
}

#[test]
fn sets_and_lengths_are_the_textbooks() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let rule = |index| list("Rule", [leaf("Id", format!("r{index}")), body(rng, 3)]);
        let root = list("Parser", (0..RULES).map(rule).collect::<Vec<_>>());
        let (grammar, _) = Checked::of(&root).resolved.unwrap();
        let (sets, shortest) = (Sets::of(&grammar), Shortest::of(&grammar));
        for (vertex, expected) in textbook(&grammar)[..grammar.vertex_count()].iter().enumerate() {
            let found = Known {
                length: shortest.at(vertex).map(|text| text.cost()),
                first: sets.first_at(vertex).iter().collect(),
                follow: sets.follow_at(vertex).iter().collect(),
            };
            assert_eq!(found, *expected, "seed {seed}, {:?}", ExprId::new(vertex));
            assert_eq!(sets.nullable_at(vertex), expected.length == Some(0), "seed {seed}");
        }
    }
}
