//! Makes up texts for tokens and for the gaps between them, by walking the scanner's automaton.
//!
//! A text ends in a state where its pattern wins, so a name is never a keyword. Whether it also
//! wins among its neighbours is for the caller to try.

use std::collections::{HashMap, HashSet, VecDeque};

use fastrand::Rng;
use xebnf::image::{Image, ModeAction, ModeId, PatternId, ScanStateId, TokenId, TokenRole};

pub struct Speller<'p> {
    image: &'p Image,
    /// By mode, in order.
    patterns: Vec<Vec<(TokenId, PatternId)>>,
    /// By state: those with an edge to it.
    sources: Vec<Vec<ScanStateId>>,
    /// By pattern: the states that accept it.
    ends: Vec<Vec<ScanStateId>>,
    /// How many bytes lead from a state to the end of a pattern.
    distances: HashMap<PatternId, HashMap<ScanStateId, u32>>,
}

impl<'p> Speller<'p> {
    pub fn new(image: &'p Image) -> Self {
        let scanner = &image.scanner;
        let mut sources = vec![Vec::new(); scanner.states.len()];
        let mut ends = vec![Vec::new(); scanner.patterns.len()];
        for (id, state) in (0..).map(ScanStateId::new).zip(&scanner.states) {
            state.edges.iter().for_each(|edge| sources[edge.target.index()].push(id));
        }
        let patterns = scanner.modes.iter().map(|mode| {
            let (mut found, mut seen, mut pending) =
                (Vec::new(), HashSet::new(), vec![mode.line_start]);
            while let Some(id) = pending.pop() {
                let state = &scanner.states[id.index()];
                pending
                    .extend(state.edges.iter().map(|edge| edge.target).filter(|&t| seen.insert(t)));
                state.accepts.iter().for_each(|pattern| ends[pattern.index()].push(id));
                found.extend(state.accepts.iter().map(|&p| (scanner.patterns[p.index()].token, p)));
            }
            found.sort_unstable();
            found.dedup();
            found
        });
        let patterns = patterns.collect();
        Self { image, patterns, sources, ends, distances: HashMap::new() }
    }

    pub fn pattern(&self, mode: ModeId, token: TokenId) -> Option<PatternId> {
        let patterns = &self.patterns[mode.index()];
        patterns.binary_search_by_key(&token, |entry| entry.0).ok().map(|at| patterns[at].1)
    }

    pub fn trivia(&self, mode: ModeId) -> impl Iterator<Item = PatternId> {
        let is_trivia = |token: TokenId| self.image.tokens[token.index()].role == TokenRole::Trivia;
        self.patterns[mode.index()]
            .iter()
            .filter(move |entry| is_trivia(entry.0))
            .map(|entry| entry.1)
    }

    pub fn action(&self, pattern: PatternId) -> ModeAction {
        self.image.scanner.patterns[pattern.index()].action
    }

    /// The first of `blanks` that `mode` skips, or nothing.
    pub fn blank(&self, mode: ModeId, blanks: &[&'static str]) -> &'static str {
        let scanner = &self.image.scanner;
        let is_skipped = |blank: &&str| {
            let start = scanner.modes[mode.index()].start;
            let end =
                blank.bytes().try_fold(start, |id, byte| scanner.states[id.index()].next(byte));
            let won = end.and_then(|end| scanner.states[end.index()].accepts.first());
            won.map(|pattern| &scanner.patterns[pattern.index()]).is_some_and(|pattern| {
                pattern.action == ModeAction::Stay
                    && self.image.tokens[pattern.token.index()].role == TokenRole::Trivia
            })
        };
        blanks.iter().copied().find(is_skipped).unwrap_or("")
    }

    /// Any of the things that might keep two tokens apart, or give one its context.
    pub fn any_gap(&mut self, mode: ModeId, rng: &mut Rng) -> String {
        let blank = self.blank(mode, &[["", "", " ", "\n", "\n", "\t"][rng.usize(..6)]]);
        let trivia: Vec<_> =
            self.trivia(mode).filter(|&p| self.action(p) == ModeAction::Stay).collect();
        match rng.choice(trivia).filter(|_| rng.u8(..4) == 0) {
            Some(pattern) => self.text(mode, pattern, rng) + blank,
            None => blank.into(),
        }
    }

    pub fn changes(&self, pattern: PatternId) -> &[ModeAction] {
        self.image.changes(&self.image.scanner.patterns[pattern.index()].action)
    }

    pub fn text(&mut self, mode: ModeId, id: PatternId, rng: &mut Rng) -> String {
        let pattern = &self.image.scanner.patterns[id.index()];
        match (&pattern.delimited, &self.image.tokens[pattern.token.index()].literal) {
            (Some(delimited), _) => {
                let opener = self.matching(mode, id, rng);
                let inside: String = (0..rng.usize(..6)).map(|_| rng.lowercase()).collect();
                format!("{opener}{inside}{}", delimited.closer(&opener))
            }
            (None, Some(literal)) => literal.clone(),
            (None, None) => self.matching(mode, id, rng),
        }
    }

    fn matching(&mut self, mode: ModeId, pattern: PatternId, rng: &mut Rng) -> String {
        let scanner = &self.image.scanner;
        if !self.distances.contains_key(&pattern) {
            self.distances.insert(pattern, self.distances_to(pattern));
        }
        let (distances, mode) = (&self.distances[&pattern], &scanner.modes[mode.index()]);
        let mut state =
            if distances.contains_key(&mode.start) { mode.start } else { mode.line_start };
        let (mut bytes, length) = (Vec::new(), 1 + rng.usize(..7).min(rng.usize(..7)));
        while let Some(&distance) = distances.get(&state) {
            let most = if bytes.len() < length { u32::MAX } else { distance };
            let edges = scanner.states[state.index()].edges.iter();
            let edges = edges.filter(|edge| distances.get(&edge.target).is_some_and(|&d| d < most));
            let mut moves: Vec<_> = edges
                .flat_map(|edge| (edge.first..=edge.last).map(|byte| (byte, edge.target)))
                .collect();
            if distance == 0 || moves.iter().any(|&(byte, _)| weight(byte) > 0) {
                moves.retain(|&(byte, _)| weight(byte) > 0);
            }
            // Going by bytes alone would seldom find the one `.` or `\` that leads somewhere new.
            if rng.u8(..4) == 0 {
                let mut targets: Vec<_> = moves.iter().map(|step| step.1).collect();
                targets.sort_unstable();
                targets.dedup();
                let target = rng.choice(targets);
                moves.retain(|step| Some(step.1) == target);
            }
            let weighted =
                moves.iter().flat_map(|&step| std::iter::repeat_n(step, weight(step.0).max(1)));
            let Some((byte, target)) = rng.choice(weighted.collect::<Vec<_>>()) else { break };
            bytes.push(byte);
            state = target;
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn distances_to(&self, pattern: PatternId) -> HashMap<ScanStateId, u32> {
        let mut pending = VecDeque::from(self.ends[pattern.index()].clone());
        let wins = |id: &ScanStateId| self.image.scanner.states[id.index()].accepts[0] == pattern;
        // One that never wins outright may still do so over a soft token, or by a context.
        if pending.iter().any(wins) {
            pending.retain(wins);
        }
        let mut distances: HashMap<_, _> = pending.iter().map(|&end| (end, 0)).collect();
        while let Some(state) = pending.pop_front() {
            let distance = distances[&state] + 1;
            for &source in &self.sources[state.index()] {
                distances.entry(source).or_insert_with(|| {
                    pending.push_back(source);
                    distance
                });
            }
        }
        distances
    }
}

/// How much a byte is liked. What is not printable ASCII comes only where nothing else can.
fn weight(byte: u8) -> usize {
    match byte {
        b'a'..=b'z' => 8,
        b'0'..=b'9' | b' ' => 3,
        b'!'..=b'~' => 1,
        _ => 0,
    }
}
