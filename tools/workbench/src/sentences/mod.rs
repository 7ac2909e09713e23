//! Makes random sentences from an image.
//!
//! Deriving from the rules would give texts that precedence or a settled conflict has taken out of
//! the language, so the tokens come from a walk of the engine itself. Their text is then parsed.
//! Where the scanner reads something else, that place is spelt anew, and failing that the walk goes
//! back. Nothing is given out that has not parsed.

mod draft;
mod scanning;
mod spelling;
mod walk;

use fastrand::Rng;
use xebnf::image::{Start, TokenId};
use xebnf::{Parser, Stepper};

pub use draft::Externs;
use draft::{Draft, Judge};
use scanning::Modes;
use spelling::Speller;
use walk::{Plan, Step, Walker};

const ATTEMPTS: u32 = 24;
/// The steps that an attempt gets, besides those for each token that it aims at.
const FUEL: u64 = 2000;
/// How often one place is spelt anew before the walk goes back.
const RESPELLINGS: usize = 16;
/// Past this many frames over all steps, a sentence takes the shortest way to its end.
const MANY_FRAMES: usize = 4_000_000;
/// Past this many it is given up, since each step costs as much as the nesting is deep.
const MOST_FRAMES: usize = 2 * MANY_FRAMES;

pub struct Generator<'p> {
    judge: Judge<'p>,
    speller: Speller<'p>,
    first: Step<'p>,
    rng: Rng,
    /// Over all steps for the present sentence.
    frames: usize,
}

impl<'p> Generator<'p> {
    pub fn new(parser: &'p Parser, start: &Start, externs: Externs, rng: Rng) -> Self {
        let rule = &parser.image().rules[start.rule.index()].name;
        Self {
            judge: Judge { parser, rule, externs },
            speller: Speller::new(parser.image()),
            first: Step::first(Stepper::new(parser, start), Modes::new(start.mode)),
            rng,
            frames: 0,
        }
    }

    /// No sentence has fewer tokens. None if each needs a token that never comes, or is vast.
    pub fn shortest(&self) -> Option<u64> {
        Some(self.first.least).filter(|&least| least < 1 << 32)
    }

    pub fn parses(&mut self, text: &str) -> bool {
        self.judge.parse(text).is_some_and(|tree| tree.errors().is_empty())
    }

    /// One of at most `most` tokens, if one is found.
    pub fn sentence(&mut self, most: u64) -> Option<String> {
        let room = most.checked_sub(self.first.least)?;
        self.frames = 0;
        (0..ATTEMPTS).find_map(|attempt| {
            // Short sentences are many, but long ones are not rare. Later attempts aim lower.
            let share = self.rng.f64().powi(2 + attempt as i32 / 2);
            let plan = Plan {
                length: self.first.least + (share * (room + 1) as f64) as u64,
                most,
                haste: 0.15 + 0.4 * self.rng.f32(),
                eager: self.rng.u8(..4) > 0,
            };
            self.attempt(plan)
        })
    }

    /// Whether the last sentence was given up for its nesting.
    pub fn was_too_deep(&self) -> bool {
        self.frames > MOST_FRAMES
    }

    fn attempt(&mut self, mut plan: Plan) -> Option<String> {
        let (mut steps, mut draft) = (vec![self.first.clone()], Draft::default());
        let mut fuel = FUEL + 20 * plan.length;
        for setbacks in 1_usize.. {
            let walked = loop {
                let from = &steps[steps.len() - 1];
                (fuel, self.frames) = (fuel.checked_sub(1)?, self.frames + from.stepper.depth());
                if self.was_too_deep() {
                    return None;
                } else if self.frames > MANY_FRAMES {
                    plan.length = 0;
                }
                let walker =
                    Walker { image: self.judge.parser.image(), speller: &self.speller, plan };
                let Some(step) = walker.next(from, &mut self.rng) else { break false };
                draft.push(from, &step, &self.judge, &mut self.speller, &mut self.rng);
                if step.token == TokenId::EOF {
                    break true;
                }
                steps.push(step);
            };
            let sound = match walked.then(|| self.settle(&mut draft, plan.most, &mut fuel)) {
                Some(Ok(text)) => return Some(text),
                Some(Err(sound)) => sound,
                None => steps.len().checked_sub(2)?,
            };
            if fuel == 0 && plan.length > 0 {
                // What is sound so far is kept, and brought to an end.
                (fuel, plan.length) = (FUEL + 20 * self.first.least, 0);
            }
            // 0, 1, 0, 3, 0, 1, 0, 7, …: the wrong turn may be any way back.
            let kept = sound.saturating_sub((1 << setbacks.trailing_zeros()) - 1);
            steps.truncate(kept + 1);
            draft.truncate(kept);
        }
        None
    }

    /// Spells the draft until it reads as meant. Fails with the number of tokens that do.
    fn settle(&mut self, draft: &mut Draft, most: u64, fuel: &mut u64) -> Result<String, usize> {
        let (mut reading, mut tries) = (draft.read(&mut self.judge), 0);
        while let Some(wrong) = reading.wrong.filter(|_| tries < RESPELLINGS && *fuel > 0) {
            // Parsing a token costs far less than choosing one.
            *fuel = fuel.saturating_sub(1 + reading.text.len() as u64 / 32);
            let undo = draft.respell(wrong, &mut self.speller, &mut self.rng);
            let new = draft.read(&mut self.judge);
            if new.wrong.is_none_or(|later| later > wrong) {
                (reading, tries) = (new, 0);
            } else {
                draft.restore(undo);
                tries += 1;
            }
        }
        // Other tokens than those meant will do, as where two runs of text have become one.
        match reading.tokens {
            Some(count) if count as u64 <= most => Ok(reading.text),
            _ => Err(reading.wrong.unwrap_or(0)),
        }
    }
}
