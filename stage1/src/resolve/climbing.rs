//! Writes out a rule whose operators are ranked by their places, as ANTLR's are.
//!
//! Each right operand becomes an instance of the rule that has only the operators which bind tightly
//! enough. Every instance has all the other alternatives, so a loose prefix operator can stand anywhere:
//!
//! ```text
//! e : e "*" e | e "+" e | "!" e | N ;      e    : "!" e | N | e "*" e<0> | e "+" e<1> ;
//!                                          e<1> : "!" e | N | e<1> "*" e<0> ;
//!                                          e<0> : "!" e | N ;
//! ```

use std::borrow::Cow;

use crate::ast::{
    Alternative, Associativity, Ast, Declaration, Expr, Item, Rule, Symbol, Syntax, Word,
};
use crate::base::collections::Set;
use crate::base::limits::MAX_ELEMENTS;
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::description;
use crate::grammar::Instance;

/// The description with the new instances after its own items. Nothing if they are past the limit.
pub fn expand<'d>(
    mut ast: Cow<'d, Ast>,
    instances: &mut Vec<Instance>,
    faults: &mut Vec<Fault>,
) -> Option<Cow<'d, Ast>> {
    let (mut added, mut elements) = (Vec::new(), 0);
    for index in 0..ast.items.len() {
        let Some(rule) = ast.items[index].as_rule().filter(|rule| rule.climbs()) else { continue };
        let mut climber = Climber::new(rule);
        let size: usize = rule.alternatives.iter().map(|one| one.body.descendants().count()).sum();
        let whole = climber.rule(climber.tails.len());
        let mut done = 0;
        while let Some(&count) = climber.wanted.get_index(done) {
            (done, elements) = (done + 1, elements + size as u64);
            if elements > MAX_ELEMENTS {
                faults.push(description::too_large(MAX_ELEMENTS, rule.name.span));
                return None;
            }
            let mut instance = climber.rule(count);
            let (title, used) = (instance.name.text.clone(), rule.name.span);
            instances.push(Instance { rule: rule.name.text.clone(), title, used });
            instance.name.span = Span { instance: instances.len() as u32, ..used };
            added.push(Item::new(Declaration::Rule(instance)));
        }
        ast.to_mut().items[index].declaration = Declaration::Rule(whole);
    }
    if !added.is_empty() {
        ast.to_mut().items.append(&mut added);
    }
    Some(ast)
}

struct Climber<'r> {
    written: &'r Rule,
    /// The indices of the alternatives that begin with the rule, from the tightest on.
    tails: Vec<usize>,
    /// The instances, by how many of those they have.
    wanted: Set<usize>,
}

impl<'r> Climber<'r> {
    fn new(written: &'r Rule) -> Self {
        let is_tail =
            |&index: &usize| has_operand(written, &written.alternatives[index], <[_]>::first);
        Self {
            written,
            tails: (0..written.alternatives.len()).filter(is_tail).collect(),
            wanted: Set::default(),
        }
    }

    fn name(&self, count: usize) -> String {
        let name = &self.written.name.text;
        if count == self.tails.len() { name.clone() } else { format!("{name}<{count}>") }
    }

    /// The instance with the first `count` tails. They come last, the binary ones before the others.
    fn rule(&mut self, count: usize) -> Rule {
        let mut ranked = Vec::new();
        for (index, written) in self.written.alternatives.iter().enumerate() {
            let (tighter, is_tail) = (
                self.tails.partition_point(|&tail| tail < index),
                self.tails.binary_search(&index).is_ok(),
            );
            if is_tail && tighter >= count {
                continue;
            }
            let mut alternative = written.clone();
            let has_right = has_operand(self.written, written, <[_]>::last);
            if has_right {
                let count = tighter
                    + usize::from(is_tail && written.operator == Some(Associativity::Right));
                self.wanted.extend((count < self.tails.len()).then_some(count));
                rename(alternative.body.parts_mut().last_mut(), self.name(count));
            }
            if is_tail {
                rename(alternative.body.parts_mut().first_mut(), self.name(count));
            }
            ranked.push(((is_tail, is_tail && !has_right), alternative));
        }
        ranked.sort_by_key(|entry| entry.0);
        Rule {
            name: Word::new(self.name(count), self.written.name.span),
            parameters: Vec::new(),
            alternatives: ranked.into_iter().map(|entry| entry.1).collect(),
        }
    }
}

/// Whether an alternative is an operator that has the rule itself at one `end`.
fn has_operand(rule: &Rule, alternative: &Alternative, end: fn(&[Expr]) -> Option<&Expr>) -> bool {
    let Syntax::Sequence(elements) = &alternative.body.syntax else { return false };
    let operand =
        end(elements).map(|end| if let Syntax::Label(_, body) = &end.syntax { body } else { end });
    alternative.operator.is_some()
        && elements.len() > 1
        && operand.and_then(Expr::as_symbol).and_then(Symbol::name) == Some(&rule.name.text)
}

fn rename(operand: Option<&mut Expr>, name: String) {
    match operand.map(|operand| &mut operand.syntax) {
        Some(Syntax::Label(_, body)) => rename(Some(body), name),
        Some(Syntax::Symbol(Symbol::Name(word))) => word.text = name,
        _ => {}
    }
}
