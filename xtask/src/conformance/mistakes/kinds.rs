//! Makes the mistakes that people make.

use std::ops::Range;

use fastrand::Rng;

/// A correct file.
pub struct Source {
    pub text: String,
    /// Each with its kind.
    pub tokens: Vec<(String, Range<usize>)>,
    /// Those that begin a line.
    pub statements: Vec<Range<usize>>,
}

/// Some bytes, and what replaces them.
pub type Change = (Range<usize>, String);

pub struct Kind {
    pub name: &'static str,
    pub make: fn(&Source, &mut Rng) -> Option<Change>,
}

/// These each spoil one token or one line.
pub const SLIPS: &[Kind] = &[
    Kind {
        name: "lost bracket",
        make: |source, rng| source.lose(rng, &["(", ")", "[", "]", "{", "}"]),
    },
    Kind { name: "lost colon", make: |source, rng| source.lose(rng, &[":"]) },
    Kind { name: "lost comma", make: |source, rng| source.lose(rng, &[","]) },
    Kind { name: "lost quote", make: lose_quote },
    Kind { name: "misspelt keyword", make: misspell },
    HALF_TYPED,
    Kind { name: "wrong indent", make: indent },
    Kind { name: "forgotten end", make: forget_end },
];
pub const HALF_TYPED: Kind = Kind { name: "half-typed line", make: half_type };

/// These spoil many lines.
pub const WRECKS: &[Kind] = &[
    Kind { name: "unclosed long string", make: unclose },
    Kind { name: "merge conflict", make: conflict },
];

const LONG_CLOSERS: [&str; 3] = ["\"\"\"", "'''", "]]"];

impl Source {
    pub fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind('\n').map_or(0, |at| at + 1)
    }

    pub fn begins_line(&self, offset: usize) -> bool {
        self.text[self.line_start(offset)..offset].trim().is_empty()
    }

    fn line_end(&self, offset: usize) -> usize {
        self.text[offset..].find('\n').map_or(self.text.len(), |at| offset + at)
    }

    /// A token whose kind and text are `wanted`.
    fn pick(&self, rng: &mut Rng, wanted: impl Fn(&str, &str) -> bool) -> Option<Range<usize>> {
        let all = self.tokens.iter().filter(|(kind, span)| wanted(kind, &self.text[span.clone()]));
        rng.choice(Vec::from_iter(all.map(|token| token.1.clone())))
    }

    fn lose(&self, rng: &mut Rng, texts: &[&str]) -> Option<Change> {
        Some((self.pick(rng, |_, text| texts.contains(&text))?, String::new()))
    }
}

fn long_closer(text: &str) -> Option<&'static str> {
    LONG_CLOSERS.into_iter().find(|closer| text.len() > 6 && text.ends_with(closer))
}

fn lose_quote(source: &Source, rng: &mut Rng) -> Option<Change> {
    let span =
        source.pick(rng, |_, text| text.ends_with(['"', '\'']) && long_closer(text).is_none())?;
    Some((span.end - 1..span.end, String::new()))
}

fn forget_end(source: &Source, rng: &mut Rng) -> Option<Change> {
    Some((source.pick(rng, |kind, _| kind == "\"end\"")?, String::new()))
}

/// Swaps two letters.
fn misspell(source: &Source, rng: &mut Rng) -> Option<Change> {
    let is_word = |text: &str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_lowercase());
    let span = source.pick(rng, |kind, text| kind.starts_with('"') && is_word(text))?;
    let at = rng.usize(span.start..span.end - 1);
    Some((at..at + 2, source.text[at..at + 2].chars().rev().collect()))
}

/// Puts the first tokens of one statement on a line of their own, above another.
fn half_type(source: &Source, rng: &mut Rng) -> Option<Change> {
    let (model, below) =
        (rng.choice(&source.statements)?.start, rng.choice(&source.statements)?.start);
    let (ends, last) = (source.tokens.iter().map(|token| token.1.end), source.line_end(model));
    let end = rng.choice(Vec::from_iter(ends.filter(|&end| model < end && end <= last)))?;
    let indentation = &source.text[source.line_start(below)..below];
    Some((below..below, format!("{}\n{indentation}", &source.text[model..end])))
}

fn indent(source: &Source, rng: &mut Rng) -> Option<Change> {
    let start = rng.choice(&source.statements)?.start;
    let line = source.line_start(start);
    let width = (start - line).checked_add_signed(rng.choice([-4, -2, -1, 1, 2, 4])?)?;
    Some((line..start, " ".repeat(width)))
}

fn unclose(source: &Source, rng: &mut Rng) -> Option<Change> {
    let span = source.pick(rng, |_, text| long_closer(text).is_some())?;
    Some((span.end - long_closer(&source.text[span.clone()])?.len()..span.end, String::new()))
}

fn conflict(source: &Source, rng: &mut Rng) -> Option<Change> {
    let statement = rng.choice(&source.statements)?;
    let lines = source.line_start(statement.start)..source.line_end(statement.end);
    let side = Some(&source.text[lines.clone()]).filter(|side| side.lines().count() <= 5)?;
    Some((lines, format!("<<<<<<< HEAD\n{side}\n=======\n{side}\n>>>>>>> topic")))
}
