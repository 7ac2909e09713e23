//! Writes expressions of a resolved grammar in the notation again, without recursion.

use xebnf::image::RuleId;

use crate::analysis::Outline;
use crate::grammar::{ExprId, Grammar, Mark, Shape};

/// How tightly a construct holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grip {
    Choice,
    Sequence,
    Label,
    List,
    Postfix,
    Atom,
}

enum Piece<'g> {
    Text(&'g str),
    Owned(String),
    /// An expression, and the least grip that needs no parentheses there.
    Expr(ExprId, Grip),
}

#[derive(Clone, Copy)]
pub struct Phraser<'g> {
    pub grammar: &'g Grammar,
    /// The operator for "exactly one", between spaces.
    pub choice: &'static str,
    /// If set, the rules that it writes in place are.
    pub outline: Option<&'g Outline>,
}

impl<'g> Phraser<'g> {
    /// `elements` in a row, with `•` before each of `dotted`, which is sorted.
    pub fn phrase(self, elements: &[ExprId], dotted: &[ExprId]) -> String {
        let grip = if elements.len() == 1 { Grip::Choice } else { Grip::Label };
        let mut pending = joined(elements.iter().copied(), " ", grip);
        pending.reverse();
        let mut out = String::new();
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => out.push_str(text),
                Piece::Owned(text) => out.push_str(&text),
                Piece::Expr(expr, least) => {
                    if dotted.binary_search(&self.grammar.unlabelled(expr)).is_ok()
                        && !out.ends_with('=')
                    {
                        out.push_str("• ");
                    }
                    let (grip, pieces) = self.pieces(expr);
                    pending.extend((grip < least).then_some(Piece::Text(" )")));
                    pending.extend(pieces.into_iter().rev());
                    pending.extend((grip < least).then_some(Piece::Text("( ")));
                }
            }
        }
        out
    }

    fn pieces(self, expr: ExprId) -> (Grip, Vec<Piece<'g>>) {
        let marked = |body, mark| (Grip::Postfix, vec![Piece::Expr(body, Grip::Atom), mark]);
        match &self.grammar[expr].shape {
            &Shape::Token(token) => (Grip::Atom, vec![Piece::Text(&self.grammar[token].info.name)]),
            &Shape::Rule(rule) => self.rule(rule),
            Shape::Guard(guard) => (
                Grip::Atom,
                vec![Piece::Owned(guard.written(|&token| self.grammar[token].info.name.clone()))],
            ),
            Shape::Sequence(parts) if parts.is_empty() => (Grip::Atom, vec![Piece::Text("()")]),
            Shape::Sequence(parts) => {
                (Grip::Sequence, joined(parts.iter().copied(), " ", Grip::Label))
            }
            Shape::Choice(arms) => {
                (Grip::Choice, joined(arms.iter().copied(), self.choice, Grip::Sequence))
            }
            &Shape::Optional { body, most: 1 } => (
                Grip::Atom,
                vec![Piece::Text("[ "), Piece::Expr(body, Grip::Choice), Piece::Text(" ]")],
            ),
            &Shape::Optional { body, most } => marked(body, Piece::Owned(format!("<0,{most}>"))),
            &Shape::Loop { body, optional } => {
                marked(body, Piece::Text(if optional { "*" } else { "+" }))
            }
            &Shape::List { item, separator, trailing } => {
                let operator = Piece::Text(if trailing { " ++? " } else { " ++ " });
                // A list's own label stands on its item.
                let grip =
                    if self.grammar.unlabelled(item) == item { Grip::List } else { Grip::Label };
                (
                    grip,
                    vec![Piece::Expr(item, grip), operator, Piece::Expr(separator, Grip::Postfix)],
                )
            }
            &Shape::Label(label, body) => {
                let name = Piece::Text(&self.grammar.labels[label.index()]);
                (Grip::Label, vec![name, Piece::Text("="), Piece::Expr(body, Grip::Postfix)])
            }
            Shape::AnyOrder { all, members } => {
                let mut pieces = vec![Piece::Text("( ")];
                for member in members {
                    let is_loop = matches!(self.grammar[member.body].shape, Shape::Loop { .. });
                    let (grip, mark) = match member.mark {
                        Mark::Once => (if is_loop { Grip::Atom } else { Grip::Sequence }, ""),
                        Mark::Plus => (Grip::Atom, "+"),
                        Mark::Star => (Grip::Atom, "*"),
                    };
                    let operator = Piece::Text(if *all { " & " } else { " | " });
                    pieces.extend([Piece::Expr(member.body, grip), Piece::Text(mark), operator]);
                }
                pieces.pop();
                pieces.push(Piece::Text(" )"));
                (Grip::Atom, pieces)
            }
        }
    }

    fn rule(self, rule: RuleId) -> (Grip, Vec<Piece<'g>>) {
        let bodies = self.grammar[rule].alternatives.iter().map(|alternative| alternative.body);
        match self.outline.is_some_and(|outline| outline.is_in_place(rule)) {
            true => (Grip::Choice, joined(bodies, self.choice, Grip::Choice)),
            false => (Grip::Atom, vec![Piece::Text(self.grammar.title(rule))]),
        }
    }
}

fn joined(parts: impl Iterator<Item = ExprId>, between: &str, grip: Grip) -> Vec<Piece<'_>> {
    parts.flat_map(|part| [Piece::Text(between), Piece::Expr(part, grip)]).skip(1).collect()
}
