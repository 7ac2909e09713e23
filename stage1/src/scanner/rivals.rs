//! Finds all that each soft token could ever give way to, for `glr`.

use xebnf::image::general::Soft;
use xebnf::image::{Edge, ModeAction, Pattern, Scanner, TokenId, TokenRole};

use crate::base::token_set::TokenSet;
use crate::grammar::Grammar;

pub(crate) fn soft_tokens(grammar: &Grammar, scanner: &Scanner) -> Vec<Soft> {
    let mut arrivals = vec![Vec::new(); scanner.states.len()];
    for (from, state) in scanner.states.iter().enumerate() {
        state
            .edges
            .iter()
            .for_each(|edge| arrivals[edge.target.index()].push((from, is_in_word(edge))));
    }
    let tokens =
        (0..grammar.tokens.len()).map(TokenId::new).filter(|&token| grammar[token].info.soft);
    tokens.map(|token| soft(grammar, scanner, &arrivals, token)).collect()
}

fn is_in_word(edge: &Edge) -> bool {
    (edge.first..=edge.last).all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// `arrivals` has, by state, each state with an edge to it, and whether that edge is within a word.
fn soft(
    grammar: &Grammar,
    scanner: &Scanner,
    arrivals: &[Vec<(usize, bool)>],
    token: TokenId,
) -> Soft {
    let accepted =
        |state: usize| scanner.states[state].accepts.iter().map(|id| &scanner.patterns[id.index()]);
    let ends: Vec<_> =
        (0..arrivals.len()).filter(|&state| accepted(state).any(|it| it.token == token)).collect();
    let (mut shorter, mut seen, mut pending) =
        (TokenSet::default(), vec![false; arrivals.len()], ends.clone());
    while let Some(state) = pending.pop() {
        for &(from, goes_on_in_word) in &arrivals[state] {
            // No token gives way to a match that ends inside a word. A delimited one ends elsewhere.
            let is_inside = goes_on_in_word
                && grammar.respelt.is_empty()
                && arrivals[from].iter().all(|arrival| arrival.1);
            accepted(from)
                .filter(|it| !is_inside || it.delimited.is_some())
                .for_each(|it| _ = shorter.insert(it.token));
            pending.extend((!std::mem::replace(&mut seen[from], true)).then_some(from));
        }
    }
    let is_plain = |pattern: &Pattern| {
        let is_bracket = scanner
            .layout
            .iter()
            .flat_map(|it| &it.pairs)
            .any(|pair| [pair.0, pair.1].contains(&pattern.token));
        let is_trivia = grammar[pattern.token].info.role == TokenRole::Trivia;
        pattern.delimited.is_none()
            && pattern.context.is_none()
            && !pattern.line_end
            && pattern.action == ModeAction::Stay
            && !is_bracket
            && !is_trivia
    };
    let mut rivals = shorter.clone();
    ends.iter().flat_map(|&end| accepted(end)).for_each(|pattern| _ = rivals.insert(pattern.token));
    // A match that wins by its closer or its context may beat a longer one.
    if scanner
        .patterns
        .iter()
        .any(|it| it.token == token && (it.delimited.is_some() || it.context.is_some()))
    {
        let (mut seen, mut pending) = (vec![false; arrivals.len()], ends.clone());
        while let Some(state) = pending.pop() {
            accepted(state).for_each(|pattern| _ = rivals.insert(pattern.token));
            let targets = scanner.states[state].edges.iter().map(|edge| edge.target.index());
            pending.extend(targets.filter(|&target| !std::mem::replace(&mut seen[target], true)));
        }
    }
    let rivals: Vec<_> = rivals.iter().filter(|&rival| rival != token).collect();
    let line_end = |token| {
        grammar.insertions.iter().position(|it| it.ends_line && it.neighbours.contains(&token))
    };
    let has_twin = matches!(rivals[..], [twin] if line_end(twin) == line_end(token))
        && shorter.is_empty()
        && ends.iter().all(|&end| accepted(end).count() == 2 && accepted(end).all(is_plain));
    Soft { token, is_split: grammar.is_split_anywhere(token), rivals, has_twin }
}
