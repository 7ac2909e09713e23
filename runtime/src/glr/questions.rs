//! Notes what a decision looks at, so that it can be [remembered](crate::program::decisions).

use crate::base::platform::prelude::*;
use crate::program::decisions::Question;

/// No more questions are noted than a decision that is worth remembering asks.
const MOST: usize = 64;

/// What has been looked at, each once.
#[derive(Default)]
pub(super) struct Questions {
    asked: Vec<Question>,
    /// No frame has been asked about that has this many above it, or more.
    depth: u32,
}

impl Questions {
    pub fn clear(&mut self) {
        self.asked.clear();
        self.depth = 0;
    }

    #[inline]
    pub fn ask(&mut self, question: Question) {
        if self.asked.len() > MOST {
            return;
        }
        match question {
            Question::Frame(above) if above >= self.depth => self.depth = above.saturating_add(1),
            _ if self.asked.contains(&question) => return,
            _ => {}
        }
        self.asked.push(question);
    }

    /// The questions in order, unless there were too many.
    pub fn all(&self) -> Option<&[Question]> {
        (self.asked.len() <= MOST).then_some(&self.asked)
    }
}
