//! Follows the scanner's modes and the off-side rule, to know which tokens a text could give next.

use std::collections::VecDeque;

use xebnf::image::{Layout, ModeAction, ModeId, PatternId, TokenId};

use super::spelling::Speller;

/// How many ways through trivia that changes the mode are tried to reach a token.
const MOST_DETOURS: usize = 32;

#[derive(Clone)]
pub struct Modes(Vec<ModeId>);

impl Modes {
    pub fn new(first: ModeId) -> Self {
        Self(vec![first])
    }

    pub fn top(&self) -> ModeId {
        self.0[self.0.len() - 1]
    }

    /// The modes after `token`, and the patterns that lead there: any trivia that has to change the
    /// mode first, and then the token's own.
    pub fn after(&self, token: TokenId, speller: &Speller<'_>) -> Option<(Self, Route)> {
        let mut pending = VecDeque::from([(self.clone(), Vec::new())]);
        for _ in 0..MOST_DETOURS {
            let (modes, route) = pending.pop_front()?;
            let by = |pattern| {
                (
                    speller
                        .changes(pattern)
                        .iter()
                        .fold(modes.clone(), |modes, &one| modes.acted(one)),
                    [&route[..], &[(modes.top(), pattern)]].concat(),
                )
            };
            if let Some(pattern) = speller.pattern(modes.top(), token) {
                return Some(by(pattern));
            }
            let acts = |&pattern: &PatternId| speller.action(pattern) != ModeAction::Stay;
            pending.extend(speller.trivia(modes.top()).filter(acts).map(by));
        }
        None
    }

    fn acted(&self, action: ModeAction) -> Self {
        let mut modes = self.0.clone();
        match action {
            ModeAction::Stay | ModeAction::Chain(_) | ModeAction::More(_) => {}
            ModeAction::Push(mode) => modes.push(mode),
            ModeAction::Pop => modes.truncate(1.max(modes.len() - 1)),
            ModeAction::Switch(mode) => modes[self.0.len() - 1] = mode,
        }
        Self(modes)
    }
}

pub type Route = Vec<(ModeId, PatternId)>;

#[derive(Clone, Copy, Default)]
pub struct Lines {
    pub level: usize,
    brackets: usize,
    line: Line,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Line {
    #[default]
    Fresh,
    Indented,
    Dedented,
    /// It has a token.
    Open,
}

impl Lines {
    pub fn is_open(self) -> bool {
        self.line == Line::Open
    }

    pub fn after(self, token: TokenId, layout: Option<&Layout>) -> Option<Self> {
        let Some(layout) = layout else { return Some(Self { line: Line::Open, ..self }) };
        let Self { level, brackets, line } = self;
        let may_close = matches!(line, Line::Fresh | Line::Dedented);
        if token == TokenId::EOF {
            (brackets > 0 || may_close && level == 0).then_some(self)
        } else if token == layout.newline {
            (line == Line::Open && brackets == 0).then_some(Self { line: Line::Fresh, ..self })
        } else if token == layout.indent {
            (line == Line::Fresh).then_some(Self { level: level + 1, line: Line::Indented, ..self })
        } else if token == layout.dedent {
            may_close.then_some(Self { level: level.checked_sub(1)?, line: Line::Dedented, ..self })
        } else {
            let brackets = match layout.pairs.iter().any(|pair| pair.1 == token) && brackets > 0 {
                true => brackets - 1,
                false => brackets + usize::from(layout.pairs.iter().any(|pair| pair.0 == token)),
            };
            Some(Self { level, brackets, line: Line::Open })
        }
    }
}
