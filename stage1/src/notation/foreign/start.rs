//! Finds the start rule of a grammar that names none. It need not come first.
//!
//! ISO 14977 calls a rule that no other uses a start symbol. Of those that lead to the first rule,
//! the one that leads to the most is taken. If there is none, the first rule is the start.

/// Each candidate costs a walk of the grammar.
const MOST_CANDIDATES: usize = 64;

/// `uses` has, for each rule, those that it names. Only a phrase can be the start.
pub(super) fn choose(uses: &[Vec<u32>], is_phrase: impl Fn(usize) -> bool) -> Option<usize> {
    let first = (0..uses.len()).find(|&rule| is_phrase(rule))?;
    let mut users = vec![Vec::new(); uses.len()];
    for (user, used) in uses.iter().enumerate().filter(|&(user, _)| is_phrase(user)) {
        for &rule in used.iter().filter(|&&rule| rule as usize != user) {
            users[rule as usize].push(user as u32);
        }
    }
    let mut candidates = reached(&users, vec![first]);
    candidates.retain(|&rule| users[rule].is_empty());
    candidates.sort_unstable();
    widest(uses, &candidates).or(Some(first))
}

/// The first of the candidates that leads to the most rules.
pub(super) fn widest(uses: &[Vec<u32>], candidates: &[usize]) -> Option<usize> {
    candidates
        .iter()
        .copied()
        .take(MOST_CANDIDATES)
        .rev()
        .max_by_key(|&rule| reached(uses, vec![rule]).len())
}

/// `found`, and all that it leads to.
pub(super) fn reached(edges: &[Vec<u32>], mut found: Vec<usize>) -> Vec<usize> {
    let (mut seen, mut next) = (vec![false; edges.len()], 0);
    found.iter().for_each(|&from| seen[from] = true);
    while let Some(&rule) = found.get(next) {
        let new = edges[rule].iter().map(|&to| to as usize);
        found.extend(new.filter(|&to| !std::mem::replace(&mut seen[to], true)));
        next += 1;
    }
    found
}
