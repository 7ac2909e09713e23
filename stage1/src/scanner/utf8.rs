//! Turns an automaton over letters into one over UTF-8 bytes.
//!
//! Each state keeps its number, and the states inside a character follow. Equal ones among those
//! are shared, so a minimal automaton stays minimal.

use regex_syntax::utf8::Utf8Sequences;
use xebnf::image::{Edge, ScanState, ScanStateId};

use super::alphabet::{Alphabet, Letter};
use super::automaton::{Automaton, State};
use crate::base::collections::Map;
use crate::base::limits::scanner::{self as limits, Budget, LimitExceeded};

/// A node of the tree that decodes bytes to letters.
#[derive(Default)]
struct Decoder {
    /// Sorted and disjoint ranges of bytes.
    steps: Vec<(u8, u8, Step)>,
    /// The letters that can still come out, sorted.
    letters: Vec<Letter>,
}

#[derive(Clone, Copy)]
enum Step {
    Done(Letter),
    More(usize),
}

const ASCII: usize = 0;
const NON_ASCII: usize = 1;

fn decoders(alphabet: &Alphabet) -> Vec<Decoder> {
    let mut decoders = vec![Decoder::default(), Decoder::default()];
    for &(first, last, letter) in &alphabet.ranges {
        for sequence in Utf8Sequences::new(first, last) {
            let mut node = if sequence.len() == 1 { ASCII } else { NON_ASCII };
            for (index, bytes) in sequence.as_slice().iter().enumerate() {
                decoders[node].letters.push(letter);
                // Sequences come in order, and their ranges at one node are equal or disjoint.
                let step = match decoders[node].steps.last() {
                    Some(&(first, _, step)) if first == bytes.start => step,
                    _ => {
                        let mut step = Step::Done(letter);
                        if index + 1 < sequence.len() {
                            step = Step::More(decoders.len());
                            decoders.push(Decoder::default());
                        }
                        decoders[node].steps.push((bytes.start, bytes.end, step));
                        step
                    }
                };
                if let Step::More(next) = step {
                    node = next;
                }
            }
        }
    }
    for decoder in &mut decoders {
        decoder.letters.sort();
        decoder.letters.dedup();
    }
    decoders
}

pub(super) fn encode(
    automaton: &Automaton,
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Vec<ScanState>, LimitExceeded> {
    if automaton.states.len() > limits::STATES {
        return Err(LimitExceeded::States);
    }
    let decoders = decoders(alphabet);
    let mut encoder = Encoder {
        decoders: &decoders,
        states: vec![ScanState::default(); automaton.states.len()],
        inner: Map::default(),
        known: decoders.iter().map(|_| Map::default()).collect(),
        budget,
    };
    let mut non_ascii = Map::default();
    for (index, state) in automaton.states.iter().enumerate() {
        let mut edges = encoder.edges(ASCII, state)?;
        let targets = encoder.targets(NON_ASCII, state)?;
        if !non_ascii.contains_key(&targets) {
            non_ascii.insert(targets.clone(), encoder.edges(NON_ASCII, state)?);
        }
        edges.extend_from_slice(&non_ascii[&targets]);
        encoder.states[index] = ScanState { edges, accepts: state.accepts.clone() };
    }
    Ok(encoder.states)
}

struct Encoder<'a> {
    decoders: &'a [Decoder],
    states: Vec<ScanState>,
    /// The states inside a character, by their edges.
    inner: Map<Vec<Edge>, ScanStateId>,
    /// For each decoder, the state made for it, by where its letters lead.
    known: Vec<Map<Vec<u32>, ScanStateId>>,
    budget: &'a mut Budget,
}

impl Encoder<'_> {
    /// Where the decoder's letters lead from `state`, as flat triples: a run of them and its target.
    fn targets(&mut self, decoder: usize, state: &State) -> Result<Vec<u32>, LimitExceeded> {
        let letters = &self.decoders[decoder].letters;
        let (Some(&lowest), Some(&highest)) = (letters.first(), letters.last()) else {
            return Ok(Vec::new());
        };
        let mut targets = Vec::new();
        let moves = &state.moves[state.moves.partition_point(|step| step.last < lowest)..];
        for step in moves.iter().take_while(|step| step.first <= highest) {
            self.budget.spend(4)?;
            let start = letters.partition_point(|&letter| letter < step.first);
            let end = letters.partition_point(|&letter| letter <= step.last);
            match targets[..] {
                _ if start == end => {}
                [.., _, ref mut last, target] if *last == start as u32 && target == step.target => {
                    *last = end as u32;
                }
                _ => targets.extend([start as u32, end as u32, step.target]),
            }
        }
        Ok(targets)
    }

    fn edges(&mut self, decoder: usize, state: &State) -> Result<Vec<Edge>, LimitExceeded> {
        let mut edges: Vec<Edge> = Vec::new();
        for &(first, last, step) in &self.decoders[decoder].steps {
            let target = match step {
                Step::Done(letter) => state.target(letter).map(|to| ScanStateId::new(to as usize)),
                Step::More(next) => self.inner_state(next, state)?,
            };
            match (edges.last_mut(), target) {
                (_, None) => {}
                (Some(edge), Some(target)) if edge.target == target && edge.last + 1 == first => {
                    edge.last = last;
                }
                (_, Some(target)) => edges.push(Edge { first, last, target }),
            }
        }
        Ok(edges)
    }

    fn inner_state(
        &mut self,
        decoder: usize,
        state: &State,
    ) -> Result<Option<ScanStateId>, LimitExceeded> {
        let targets = self.targets(decoder, state)?;
        if targets.is_empty() {
            return Ok(None);
        }
        if let Some(&known) = self.known[decoder].get(&targets) {
            return Ok(Some(known));
        }
        let edges = self.edges(decoder, state)?;
        let id = *self.inner.entry(edges.clone()).or_insert_with(|| {
            self.states.push(ScanState { edges, accepts: Vec::new() });
            ScanStateId::new(self.states.len() - 1)
        });
        if self.states.len() > limits::STATES {
            return Err(LimitExceeded::States);
        }
        self.known[decoder].insert(targets, id);
        Ok(Some(id))
    }
}
