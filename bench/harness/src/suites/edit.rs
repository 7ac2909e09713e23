//! What a keystroke costs in a document, beside tree-sitter's reparse, and what a document holds.
//!
//! The input is always generated. Each figure is the mean over places all through the text, of the
//! median at each place.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use peers::{Editor, Work};

use crate::options::Options;
use crate::table::{Table, figure};
use crate::{Gauge, Language, Ours, generate, timing};

/// Each language, with what stands before a name in its generated text.
const LANGUAGES: [(Language, &str); 4] = [
    (Language::Lua, "  local "),
    (Language::Python, "\ndef "),
    (Language::Json, "\n    \""),
    (Language::Java, "  int "),
];
const SIZES: [(usize, &str); 3] = [(1, "100 KB"), (10, "1 MB"), (100, "10 MB")];
const PIECE: usize = 100_000;
const PLACES: usize = 6;
const EDITS_WEIGHED: usize = 100_000;

/// The seconds for one edit of each sort.
#[derive(Default)]
struct Costs {
    /// One more letter in a name, after another edit at the same place.
    typed: f64,
    /// The same after an edit elsewhere.
    jumped: f64,
    /// A `]` that closes nothing.
    broken: f64,
}

pub(crate) fn speed(ours: &dyn Ours, options: &Options) -> Result<()> {
    let headings = ["xebnf", "tree-sitter", "times as fast", "% of a parse"];
    let mut tables = [
        "One typed character, and the node there with its parent (µs)",
        "The first character after a jump (µs)",
        "One character that leaves an error (µs)",
    ]
    .map(|title| Table::new(title, headings));
    let cases = Vec::from_iter(LANGUAGES.iter().flat_map(|&it| SIZES.map(|size| (it, size))));
    // All of xebnf comes first. tree-sitter frees millions of nodes, and whoever allocates next would
    // pay for the allocator's sorting them.
    let mut own = Vec::new();
    for &((language, anchor), (times, _)) in &cases {
        let (parser, text) =
            (&ours.parsers(language)?[0], generate::repeated(language, PIECE, times));
        let parse = Box::new(|| _ = parser.run(&text, Work::Parse));
        let parse = timing::seconds(&[parse], options.rounds)[0];
        let places = places(&text, anchor, PLACES)?;
        own.push((parse, costs(&mut *ours.editor(language, &text)?, &places, options)?));
    }
    for (((language, anchor), (times, size)), (parse, own)) in cases.into_iter().zip(own) {
        let text = generate::repeated(language, PIECE, times);
        let places = places(&text, anchor, PLACES)?;
        let peer = costs(&mut *language.peer_editor(&text)?, &places, options)?;
        let pairs = [(own.typed, peer.typed), (own.jumped, peer.jumped), (own.broken, peer.broken)];
        for (table, (own, peer)) in tables.iter_mut().zip(pairs) {
            let cells = [own * 1e6, peer * 1e6, peer / own, own / parse * 100.0];
            table.row(&format!("{}, {size}", language.name()), cells.map(figure));
        }
    }
    tables.iter().for_each(|table| println!("{table}"));
    Ok(())
}

/// For each of `count` even parts of a text, the bytes from the first `anchor` after its middle to the
/// second letter of the name there. They are not in order, so that each is far from the one before.
fn places(text: &str, anchor: &str, count: usize) -> Result<Vec<Range<usize>>> {
    let place = |part: usize| {
        let middle = text.len() * (2 * part + 1) / (2 * count);
        let start = text[middle..].find(anchor).map(|at| middle + at).or(text.rfind(anchor));
        start.map(|start| start..start + anchor.len() + 1).context("the text has no name")
    };
    (0..count).map(|turn| place(turn / 2 + turn % 2 * count / 2)).collect()
}

fn costs(editor: &mut dyn Editor, places: &[Range<usize>], options: &Options) -> Result<Costs> {
    let mut costs = Costs::default();
    let (rounds, share) = (options.rounds.get() as usize, 1.0 / places.len() as f64);
    for &Range { start, end } in places {
        costs.jumped += share * timed(editor, end..end, "x");
        let typed = (end..end + rounds).map(|at| timed(editor, at..at, "x"));
        costs.typed += share * median(typed.collect());
        timed(editor, end..end + rounds + 1, "");
        let mut broken = Vec::new();
        for _ in 0..rounds.div_ceil(8) {
            ensure!(!editor.has_error(), "an edit to a name has left an error");
            broken.push(timed(editor, start..start, "]"));
            ensure!(editor.has_error(), "a stray bracket has left no error");
            timed(editor, start..start + 1, "");
        }
        costs.broken += share * median(broken);
    }
    Ok(costs)
}

fn timed(editor: &mut dyn Editor, range: Range<usize>, new: &str) -> f64 {
    let mut seconds = 0.0;
    editor.edit(range, new, &mut |work| seconds = timing::once(work).as_secs_f64());
    seconds
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The edits are bursts of typing and deleting all through the text, of which each begins with an error.
pub(crate) fn memory(ours: &dyn Ours, held: Gauge) -> Result<()> {
    const BURST: usize = 100;
    let headings = ["a tree's bytes per byte", "new document", "after 100,000 edits"];
    let mut table = Table::new(
        "A document's heap as a multiple of a tree's, without the text of 1 MB",
        headings,
    );
    for (language, anchor) in LANGUAGES {
        let text = generate::repeated(language, PIECE, 10);
        let places = places(&text, anchor, EDITS_WEIGHED / BURST)?;
        let freed = |owner: Box<dyn std::any::Any>| {
            let before = held();
            drop(owner);
            (before - held() - text.len()) as f64
        };
        let tree = freed(ours.tree(language, &text)?);
        let (new, mut edited) =
            (freed(ours.editor(language, &text)?), ours.editor(language, &text)?);
        for Range { start, end } in places {
            timed(&mut *edited, start..start, "]");
            timed(&mut *edited, start..start + 1, "");
            let typed = end..end + BURST / 2 - 1;
            typed.clone().for_each(|at| _ = timed(&mut *edited, at..at, "x"));
            typed.rev().for_each(|at| _ = timed(&mut *edited, at..at + 1, ""));
        }
        let cells = [tree / text.len() as f64, new / tree, freed(edited) / tree];
        table.row(language.name(), cells.map(figure));
    }
    println!("{table}");
    Ok(())
}
