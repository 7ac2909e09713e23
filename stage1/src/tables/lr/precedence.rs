//! Finds where a production gets its precedence from.

use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::Set;
use crate::grammar::{ExprId, Precedence, Shape, Vertex};

pub(super) enum Source {
    Fixed(Option<Precedence>),
    /// Whichever of these tokens was shifted. Sorted.
    Taken(Vec<ExprId>),
}

/// `%prec`, or else the last token written, with rules written in place.
pub(super) fn source(analysed: Analysed<'_>, production: Production) -> Source {
    let grammar = analysed.grammar;
    if let Nonterminal::Rule(rule) = production.nonterminal
        && let Some(precedence) = grammar[rule].alternatives[production.alternative].precedence
    {
        return Source::Fixed(precedence);
    }
    let tokens = last_tokens(analysed, production);
    let tokens = ranked_ends(analysed, production)
        .filter(|ends| ends.len() > tokens.len())
        .unwrap_or(tokens);
    match tokens[..] {
        [] => Source::Fixed(None),
        [only] => match grammar[only].shape {
            Shape::Token(token) => Source::Fixed(grammar[token].precedence),
            _ => Source::Fixed(None),
        },
        _ => Source::Taken(tokens),
    }
}

fn body(analysed: Analysed<'_>, production: Production) -> Option<Vertex> {
    let grammar = analysed.grammar;
    match production.nonterminal {
        Nonterminal::Rule(rule) => {
            Some(grammar[rule].alternatives[production.alternative].body.index())
        }
        Nonterminal::Root(rule) if analysed.outline.is_in_place(rule) => {
            Some(grammar.vertex_of(rule))
        }
        Nonterminal::Member(body) => Some(body.index()),
        Nonterminal::Root(_) | Nonterminal::Group(_) => None,
    }
}

/// Where the last token is in a choice, the last of each arm, if all have a precedence. Otherwise
/// `e ( "+" e | "*" e )` would silently put both operators on one level. Sorted.
fn ranked_ends(analysed: Analysed<'_>, production: Production) -> Option<Vec<ExprId>> {
    let (mut pending, mut ends) = (vec![body(analysed, production)?], Vec::new());
    let mut seen = Set::default();
    while let Some(vertex) = pending.pop() {
        match shape(analysed, vertex) {
            _ if !seen.insert(vertex) => {}
            Some(&Shape::Token(token)) => {
                analysed.grammar[token].precedence?;
                ends.push(ExprId::new(vertex));
            }
            _ if picks_one(analysed, vertex) => pending.extend(parts(analysed, vertex)),
            Some(Shape::Sequence(_)) => {
                let has_token = |&part: &Vertex| analysed.outline.has_token(part);
                pending.push(parts(analysed, vertex).into_iter().rfind(has_token)?);
            }
            _ => return None,
        }
    }
    ends.sort();
    Some(ends)
}

/// The last token written, or all of the choice of single tokens that it is in. Sorted.
pub(super) fn last_tokens(analysed: Analysed<'_>, production: Production) -> Vec<ExprId> {
    let Some(body) = body(analysed, production) else { return Vec::new() };
    let path = path_to_last_token(analysed, body);
    let mut tokens: Vec<_> = path.last().map(|&token| ExprId::new(token)).into_iter().collect();
    for link in path.windows(2).rev() {
        let others = parts(analysed, link[0]).into_iter().filter(|&part| part != link[1]);
        match single_tokens(analysed, others.collect()) {
            Some(more) if picks_one(analysed, link[0]) => tokens.extend(more),
            _ => break,
        }
    }
    tokens.sort();
    tokens
}

/// The vertices from `body` down to the token, or none if it has no token.
fn path_to_last_token(analysed: Analysed<'_>, body: Vertex) -> Vec<Vertex> {
    let (mut path, mut pending) = (Vec::new(), vec![(body, 0)]);
    while let Some((vertex, depth)) = pending.pop() {
        path.truncate(depth);
        path.push(vertex);
        if let Some(Shape::Token(_)) = shape(analysed, vertex) {
            return path;
        }
        pending.extend(parts(analysed, vertex).into_iter().map(|part| (part, depth + 1)));
    }
    Vec::new()
}

/// The tokens that these choose between, if each is no more than such a choice.
fn single_tokens(analysed: Analysed<'_>, mut pending: Vec<Vertex>) -> Option<Vec<ExprId>> {
    let mut tokens = Vec::new();
    while let Some(vertex) = pending.pop() {
        match shape(analysed, vertex) {
            Some(Shape::Token(_)) => tokens.push(ExprId::new(vertex)),
            _ if picks_one(analysed, vertex) => pending.extend(parts(analysed, vertex)),
            _ => return None,
        }
    }
    Some(tokens)
}

/// Whether a match of `vertex` is a match of just one of its parts.
fn picks_one(analysed: Analysed<'_>, vertex: Vertex) -> bool {
    match shape(analysed, vertex) {
        Some(&Shape::Rule(rule)) => analysed.outline.is_in_place(rule),
        None | Some(Shape::Choice(_) | Shape::Label(..)) => true,
        Some(_) => false,
    }
}

fn parts(analysed: Analysed<'_>, vertex: Vertex) -> Vec<Vertex> {
    match shape(analysed, vertex) {
        Some(&Shape::Rule(rule)) if !analysed.outline.is_in_place(rule) => Vec::new(),
        _ => analysed.grammar.below(vertex),
    }
}

/// None for a rule's own vertex.
fn shape(analysed: Analysed<'_>, vertex: Vertex) -> Option<&Shape> {
    analysed.grammar.exprs.get(vertex).map(|expr| &expr.shape)
}
