//! The off-side rule: makes `NEWLINE`, `INDENT` and `DEDENT`, which have no text.

use super::Flaw;
use crate::base::{BOM, Span, is_line_break};
use crate::base::{StackId, Stacks};
use crate::image::{Layout, TokenId};
use crate::program::Bracket;

/// Where the off-side rule stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Lines {
    levels: StackId,
    brackets: u32,
    line: Line,
    /// The indentation of the line that the cursor is in, while that is [`Line::Fresh`].
    width: Width,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Line {
    /// Its indentation is still to be compared.
    #[default]
    Fresh,
    /// It is compared, and has no token yet.
    Settled,
    /// It has a token, so a line break ends it.
    Open,
    /// Recovery dropped its `NEWLINE`, so it goes on at the next token.
    Joined,
}

/// An indentation, with tabs to multiples of 8 and of 1. The two must agree on what is deeper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Width(u32, u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Level {
    width: Width,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Origin {
    #[default]
    Taken,
    /// The parser does not know of it, so it ends without a `DEDENT`.
    Dropped,
    /// The text does not show it. A line as deep as the last becomes its only one.
    Inserted,
    /// It was inserted, and has had its line.
    Spent,
}

/// The stacks of indentations that cursors name.
#[derive(Clone, Default)]
pub(crate) struct Indentations(Stacks<Level>);

impl Indentations {
    /// How many there have been.
    pub fn count(&self) -> usize {
        self.0.count()
    }
}

pub(super) struct Levels<'a> {
    stacks: Stacks<Level>,
    brackets: &'a [Bracket],
}

impl Width {
    #[inline]
    pub fn of(line: &str) -> Self {
        let spaces = line.bytes().take_while(|&byte| byte == b' ').count();
        let plain = Self(spaces as u32, spaces as u32);
        if line.as_bytes().get(spaces).is_none_or(u8::is_ascii_graphic) {
            return plain;
        }
        let blanks =
            line[spaces..].chars().take_while(|&c| c.is_whitespace() && c != '\n' && c != '\r');
        blanks.fold(plain, |Self(wide, narrow), c| match c {
            '\t' => Self((wide | 7).saturating_add(1), narrow + 1),
            '\u{c}' => Self(0, 0),
            _ => Self(wide.saturating_add(1), narrow + 1),
        })
    }
}

impl Lines {
    /// Passes the trivia `text[start..end]`, unless a `NEWLINE` comes before it.
    pub fn pass(&mut self, text: &str, start: usize, end: usize) -> bool {
        match self.next_line(text, start, end) {
            Some(_) if self.is_open() => return false,
            Some(width) => self.begin_line(width),
            None => {}
        }
        true
    }

    /// The indentation of the line that begins in the trivia `text[start..end]`, if one does.
    #[inline]
    pub fn next_line(&self, text: &str, start: usize, end: usize) -> Option<Width> {
        let piece =
            text.get(start..end).filter(|_| self.brackets == 0 && self.line != Line::Joined)?;
        let first = piece.bytes().position(|byte| !is_line_break(byte)).unwrap_or(piece.len());
        // Most pieces are line breaks and then spaces, which the indentation counts anyway.
        if first > 0
            && let width = Width::of(&text[start + first..])
            && width.1 as usize == piece.len() - first
        {
            return Some(width);
        }
        let last_break = piece.bytes().rposition(is_line_break)?;
        // As in Python, a line that is joined in column 0 has the indentation of the next.
        let is_bare = self.line == Line::Fresh && self.width == Width::default();
        let blank = if is_bare { &piece[last_break..] } else { piece };
        blank.chars().all(char::is_whitespace).then(|| Width::of(&text[start + last_break + 1..]))
    }

    /// Whether the line has a token, so that a line break makes a `NEWLINE`.
    pub fn is_open(&self) -> bool {
        self.line == Line::Open
    }

    pub fn begin_line(&mut self, width: Width) {
        (self.line, self.width) = (Line::Fresh, width);
    }

    /// Takes the tokens that surely go on with a line whose last token ends at `end`, and says how
    /// many: those in brackets, and those after at most one space.
    #[inline]
    pub fn rest_of_line(
        &mut self,
        brackets: &[Bracket],
        text: &[u8],
        mut end: u32,
        kinds: &[TokenId],
        spans: &[Span],
    ) -> usize {
        let mut open = self.brackets;
        let mut goes_on = |(&kind, span): (&TokenId, &Span)| {
            let spaces = u32::from(text[end as usize] == b' ');
            let goes_on = (open > 0) | (span.start - end <= spaces);
            if goes_on {
                (open, end) = (brackets[kind.index()].after(open), span.end);
            }
            goes_on
        };
        let count =
            kinds.iter().zip(spans).position(|token| !goes_on(token)).unwrap_or(kinds.len());
        self.brackets = open;
        count
    }

    /// Notes the indentation of the text's first line.
    pub fn begin(&mut self, text: &str) {
        self.width = Width::of(text.strip_prefix(BOM).unwrap_or(text));
    }
}

impl<'a> Levels<'a> {
    pub fn new(brackets: &'a [Bracket]) -> Self {
        Self { stacks: Stacks::default(), brackets }
    }

    pub fn swap_stacks(&mut self, other: &mut Indentations) {
        core::mem::swap(&mut self.stacks, &mut other.0);
    }

    /// The token that is due before the next scanned one, or before the end of the text.
    #[inline]
    pub fn due(&self, layout: &Layout, lines: &mut Lines, at_end: bool) -> Option<(TokenId, Flaw)> {
        if lines.brackets > 0 {
            return None;
        }
        if at_end && lines.line == Line::Open {
            return Some((layout.newline, Flaw::None));
        }
        while at_end || lines.line == Line::Fresh {
            let top = self.stacks.pop(lines.levels);
            let (below, level) = top.unwrap_or_default();
            let outer = self.stacks.pop(below).unwrap_or_default().1.width;
            let Width(wide, narrow) = lines.width;
            let ends = at_end
                || wide <= outer.0 && (wide < level.width.0 || level.origin == Origin::Spent);
            if top.is_some() && ends {
                if level.origin != Origin::Dropped {
                    return Some((layout.dedent, Flaw::None));
                }
                lines.levels = below;
            } else if at_end || lines.width == level.width {
                lines.line = Line::Settled;
                break;
            } else if wide > level.width.0 && narrow > level.width.1 {
                return Some((layout.indent, Flaw::None));
            } else {
                let flaw = if wide < level.width.0 { Flaw::Dedent } else { Flaw::Tabs };
                return Some((TokenId::INVALID, flaw));
            }
        }
        None
    }

    #[inline]
    pub fn take(&mut self, layout: &Layout, lines: &mut Lines, token: TokenId) {
        if token == layout.newline {
            lines.line = Line::Settled;
            if let Some((below, level)) = self.stacks.pop(lines.levels)
                && level.origin == Origin::Inserted
            {
                lines.levels = self.stacks.push(below, Level { origin: Origin::Spent, ..level });
            }
        } else if token == layout.indent {
            self.open(lines, lines.width, Origin::Taken);
        } else if token == layout.dedent {
            lines.levels = self.stacks.pop(lines.levels).unwrap_or_default().0;
        } else {
            lines.line = Line::Open;
            lines.brackets = self.brackets[token.index()].after(lines.brackets);
        }
    }

    /// Passes a token that recovery drops, so that it does not come again.
    pub fn drop(&mut self, layout: &Layout, lines: &mut Lines, token: TokenId, flaw: Flaw) {
        if token == layout.newline {
            lines.line = Line::Joined;
        } else if token == layout.indent {
            self.open(lines, lines.width, Origin::Dropped);
        } else if token == layout.dedent {
            self.take(layout, lines, token);
        } else if matches!(flaw, Flaw::Dedent | Flaw::Tabs) {
            self.open(lines, lines.width, Origin::Dropped);
        } else if lines.line == Line::Joined {
            lines.line = Line::Open;
        }
    }

    pub fn insert(&mut self, layout: &Layout, lines: &mut Lines, token: TokenId) {
        let top = self.stacks.pop(lines.levels);
        if token == layout.indent {
            self.open(lines, top.unwrap_or_default().1.width, Origin::Inserted);
        } else if token != layout.dedent {
            self.take(layout, lines, token);
        } else if let Some((below, level)) = top {
            lines.levels = self.stacks.push(below, Level { origin: Origin::Dropped, ..level });
        }
    }

    fn open(&mut self, lines: &mut Lines, width: Width, origin: Origin) {
        lines.levels = self.stacks.push(lines.levels, Level { width, origin });
        lines.line = Line::Settled;
    }
}
