//! Draws a fault as rustc would. This is the only module of the compiler that does.
//!
//! A drawing's size is bounded whatever the grammar: long lines and texts are cut. Nothing from
//! the grammar reaches the terminal as a control character.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};
use xebnf_util::render::{place, render};

use super::{Fault, Severity};
use crate::base::source::{FileId, Source, Sources, Span};

/// The longest line, in bytes, that is shown whole.
const MAX_LINE: usize = 160;
/// The most characters of one line of a message, remark or note.
const MAX_TEXT: usize = 1000;
const MAX_PLACES: usize = 12;
/// Lines further apart are drawn under a heading each.
const NEAR: usize = 1000;

pub(super) fn draw(fault: &Fault, sources: &Sources, color: bool, as_note: bool) -> String {
    let level = match fault.severity {
        _ if as_note => Level::NOTE,
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = level.primary_title(printable(&fault.message)).id(fault.code.name());
    let mut group = Group::with_title(title);
    for run in runs(excerpts(fault, sources)) {
        group = add_run(group, run, sources);
    }
    let help = (!fault.help.is_empty() && !as_note).then_some(("help", &fault.help));
    for (title, text) in fault.notes.iter().map(|(title, text)| (*title, text)).chain(help) {
        group = group.element(Level::NOTE.with_name(title).message(printable(text)));
    }
    render(group, color)
}

/// A line or part of one, and the places in it.
struct Excerpt {
    file: FileId,
    number: usize,
    line: Range<usize>,
    shown: Range<usize>,
    /// Where the first of the places starts.
    anchor: usize,
    marks: Vec<(AnnotationKind, Range<usize>, Option<String>)>,
}

fn excerpts(fault: &Fault, sources: &Sources) -> Vec<Excerpt> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (index, (span, remark)) in fault.places.iter().take(MAX_PLACES).enumerate() {
        let source = sources.get(span.file);
        let start = source.boundary(span.start as usize);
        let holds =
            |e: &Excerpt| e.file == span.file && (e.shown.start..=e.shown.end).contains(&start);
        let at = excerpts.iter().position(holds).unwrap_or_else(|| {
            excerpts.push(Excerpt::around(*span, source));
            excerpts.len() - 1
        });
        let excerpt = &mut excerpts[at];
        let end = source.boundary(span.end as usize).clamp(start, excerpt.shown.end);
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let [start, end] =
            [start, end].map(|at| at - excerpt.shown.start + excerpt.cuts()[0].len());
        let remark = (!remark.is_empty()).then(|| printable(remark));
        excerpt.marks.push((kind, start..end, remark));
    }
    excerpts
}

impl Excerpt {
    fn around(span: Span, source: &Source) -> Self {
        let anchor = source.boundary(span.start as usize);
        let (number, line) = source.line_at(span.start);
        let mut shown = line.clone();
        if line.len() > MAX_LINE {
            shown.start = source.boundary(anchor.saturating_sub(MAX_LINE / 4)).max(line.start);
            shown.end = source.boundary(anchor + MAX_LINE / 2).min(line.end);
        }
        Self { file: span.file, number, line, shown, anchor, marks: Vec::new() }
    }

    /// What stands for the parts of the line before and after the part shown.
    fn cuts(&self) -> [&'static str; 2] {
        [self.shown.start > self.line.start, self.shown.end < self.line.end]
            .map(|cut| if cut { "…" } else { "" })
    }
}

/// Puts lines of one file together, so that they are drawn in their order under the first's heading.
fn runs(excerpts: Vec<Excerpt>) -> Vec<Vec<Excerpt>> {
    let mut runs: Vec<Vec<Excerpt>> = Vec::new();
    for excerpt in excerpts {
        let goes_with = |other: &Excerpt| {
            other.file == excerpt.file && (1..NEAR).contains(&other.number.abs_diff(excerpt.number))
        };
        match runs.iter_mut().find(|run| run.iter().all(goes_with)) {
            Some(run) => run.push(excerpt),
            None => runs.push(vec![excerpt]),
        }
    }
    runs
}

fn add_run<'a>(group: Group<'a>, mut run: Vec<Excerpt>, sources: &Sources) -> Group<'a> {
    let source = sources.get(run[0].file);
    let path = printable(&source.path.display().to_string());
    if source.text.is_empty() {
        return group.element(Origin::path(path));
    }
    let column = source.text[run[0].line.start..run[0].anchor].chars().count() + 1;
    let path = place(&path, run[0].number, column);
    run.sort_by_key(|excerpt| excerpt.number);
    let (first, mut next) = (run[0].number, run[0].number);
    let (mut text, mut marks) = (String::new(), Vec::new());
    for excerpt in run {
        // The renderer shows one line between two others, and folds any more away.
        if excerpt.number == next + 1 {
            let (_, between) = source.line_at(excerpt.line.start as u32 - 1);
            text += if between.len() > MAX_LINE { "…" } else { &source.text[between] };
        }
        text += &"\n".repeat(excerpt.number - next);
        let ([before, after], at) = (excerpt.cuts(), text.len());
        text += &format!("{before}{}{after}\n", &source.text[excerpt.shown]);
        let moved = excerpt.marks.into_iter();
        marks.extend(
            moved.map(|(kind, span, remark)| {
                kind.span(at + span.start..at + span.end).label(remark)
            }),
        );
        next = excerpt.number + 1;
    }
    // The renderer shows C0 controls as pictures, but not C1; `·` is as long as those are.
    let text = text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "·");
    group.element(Snippet::source(text).line_start(first).annotations(marks).path(path))
}

/// `text` with an ellipsis for all that follows the first `most` characters of each line.
pub(super) fn cut_lines(text: &str, most: usize) -> String {
    let cut = |line: &str| match line.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.into(),
    };
    text.split('\n').map(cut).collect::<Vec<_>>().join("\n")
}

fn printable(text: &str) -> String {
    let mut out = String::new();
    for c in cut_lines(text, MAX_TEXT).chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() && c != '\n' || reorders {
            out.extend(c.escape_default())
        } else {
            out.push(c)
        }
    }
    out
}
