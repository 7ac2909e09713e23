//! Chooses tokens, one at a time, among those that the engine and the scanner both allow.

use fastrand::Rng;
use xebnf::Stepper;
use xebnf::image::{Gap, Image, Terminal, TokenId, TokenRole};

use super::scanning::{Lines, Modes, Route};
use super::spelling::Speller;

/// After this many tokens that would make the sentence too long, the shortest way is taken.
const MOST_MISSES: usize = 8;

/// Where a sentence stands after a token.
#[derive(Clone)]
pub struct Step<'p> {
    pub token: TokenId,
    /// A guard wants no trivia before it.
    pub is_adjacent: bool,
    pub route: Route,
    pub stepper: Stepper<'p>,
    pub modes: Modes,
    pub lines: Lines,
    /// The tokens so far.
    pub count: u64,
    /// The fewest that the whole sentence can have.
    pub least: u64,
    guide: Option<TokenId>,
}

/// What one sentence is to be like.
#[derive(Clone, Copy)]
pub struct Plan {
    /// The length to aim for, and that not to pass.
    pub length: u64,
    pub most: u64,
    /// How often the shortest way is taken unforced, which keeps constructs short and shallow.
    pub haste: f32,
    /// Whether it goes on for as long as it can.
    pub eager: bool,
}

pub struct Walker<'a, 'p> {
    pub image: &'p Image,
    pub speller: &'a Speller<'p>,
    pub plan: Plan,
}

impl<'p> Step<'p> {
    pub fn first(stepper: Stepper<'p>, modes: Modes) -> Self {
        let (least, guide) = stepper.shortest_completion().unwrap_or((u64::MAX, None));
        let (token, route, lines) = (TokenId::BOM, Route::new(), Lines::default());
        Self { token, is_adjacent: false, route, stepper, modes, lines, count: 0, least, guide }
    }
}

impl<'p> Walker<'_, 'p> {
    /// The next step, which may be to [`TokenId::EOF`]; none at a dead end.
    pub fn next(&self, from: &Step<'p>, rng: &mut Rng) -> Option<Step<'p>> {
        let Plan { length, most, haste, eager } = self.plan;
        let end = self.step(from, TokenId::EOF);
        if end.is_some() && (from.count >= length || !eager && rng.u8(..4) == 0) {
            return end;
        }
        let mut tokens: Vec<_> = self.tokens().collect();
        rng.shuffle(&mut tokens);
        let hasty = from.guide.filter(|_| rng.f32() < haste);
        // One token in dozens would otherwise open a block.
        let newline = self.image.scanner.layout.as_ref().map(|layout| layout.newline);
        let newline = newline.filter(|_| rng.u8(..3) == 0);
        let mut options = newline
            .into_iter()
            .chain(hasty)
            .chain(tokens)
            .filter_map(|token| self.step(from, token));
        let mut misses = Vec::new();
        for step in options.by_ref().take(MOST_MISSES) {
            if step.least <= length && !(eager && step.count < length && self.is_last(&step)) {
                return Some(step);
            }
            misses.push(step);
        }
        if let Some(early) = misses.iter().position(|step| step.least <= length) {
            return Some(misses.swap_remove(early));
        }
        let guided = || self.step(from, from.guide?).filter(|step| step.least <= from.least);
        let nearest = || misses.into_iter().chain(options).min_by_key(|step| step.least);
        end.or_else(guided).or_else(nearest).filter(|step| step.least <= most)
    }

    fn tokens(&self) -> impl Iterator<Item = TokenId> {
        let comes =
            |role| matches!(role, TokenRole::Scanned | TokenRole::Extern | TokenRole::Layout);
        let all = (0..).map(TokenId::new).zip(&self.image.tokens);
        all.filter(move |(_, info)| comes(info.role)).map(|(token, _)| token)
    }

    fn is_last(&self, step: &Step<'p>) -> bool {
        step.guide.is_none()
            && self.tokens().all(|token| step.stepper.after(token.into()).is_none())
    }

    fn step(&self, from: &Step<'p>, token: TokenId) -> Option<Step<'p>> {
        let lines = from.lines.after(token, self.image.scanner.layout.as_ref())?;
        let inserted = self.image.insertions.iter().find(|insertion| insertion.token == token);
        if inserted.is_some_and(|it| {
            it.ends_line && !it.neighbours.contains(&from.token) || from.token == token
        }) {
            return None;
        }
        let spaced = from.stepper.after(Terminal { token, gap: Gap::Space });
        let is_adjacent = spaced.is_none() && !self.image.choices.is_empty();
        let stepper =
            spaced.or_else(|| is_adjacent.then(|| from.stepper.after(token.into()))?)?;
        let (modes, route) = match self.image.tokens[token.index()].role {
            TokenRole::Scanned => from.modes.after(token, self.speller)?,
            TokenRole::End | TokenRole::Extern | TokenRole::Layout => {
                (from.modes.clone(), Route::new())
            }
            _ => return None,
        };
        let is_end = token == TokenId::EOF;
        let (rest, guide) = if is_end { (0, None) } else { stepper.shortest_completion()? };
        let count = from.count + u64::from(!is_end);
        let least = count.saturating_add(rest);
        Some(Step { token, is_adjacent, route, stepper, modes, lines, count, least, guide })
    }
}
