//! Builds scanners from lexicons, and runs them with the plainest interpreter.

mod faults;
mod matching;
mod random;

use xebnf::image::{ModeAction, ScanStateId, Scanner, TokenId, TokenInfo, TokenRole};

use crate::ast::{Context, Form, Pattern, Word};
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::grammar::lexicon::{Entry, Fragment, Lexicon, Mode};

/// As if `text` stood between slashes at the start of a file.
fn written(text: &str) -> Word {
    Word { text: text.to_owned(), span: Span { end: text.len() as u32 + 2, ..Span::default() } }
}

fn pattern(form: Form) -> Pattern {
    Pattern { form, context: None, span: Span::default() }
}

fn regex(text: &str) -> Pattern {
    pattern(Form::Regex(written(text)))
}

fn literal(text: &str) -> Pattern {
    Pattern::literal(text, Span::default())
}

fn named(name: &str) -> Pattern {
    pattern(Form::Named(written(name)))
}

fn between(opener: &str, closer: &str) -> Pattern {
    pattern(Form::Between { opener: written(opener), closer: written(closer) })
}

fn fenced(opener: &str, closer: &str, fence: &str) -> Pattern {
    pattern(Form::Fenced {
        opener: written(opener),
        closer: written(closer),
        fence: written(fence),
    })
}

fn with_context(pattern: Pattern, negated: bool, context: &str) -> Pattern {
    Pattern { context: Some(Context { regex: written(context), negated }), ..pattern }
}

/// One mode, in which the nth pattern is token n, called `Tn`.
struct Setup {
    lexicon: Lexicon,
    soft: Vec<usize>,
}

fn setup(patterns: impl IntoIterator<Item = Pattern>) -> Setup {
    let entries = patterns.into_iter().enumerate().map(|(index, pattern)| Entry {
        token: TokenId::new(index),
        pattern,
        action: ModeAction::Stay,
    });
    let modes = vec![Mode { name: "main".to_owned(), entries: entries.collect() }];
    Setup { lexicon: Lexicon { modes, ..Lexicon::default() }, soft: Vec::new() }
}

impl Setup {
    fn fragment(mut self, name: &str, text: &str) -> Self {
        self.lexicon.fragments.push(Fragment { name: written(name), pattern: regex(text) });
        self
    }

    fn build(&self) -> (Option<Scanner>, Vec<Fault>) {
        let tokens: Vec<_> = (0..=self.lexicon.modes[0].entries.len())
            .map(|index| TokenInfo {
                name: format!("T{index}"),
                literal: None,
                display: None,
                role: TokenRole::Scanned,
                soft: self.soft.contains(&index),
            })
            .collect();
        let mut faults = Vec::new();
        let scanner = super::build_for(
            &Vec::from_iter(&tokens),
            &self.lexicon,
            &Default::default(),
            &mut faults,
        );
        (scanner, faults)
    }

    fn scanner(&self) -> Scanner {
        let (scanner, faults) = self.build();
        scanner.unwrap_or_else(|| panic!("{faults:?}"))
    }
}

/// The states that `text` leads through, each with the number of bytes read.
fn walk(scanner: &Scanner, start: ScanStateId, text: &str) -> Vec<(usize, ScanStateId)> {
    let mut bytes = text.bytes();
    let states = std::iter::successors(Some(start), |state| {
        let byte = bytes.next()?;
        let edges = &scanner.states[state.index()].edges;
        edges.iter().find(|edge| (edge.first..=edge.last).contains(&byte)).map(|edge| edge.target)
    });
    states.enumerate().collect()
}

/// The winning token at offset `at`, and its text. Of a delimited token, that is the opener.
fn scan_at<'t>(scanner: &Scanner, text: &'t str, at: usize) -> Option<(usize, &'t str)> {
    let ends_line =
        |offset: usize| matches!(text.as_bytes().get(offset), None | Some(b'\r' | b'\n'));
    let accepts = |state: ScanStateId| &scanner.states[state.index()].accepts;
    let mode = &scanner.modes[0];
    let start = if at == 0 || ends_line(at - 1) { mode.line_start } else { mode.start };
    let mut matches = Vec::new();
    for (length, state) in walk(scanner, start, &text[at..]) {
        for id in accepts(state) {
            let (pattern, end) = (&scanner.patterns[id.index()], at + length);
            let extra = pattern.context.map_or(Some(0), |context| {
                let mut ends = walk(scanner, context.start, &text[end..]).into_iter();
                let found = ends.find(|&(more, state)| {
                    !accepts(state).is_empty() && (!context.line_end || ends_line(end + more))
                });
                if context.negated { found.is_none().then_some(0) } else { found.map(|f| f.0) }
            });
            if let Some(extra) = extra.filter(|_| !pattern.line_end || ends_line(end)) {
                matches.push((length + extra, std::cmp::Reverse(id), end));
            }
        }
    }
    let (_, id, end) = matches.into_iter().max()?;
    Some((scanner.patterns[id.0.index()].token.index(), &text[at..end]))
}

fn scan<'t>(scanner: &Scanner, text: &'t str) -> Option<(usize, &'t str)> {
    scan_at(scanner, text, 0)
}
