//! Finds the conflicts that are about precedence, and what has to be declared to settle them.
//!
//! In such a conflict one production ends with an operand, another begins with it, and each of the
//! two is itself such an operand. All about one kind of operand are one message.

use crate::base::collections::distinct;
use xebnf::image::{NonterminalId, RuleId, TokenId};

use super::causes;
use super::explain::{Explainer, Parting};
use crate::analysis::{Nonterminal, Production};
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::precedence::{self as catalogue, Missing, Role};
use crate::grammar::{ExprId, Grammar, Shape};
use crate::tables::lr::items::{ItemId, Symbol};
use crate::tables::lr::site::Course;
use crate::tables::lr::{Lr, precedence};

pub(super) struct Operands<'l> {
    lr: &'l Lr<'l>,
    /// The nonterminals that a nonterminal can begin with, itself too.
    corners: Map<NonterminalId, Set<NonterminalId>>,
}

impl<'l> Operands<'l> {
    pub fn new(lr: &'l Lr<'l>) -> Self {
        Self { lr, corners: Map::default() }
    }

    /// The operand that both sides of a shift-reduce conflict want.
    pub fn shared_by(&mut self, parting: Parting) -> Option<NonterminalId> {
        let (items, core) = (&self.lr.items, self.lr.parser.automaton.core(parting.state));
        let [(Course::Shift(host), _), (Course::End { slot, reduction }, _)] = parting.courses
        else {
            return None;
        };
        let [shifter, ender] = [host.slot, slot].map(|slot| core.slots[slot]);
        let calls = |item: ItemId| {
            items[item].edges.iter().map_while(|&(symbol, next)| match symbol {
                Symbol::Nonterminal(nonterminal) => Some((nonterminal, next)),
                _ => None,
            })
        };
        let nonterminal =
            items[shifter.item].nonterminal.filter(|_| shifter.depth == 1 && ender.depth > 1)?;
        let (operand, _) =
            calls(items.entries[nonterminal.index()]).find(|call| call.1 == shifter.item)?;
        let corners = self.corners.entry(operand).or_insert_with(|| {
            let (mut pending, mut seen) = (vec![operand], Set::default());
            while let Some(nonterminal) = pending.pop() {
                if seen.insert(nonterminal) {
                    pending.extend(calls(items.entries[nonterminal.index()]).map(|call| call.0));
                }
            }
            seen
        });
        let is_rule = matches!(reduction.production.nonterminal, Nonterminal::Rule(_));
        (is_rule && corners.contains(&nonterminal) && corners.contains(&reduction.nonterminal))
            .then_some(operand)
    }
}

/// A token has one precedence, so operands that lack the same one share a message too.
pub(super) fn faults(explainer: &mut Explainer<'_>, by_operand: Vec<Vec<Parting>>) -> Vec<Fault> {
    let lr = explainer.lr;
    let lacks = |group: &Vec<Parting>| {
        let Missing { tokens, bare, .. } = missing(lr, group);
        tokens.into_iter().map(|own| Some(own.0)).chain((!bare.is_empty()).then_some(None))
    };
    let fault = |members: Vec<usize>| {
        let group: Vec<_> = members.iter().flat_map(|&at| &by_operand[at]).copied().collect();
        let (missing, tokens) = (missing(lr, &group), causes::tokens(&group));
        let (shown, path) = explainer.best(group);
        catalogue::operators(&explainer.conflict(shown, path.as_ref(), tokens).0, &missing)
    };
    causes::linked(by_operand.iter().map(lacks)).into_iter().map(fault).collect()
}

fn missing(lr: &Lr<'_>, group: &[Parting]) -> Missing {
    let grammar = lr.analysed.grammar;
    let (mut missing, mut roles) = (Missing::default(), vec![None; grammar.tokens.len()]);
    let mut reductions = Vec::new();
    for parting in group {
        let Course::End { reduction, .. } = parting.courses[1].0 else { continue };
        roles[parting.token().index()] = Some(Role::Postfix);
        match (reduction.precedence, grammar[parting.token()].precedence) {
            (None, _) => reductions.push(reduction.production),
            (Some(_), Some(_)) => _ = missing.tied.insert(parting.token()),
            (Some(_), None) => {}
        }
    }
    for production in distinct(reductions) {
        let mut tokens = precedence::last_tokens(lr.analysed, production);
        let has_prec =
            |rule: RuleId| grammar[rule].alternatives[production.alternative].precedence.is_some();
        let hider = hider(lr, production, tokens.last().copied());
        if let Some((used, rules, behind)) = hider {
            missing.hiders.extend(rules);
            missing.hidden_at.get_or_insert(grammar[used].span);
            tokens = behind;
        }
        if tokens.is_empty() || has_prec(grammar.rule_of(production.nonterminal)) {
            missing.bare.push(lr.site().span_of(production));
            continue;
        }
        let own = role(grammar, production, &tokens);
        for expr in tokens {
            let Shape::Token(token) = grammar[expr].shape else { continue };
            let role = roles[token.index()].get_or_insert(own);
            if own == Role::Infix {
                *role = own;
            } else if own == Role::Prefix && *role != own {
                missing.also_prefix.get_or_insert(token);
            }
        }
    }
    for (index, (token, role)) in grammar.tokens.iter().zip(roles).enumerate() {
        if let (None, Some(role)) = (token.precedence, role) {
            missing.tokens.push((TokenId::new(index), role));
        }
    }
    missing.hiders = distinct(missing.hiders);
    missing
}

fn elements(grammar: &Grammar, production: Production) -> Vec<ExprId> {
    let rule = &grammar[grammar.rule_of(production.nonterminal)];
    let body = grammar.unlabelled(rule.alternatives[production.alternative].body);
    let elements =
        if let Shape::Sequence(parts) = &grammar[body].shape { &parts[..] } else { &[body] };
    elements.iter().map(|&element| grammar.unlabelled(element)).collect()
}

/// What the tokens that give a production its precedence are to it.
fn role(grammar: &Grammar, production: Production, tokens: &[ExprId]) -> Role {
    match elements(grammar, production).first().and_then(|&first| operator(grammar, first)) {
        Some((_, first)) if first.contains(&tokens[0]) => Role::Prefix,
        Some(_) => Role::Opener,
        None => Role::Infix,
    }
}

/// An element after the production's last token that picks a token through visible rules: the
/// element, the rules and the tokens.
fn hider(
    lr: &Lr<'_>,
    production: Production,
    last_token: Option<ExprId>,
) -> Option<(ExprId, Vec<RuleId>, Vec<ExprId>)> {
    let grammar = lr.analysed.grammar;
    let is_later = |element: &ExprId| {
        last_token
            .is_none_or(|token| grammar[token].rule == grammar[*element].rule && token < *element)
    };
    elements(grammar, production).into_iter().rev().take_while(is_later).find_map(|element| {
        let (mut rules, tokens) = operator(grammar, element)?;
        rules.retain(|&rule| !lr.analysed.outline.is_in_place(rule));
        (!rules.is_empty()).then_some((element, rules, tokens))
    })
}

/// If `expr` only picks one token: the rules on the way, and the tokens.
fn operator(grammar: &Grammar, expr: ExprId) -> Option<(Vec<RuleId>, Vec<ExprId>)> {
    let (mut rules, mut tokens) = (Vec::new(), Vec::new());
    let (mut pending, mut seen) = (vec![expr.index()], Set::default());
    while let Some(vertex) = pending.pop() {
        match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
            Some(Shape::Token(_)) => tokens.push(ExprId::new(vertex)),
            None => rules.extend(grammar.rule_at(vertex)),
            Some(Shape::Rule(_) | Shape::Choice(_) | Shape::Label(..)) => {}
            Some(_) => return None,
        }
        pending.extend(grammar.below(vertex).into_iter().filter(|&part| seen.insert(part)));
    }
    Some((rules, tokens))
}
