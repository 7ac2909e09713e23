//! Recovery stays cheap and linear: Valgrind counts the instructions and the heap's peak on junk of three
//! sizes. The instructions that load the image are subtracted. Its memory is not, since
//! loading has a peak of its own.

use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::lab::{self, Lab, MOST_GROWTH};
use super::recovery;

const MOST_CLEAN_COST: f64 = 1.02;
/// Instructions for any kilobyte, and for each byte of a megabyte.
const MOST_FOR_A_KILOBYTE: f64 = 50e6;
const MOST_FOR_A_BYTE: f64 = 3_000.0;
/// The memory for an error under a deep stack, beside that for the same text without it.
const MOST_MEMORY_IF_DEEP: f64 = 4.0;
const DEPTH: usize = 200_000;
const KILOBYTE: usize = 1_024;
const MEGABYTE: usize = 1_000_000;
const MODES: [&str; 3] = ["repair", "resync", "none"];

/// Each language with a text's start, an item that has an error, an opener and a stray token.
const LANGUAGES: [[&str; 5]; 6] = [
    ["json", "[", r#"{"a" 1, "b": [2]}, "#, "[", ":"],
    ["lua", "x = 1\n", "f(a b, c)\n", "(", "="],
    ["python", "x = 1\n", "if a\n    f(b)\n", "(", "def "],
    ["java", "class A { int x = 1;\n", "int f(a b c) {}\n", "{", "else "],
    ["javascript", "x = 1\n", "f(a b, c)\n", "(", "=>"],
    ["go", "package p\nvar x = ", "f(a b, c) +\n", "(", ":="],
];
const WORDS: [&str; 24] = [
    "a", "1", "\"b\"", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "=", "<", "-", "if",
    "else", "end", "for", "return", "\n", "\n  ", "'",
];

/// Pieces that are costly in one language when they are repeated.
const PIECES: [[&str; 2]; 8] = [
    ["java", "end ="],
    // Every other token is invalid.
    ["java", r"\a"],
    // No token matches anywhere, and recovery drops two bytes at a time.
    ["java", "''"],
    ["javascript", "{"],
    // Each `/` begins a regular expression that never ends.
    ["javascript", "[/"],
    // Each error is in a split, and in Go that has many readings.
    ["javascript", "async=typeof "],
    ["go", "struct a[[["],
    // Each bracket that the completion closes is a split.
    ["javascript", "\n  ({meta="],
];
/// Starts and pieces of Java that are held only to the bound for a kilobyte.
const SHORT_JAVA: [[&str; 2]; 4] = [
    // These two are correct but for their ends, and each piece is a split.
    ["class A { int x = 1;\n", "->\na"],
    ["class A { int x = ", "provides<\n"],
    // This one is a single split, in which a repair looks at several places.
    ["class A { void f() { ", "yield a;;\n"],
    // Each repair is made only in part, and its race has covered the next errors.
    ["class A { int x = ", "transitive\n;a|=\n"],
];

/// Kinds of junk, each of `size` bytes.
fn junk(
    [name, start, item, opener, stray]: [&str; 5],
    size: usize,
) -> Vec<(&'static str, Vec<u8>)> {
    let mut rng = Rng::with_seed(1);
    let fill = |piece: &str, size: usize| piece.repeat(size / piece.len());
    let words =
        String::from_iter((0..size / 2).map(|_| [WORDS[rng.usize(..WORDS.len())], " "].concat()));
    let after_start = |rest: String| start.bytes().chain(rest.bytes()).take(size).collect();
    let mut kinds = vec![
        ("random bytes", std::iter::repeat_with(|| rng.u8(..)).take(size).collect()),
        ("random tokens", after_start(words)),
        ("an error an item", after_start(fill(item, size))),
        ("an error a token", after_start(fill("1 ", size))),
        ("openers, strays", after_start(fill(opener, size / 2) + &fill(stray, size / 2))),
        ("half-typed lines", after_start(fill("f(g([\n", size))),
    ];
    let pieces = PIECES.into_iter().filter(|[language, _]| *language == name);
    kinds.extend(pieces.map(|[_, piece]| (piece, after_start(fill(piece, size)))));
    kinds
}

/// A text with an error under a deep stack, and the same text without the error.
fn deep(language: &str) -> Option<[String; 2]> {
    let (wrong, right) = match language {
        "python" => {
            let unclosed = format!("x = {}1", "(".repeat(DEPTH));
            (unclosed.clone(), unclosed + &")".repeat(DEPTH))
        }
        // Every open construct could end at the error, so the expected set depends on all of them.
        "javascript" => {
            let chain = "a=".repeat(DEPTH) + "a";
            (chain.clone() + " )", chain)
        }
        _ => return None,
    };
    Some([wrong, right])
}

pub fn run(lab: &Lab) -> Result<()> {
    lab.require("valgrind", "--version", "valgrind")?;
    let measurer = recovery::measurer(lab)?;
    clean(lab, &measurer)?;
    let (mut wrong, mut total) = (Vec::new(), 0);
    let mut row = |row: String, holds: bool| {
        println!("    {}", row.replace('\n', "⏎"));
        total += 1;
        wrong.extend((!holds).then_some(row));
    };
    println!(
        "  millions of instructions for 1 KB; instructions a byte for 1 MB; their growth and that of memory from a tenth of it"
    );
    for language @ [name, start, ..] in LANGUAGES {
        let image = lab.compile(name)?;
        for mode in MODES {
            let cost = |text: &[u8]| cost(lab, &measurer, &image, mode, text);
            let base = cost(start.as_bytes())?[0];
            let [tiny, small, large] =
                [KILOBYTE, MEGABYTE / 10, MEGABYTE].map(|size| junk(language, size));
            for (((kind, tiny), (_, small)), (_, large)) in tiny.iter().zip(&small).zip(&large) {
                let (tiny, small, large) = (cost(tiny)?[0] - base, cost(small)?, cost(large)?);
                let (work, memory, per_byte) = (
                    (large[0] - base) / (small[0] - base),
                    large[1] / small[1],
                    (large[0] - base) / MEGABYTE as f64,
                );
                let is_cheap = tiny <= MOST_FOR_A_KILOBYTE && per_byte <= MOST_FOR_A_BYTE;
                let figures =
                    format!("{:5.1}  {per_byte:5.0}  {work:5.1}  {memory:5.1}", tiny / 1e6);
                row(
                    format!("{name:10}  {mode:6}  {kind:16}  {figures}"),
                    is_cheap && work.max(memory) <= MOST_GROWTH,
                );
            }
            for [start, piece] in SHORT_JAVA.into_iter().filter(|_| name == "java") {
                let text = start.bytes().chain(piece.bytes().cycle()).take(KILOBYTE);
                let work = cost(&Vec::from_iter(text))?[0] - base;
                let figure = format!("{name:10}  {mode:6}  {piece:16}  {:5.1}", work / 1e6);
                row(figure, work <= MOST_FOR_A_KILOBYTE);
            }
        }
        if let Some([wrong, right]) = deep(name) {
            let balanced = cost(lab, &measurer, &image, "none", right.as_bytes())?;
            for mode in MODES {
                let ratio = cost(lab, &measurer, &image, mode, wrong.as_bytes())?[1] / balanced[1];
                let claim = format!(
                    "{name:10}  {mode:6}  an error under a deep stack takes {ratio:.1} times the memory of the correct text"
                );
                row(claim, ratio <= MOST_MEMORY_IF_DEEP);
            }
        }
    }
    lab::report("are within their bounds", total, &wrong)
}

/// Being ready to recover must cost nothing where there is no error.
fn clean(lab: &Lab, measurer: &Path) -> Result<()> {
    let (image, text) = (lab.compile("lua")?, "x = f(a, {1, 'b'}) .. c\n".repeat(20_000));
    let [repair, none] =
        ["repair", "none"].map(|mode| cost(lab, measurer, &image, mode, text.as_bytes()));
    let ratio = repair?[0] / none?[0];
    println!("  a clean text takes {ratio:.3} times the instructions with `repair` as with `none`");
    ensure!(ratio <= MOST_CLEAN_COST, "recovery slows a clean text");
    Ok(())
}

/// The instructions and the most bytes on the heap of one parse.
fn cost(lab: &Lab, measurer: &Path, image: &Path, mode: &str, text: &[u8]) -> Result<[f64; 2]> {
    let file = lab.scratch("junk");
    lab.sh.write_file(&file, text)?;
    lab.cost([measurer, image, mode.as_ref(), "1".as_ref(), &file])
}
