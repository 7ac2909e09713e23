//! Draws an error with its source lines.

use core::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Snippet};

use super::{Error, ParseErrors, is_invisible};
use crate::base::Place;
use crate::base::platform::prelude::*;
use xebnf_util::render;

/// How many characters of a line are shown on each side of the place.
const MARGIN: usize = 60;

impl Error {
    /// The error as rustc would draw it, given the file's name and the text that was parsed. Long
    /// lines are cut around the place, and control characters are escaped.
    pub fn draw(&self, file: &str, text: &str, color: bool) -> String {
        self.draw_as(Level::ERROR, file, text, color)
    }

    /// As [`draw`](Self::draw), with the word `warning`.
    #[doc(hidden)]
    pub fn draw_warning(&self, file: &str, text: &str, color: bool) -> String {
        self.draw_as(Level::WARNING, file, text, color)
    }

    fn draw_as(&self, level: Level<'_>, file: &str, text: &str, color: bool) -> String {
        let file: String = file.chars().map(|c| if c.is_control() { '?' } else { c }).collect();
        let title = level.primary_title(self.headline());
        let own = Excerpt::of(text, &self.0.place);
        let opener = self.0.opener.as_ref().map(|place| (place, Excerpt::of(text, place)));
        let path = |place: &Place| render::place(&file, place.line, place.column);
        let mut snippet = own.snippet(AnnotationKind::Primary, None).path(path(&self.0.place));
        let mut earlier = None;
        match &opener {
            Some((_, excerpt)) if excerpt.line == own.line && excerpt.shown == own.shown => {
                snippet = snippet.annotation(
                    AnnotationKind::Context.span(excerpt.marked.clone()).label("opened here"),
                );
            }
            Some((place, excerpt)) => {
                let opened = excerpt.snippet(AnnotationKind::Context, Some("opened here"));
                earlier = Some(opened.path(path(place)));
            }
            None => {}
        }
        let hints = self.notes().iter().map(|note| Level::HELP.message(note.text()));
        render::render(title.element(snippet).elements(earlier).elements(hints), color)
    }
}

impl ParseErrors {
    /// Every error as [`Error::draw`] gives it, with blank lines between.
    pub fn draw(&self, file: &str, text: &str, color: bool) -> String {
        self.errors
            .iter()
            .map(|error| error.draw(file, text, color))
            .collect::<Vec<_>>()
            .join("\n\n")
    }
}

/// The part of one line around a place, fit to print.
struct Excerpt {
    line: usize,
    shown: String,
    marked: Range<usize>,
}

impl Excerpt {
    fn of(text: &str, place: &Place) -> Self {
        let (before, rest) = text.split_at_checked(place.span.start).unwrap_or_default();
        let (inside, after) = rest.split_at_checked(place.span.len()).unwrap_or((rest, ""));
        let in_line = |c: &char| !matches!(c, '\n' | '\r');
        let before = before.strip_prefix('\u{feff}').unwrap_or(before);
        let mut left: Vec<_> = before.chars().rev().take_while(in_line).take(MARGIN + 1).collect();
        cut(&mut left);
        left.reverse();
        let mut middle: Vec<_> = inside.chars().take_while(in_line).take(MARGIN + 1).collect();
        let is_whole = !cut(&mut middle) && inside.chars().nth(middle.len()).is_none();
        let mut right: Vec<_> =
            after.chars().take_while(|c| is_whole && in_line(c)).take(MARGIN + 1).collect();
        cut(&mut right);
        let [left, middle, right] = [left, middle, right].map(|part| {
            let escaped = |c: char| {
                if is_invisible(c) && c != '\t' {
                    c.escape_default().to_string()
                } else {
                    c.to_string()
                }
            };
            part.into_iter().map(escaped).collect::<String>()
        });
        Self {
            line: place.line,
            marked: left.len()..left.len() + middle.len(),
            shown: [left, middle, right].concat(),
        }
    }

    fn snippet(
        &self,
        kind: AnnotationKind,
        label: Option<&'static str>,
    ) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
        Snippet::source(&self.shown)
            .line_start(self.line)
            .fold(false)
            .annotation(kind.span(self.marked.clone()).label(label))
    }
}

/// Marks the far end of a part that is too long, and says whether it was.
fn cut(part: &mut [char]) -> bool {
    part.get_mut(MARGIN).map(|last| *last = '…').is_some()
}
