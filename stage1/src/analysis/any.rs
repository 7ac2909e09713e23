//! Finds the tokens that each `ANY` of a Coco/R production stands for.
//!
//! Those are all that are no alternative to it in its own production, which takes first sets. So the
//! reader is handed [`meanings`], and calls it on a draft with a token of its own for each `ANY`.

use std::collections::HashMap;

use xebnf::image::{TokenId, TokenRole};

use super::sets::Sets;
use crate::ast::{Ast, Symbol, Word};
use crate::base::source::Span;
use crate::base::token_set::TokenSet;
use crate::diagnostic::Fault;
use crate::grammar::{ExprId, Grammar, Shape};
use crate::notation::foreign::{ANY, Charge};
use crate::resolve::resolve;

/// By the name that stands in for it, the tokens of each `ANY` in a reachable rule.
pub(crate) fn meanings(
    draft: &Ast,
    charge: Charge<'_>,
) -> Result<HashMap<String, Vec<Symbol>>, Box<Fault>> {
    let mut meanings = HashMap::new();
    // The faults are found again when the description is compiled.
    let Some((grammar, _)) = &resolve(draft, &mut Vec::new()) else { return Ok(meanings) };
    let around = Around::new(grammar);
    let mut sizes = vec![0; grammar.rules.len()];
    grammar.exprs.iter().for_each(|expr| sizes[expr.rule.index()] += 1);
    for expr in grammar.expr_ids() {
        let (Shape::Token(token), span) = (&grammar[expr].shape, grammar[expr].span) else {
            continue;
        };
        if grammar[*token].info.name.starts_with(ANY) {
            // Finding its rivals may take a walk of its whole production.
            charge(grammar.tokens.len() + sizes[grammar[expr].rule.index()], span)?;
            meanings.insert(
                grammar[*token].info.name.clone(),
                others(grammar, &around.rivals(expr), span),
            );
        }
    }
    Ok(meanings)
}

fn others(grammar: &Grammar, rivals: &TokenSet, span: Span) -> Vec<Symbol> {
    let tokens = grammar.tokens.iter().enumerate().filter(|(index, token)| {
        matches!(token.info.role, TokenRole::Scanned | TokenRole::Extern)
            && !rivals.contains(TokenId::new(*index))
    });
    let symbols = tokens.map(|(_, token)| match &token.info.literal {
        Some(text) if token.info.name.starts_with('"') => Symbol::Literal(Word::new(text, span)),
        _ => Symbol::Name(Word::new(&token.info.name, span)),
    });
    symbols.collect()
}

struct Around<'g> {
    grammar: &'g Grammar,
    sets: Sets,
    parents: HashMap<ExprId, ExprId>,
}

impl<'g> Around<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let below =
            |parent: ExprId| grammar[parent].shape.parts().into_iter().map(move |p| (p, parent));
        Self {
            grammar,
            sets: Sets::of(grammar),
            parents: grammar.expr_ids().flat_map(below).collect(),
        }
    }

    /// The tokens with which the production could go another way where `any` is next.
    fn rivals(&self, any: ExprId) -> TokenSet {
        let (mut rivals, mut inner) = (TokenSet::default(), any);
        while let Some(&outer) = self.parents.get(&inner) {
            match &self.grammar[outer].shape {
                Shape::Sequence(elements) => {
                    let before = elements.iter().rev().skip_while(|&&e| e != inner).skip(1);
                    for &element in before {
                        if !self.sets.nullable(element) {
                            return rivals;
                        }
                        rivals.add(self.sets.first(element));
                    }
                }
                Shape::Choice(arms) => self.add_others(&mut rivals, arms.iter().copied(), inner),
                _ => self.add_following(&mut rivals, outer),
            }
            inner = outer;
        }
        let own = self.grammar[self.grammar[any].rule].alternatives.iter();
        self.add_others(&mut rivals, own.map(|alternative| alternative.body), inner);
        rivals
    }

    fn add_others(&self, rivals: &mut TokenSet, arms: impl Iterator<Item = ExprId>, own: ExprId) {
        for arm in arms.filter(|&arm| arm != own) {
            rivals.add(self.sets.first(arm));
        }
    }

    /// Adds what can follow `inner` within its production.
    fn add_following(&self, rivals: &mut TokenSet, mut inner: ExprId) {
        while let Some(&outer) = self.parents.get(&inner) {
            match &self.grammar[outer].shape {
                Shape::Sequence(elements) => {
                    for &element in elements.iter().skip_while(|&&e| e != inner).skip(1) {
                        rivals.add(self.sets.first(element));
                        if !self.sets.nullable(element) {
                            return;
                        }
                    }
                }
                Shape::Loop { body, .. } => _ = rivals.add(self.sets.first(*body)),
                _ => {}
            }
            inner = outer;
        }
    }
}
