//! A highlighting query on Lua, beside tree-sitter's of the same patterns.
//!
//! Parsing and compiling the query are not timed. Before anything is, both must give the same captures.

use std::hint::black_box;
use std::ops::Range;

use anyhow::{Context, Result, bail};
use peers::highlight::{Highlighter, Order, Search, TreeSitter};

use crate::input::{self, Input};
use crate::options::Options;
use crate::table::{Table, figure};
use crate::timing::{self, Job};
use crate::{Language, Ours, generate};

const SIZE: usize = 200_000;

/// About as many bytes as an editor shows.
const SCREEN: usize = 3_000;

/// A text's length, and the searches of xebnf and of tree-sitter on it.
type Pair<'a> = (usize, [Search<'a>; 2]);

/// The part of a text that is searched, given its length.
type Part = fn(usize) -> Range<usize>;

const WHOLE: Part = |length| 0..length;

const WAYS: [(&str, Order, Part); 3] = [
    ("matches", Order::Matches, WHOLE),
    ("captures in order", Order::Text, WHOLE),
    ("one screen", Order::Text, |length| length / 2..length / 2 + SCREEN),
];

pub(crate) fn run(ours: &dyn Ours, options: &Options) -> Result<()> {
    let (ours, theirs) = (ours.highlighter()?, TreeSitter::new()?);
    let both: [&dyn Highlighter; 2] = [&*ours, &theirs];
    let generated =
        |(name, times)| Input::generated(name, generate::repeated(Language::Lua, SIZE, times));
    let mut inputs = Vec::from([("200 KB", 1), ("2 MB", 10)].map(generated));
    inputs.extend(input::find(&options.files, Language::Lua)?);
    let prepared: Vec<_> = inputs.iter().map(|it| prepare(both, it)).collect::<Result<_>>()?;

    let headings = ["xebnf (ms)", "tree-sitter (ms)", "times as fast"];
    let mut speed = Table::new("A highlighting query on Lua", headings);
    let mut growth = Table::new("Ten times the input: a query's time", ["xebnf", "tree-sitter"]);
    for (name, order, part) in WAYS {
        let jobs =
            prepared.iter().flat_map(|pairs| [0, 1].map(|side| job(pairs, side, order, part)));
        let seconds = timing::seconds(&Vec::from_iter(jobs), options.rounds);
        for (input, pair) in inputs.iter().zip(seconds.chunks(2)) {
            let cells = [pair[0] * 1e3, pair[1] * 1e3, pair[1] / pair[0]].map(figure);
            speed.row(&format!("{name}, {}", input.name), cells);
        }
        growth.row(name, [0, 1].map(|side| figure(seconds[2 + side] / seconds[side]) + "×"));
    }
    println!("{speed}\n{growth}");
    Ok(())
}

fn job<'a>(pairs: &'a [Pair<'a>], side: usize, order: Order, part: Part) -> Job<'a> {
    Box::new(move || {
        for (length, searches) in pairs {
            searches[side](order, part(*length), &mut |name, span| _ = black_box((name, span)));
        }
    })
}

/// Leaves out the texts that tree-sitter rejects, or that the two grammars read differently.
fn prepare<'a>(both: [&'a dyn Highlighter; 2], input: &'a Input) -> Result<Vec<Pair<'a>>> {
    let mut pairs = Vec::new();
    for text in &input.texts {
        let searches = both[0].prepare(&text.content).zip(both[1].prepare(&text.content));
        let pair =
            searches.context("a parser rejects it").map(|it| (text.content.len(), it.into()));
        match pair.and_then(agreed) {
            Ok(pair) => pairs.push(pair),
            Err(reason) => eprintln!("left out {}: {reason}", text.origin),
        }
    }
    if pairs.is_empty() {
        bail!("no text of {} is left to measure", input.name);
    }
    Ok(pairs)
}

fn agreed(pair: Pair<'_>) -> Result<Pair<'_>> {
    for order in [Order::Matches, Order::Text] {
        let [ours, theirs] = pair.1.each_ref().map(|search| {
            let mut all = Vec::new();
            search(order, WHOLE(pair.0), &mut |name, it| {
                all.push((it.start, it.end, name.to_owned()))
            });
            all.sort();
            all
        });
        if ours != theirs {
            let first = ours.iter().zip(&theirs).take_while(|(one, other)| one == other).count();
            bail!("xebnf captures {:?}, and tree-sitter {:?}", ours.get(first), theirs.get(first));
        }
    }
    Ok(pair)
}
