//! Lays open how one regex becomes an automaton, by the same passes that build a scanner.
//!
//! Positions count from 1, and the end marker is the last. States count from 0, the start, and
//! are those before minimising.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use xebnf::image::PatternId;

use super::alphabet::Alphabet;
use super::automaton::{Automaton, Subsets};
use super::minimise::minimise;
use super::positions::{Ends, Leaf, Observer, Position, Positions};
use super::reader::Reader;
use super::regex::{Regex, Shape};
use crate::ast::Word;
use crate::base::limits::scanner::LimitExceeded;
use crate::base::source::{Sources, Span};
use crate::diagnostic::catalogue::tokens as catalogue;
use crate::diagnostic::{Diagnostics, Fault};

/// How the end marker is written.
const END: &str = "#";
/// A node's text is cut after this many characters, since each copy of a repeat shows it again.
const LONGEST_TEXT: usize = 40;

/// The steps from a regex to its automaton.
pub struct Study {
    /// The syntax tree in pre-order, and then the end marker.
    pub nodes: Vec<StudiedNode>,
    /// Each position's text and followpos.
    pub positions: Vec<(String, Vec<u32>)>,
    /// The sets of characters that the automaton tells apart and has a move on.
    pub letters: Vec<Vec<(char, char)>>,
    /// The automaton.
    pub states: Vec<StudiedState>,
    /// How many states are left after minimising.
    pub minimal_states: usize,
}

/// A node of a regex's syntax tree. A counted repeat has a child for each copy.
#[derive(Default)]
pub struct StudiedNode {
    /// How many nodes are above it.
    pub depth: usize,
    /// As written.
    pub text: String,
    /// Whether it matches the empty text.
    pub nullable: bool,
    /// The positions that a match can begin with.
    pub firstpos: Vec<u32>,
    /// The positions that a match can end with.
    pub lastpos: Vec<u32>,
}

/// A state of a regex's automaton.
pub struct StudiedState {
    /// The positions that can come next.
    pub positions: Vec<u32>,
    /// Whether the end marker is among them.
    pub accepts: bool,
    /// Sorted pairs of an index of [`Study::letters`] and the state that it leads to.
    pub moves: Vec<(usize, usize)>,
}

impl Study {
    /// Studies a regex, given without its slashes. It may match the empty text.
    ///
    /// # Errors
    ///
    /// If it could not be a token's pattern for another reason.
    pub fn of(pattern: &str) -> Result<Self, Diagnostics> {
        let mut sources = Sources::default();
        let file = sources.add(Path::new("<pattern>"), pattern);
        let span = Span::new(file, 0..sources.get(file).text.len());
        let pattern = Word { text: pattern.to_owned(), span };
        Self::read(&pattern).map_err(|faults| Diagnostics::new(faults, &Arc::new(sources)))
    }

    fn read(pattern: &Word) -> Result<Self, Vec<Fault>> {
        let mut reader = Reader::new(&[]);
        reader.keeps_arms = true;
        let Some(branches) = reader.anchored(pattern) else { return Err(reader.faults) };
        // A whole word starts and ends a line, so the anchors hold.
        let mut arms: Vec<_> = branches.into_iter().map(|branch| branch.regex).collect();
        arms.sort_by_key(|arm| arm.range.start);
        let regex = match &arms[..] {
            [only] => only.clone(),
            _ => Regex::new(Shape::Choice(arms), 0..pattern.text.len()),
        };
        Self::build(&regex, &pattern.text, &reader)
            .map_err(|excess| vec![catalogue::excess(excess, pattern.span)])
    }

    fn build(regex: &Regex, text: &str, reader: &Reader) -> Result<Self, LimitExceeded> {
        let mut recorder = Recorder { texts: vec![text.into()], ..Recorder::default() };
        let (mut positions, mut subsets) = (Positions::default(), Subsets::default());
        let start = positions.add(regex, Leaf::End(PatternId(0)), &mut recorder)?;
        let alphabet = Alphabet::of(&reader.classes, &mut positions)?;
        let automaton = subsets.explore(&[start], &mut positions, &alphabet)?;

        let Recorder { mut nodes, mut leaves, .. } = recorder;
        leaves.push(END.to_owned());
        let (firstpos, lastpos) = (vec![leaves.len() as u32], vec![leaves.len() as u32]);
        nodes.push(StudiedNode { text: END.to_owned(), firstpos, lastpos, ..Default::default() });
        let positions = (0..)
            .zip(leaves)
            .map(|(position, text)| Ok((text, from_one(&positions.follow(&[position])?))));
        let (letters, states) = tabulate(&automaton, &subsets, &alphabet);
        let minimal_states = minimise(&automaton).states.len();
        let positions = positions.collect::<Result<_, _>>()?;
        Ok(Self { nodes, positions, letters, states, minimal_states })
    }

    /// Whether the automaton accepts all of `word`.
    pub fn matches(&self, word: &str) -> bool {
        let end = word.chars().try_fold(&self.states[0], |state, c| {
            let has = |letter: usize| self.letters[letter].iter().any(|r| (r.0..=r.1).contains(&c));
            state.moves.iter().find(|step| has(step.0)).map(|step| &self.states[step.1])
        });
        end.is_some_and(|state| state.accepts)
    }
}

fn from_one(positions: &[Position]) -> Vec<u32> {
    positions.iter().map(|position| position + 1).collect()
}

fn tabulate(
    automaton: &Automaton,
    subsets: &Subsets,
    alphabet: &Alphabet,
) -> (Vec<Vec<(char, char)>>, Vec<StudiedState>) {
    let moves = automaton.states.iter().flat_map(|state| &state.moves);
    let mut used: Vec<_> = moves.flat_map(|step| step.first..=step.last).collect();
    used.sort();
    used.dedup();
    let mut letters = vec![Vec::new(); used.len()];
    for (first, last, letter) in &alphabet.ranges {
        if let Ok(index) = used.binary_search(letter) {
            letters[index].push((*first, *last));
        }
    }
    let index = |letter| used.partition_point(|&other| other < letter);
    let states = automaton.states.iter().zip(&subsets.sets).map(|(state, set)| {
        let moves = state.moves.iter().flat_map(|step| {
            (index(step.first)..=index(step.last)).map(|letter| (letter, step.target as usize))
        });
        let accepts = !state.accepts.is_empty();
        StudiedState { positions: from_one(set), accepts, moves: moves.collect() }
    });
    (letters, states.collect())
}

#[derive(Default)]
struct Recorder {
    nodes: Vec<StudiedNode>,
    leaves: Vec<String>,
    /// Indices of the nodes that are entered and not yet left.
    open: Vec<usize>,
    /// The regex's text, then those of the open fragments.
    texts: Vec<Rc<str>>,
}

impl Observer for Recorder {
    fn enter(&mut self, node: &Regex) {
        let written = &self.texts[self.texts.len() - 1][node.range.clone()];
        let text = match written.char_indices().nth(LONGEST_TEXT) {
            Some((cut, _)) => format!("{}…", &written[..cut]),
            None => written.to_owned(),
        };
        match &node.shape {
            Shape::Class(_) => self.leaves.push(text.clone()),
            Shape::Fragment { text, .. } => self.texts.push(text.clone()),
            _ => {}
        }
        let (depth, nullable) = (self.open.len(), node.nullable);
        self.open.push(self.nodes.len());
        self.nodes.push(StudiedNode { depth, text, nullable, ..Default::default() });
    }

    fn leave(&mut self, node: &Regex, ends: &Ends) {
        if let Shape::Fragment { .. } = node.shape {
            self.texts.pop();
        }
        if let Some(index) = self.open.pop() {
            let node = &mut self.nodes[index];
            (node.firstpos, node.lastpos) = (from_one(&ends.first), from_one(&ends.last));
        }
    }
}
