//! One flat JSON array, streamed through a listener that reads every token.
//!
//! The stream repeats the items of a generated array, so it needs no disk, and a read costs a copy.

use std::hint::black_box;
use std::io::{self, Read};
use std::time::Instant;

use anyhow::{Result, ensure};
use peers::Work;

use crate::options::Options;
use crate::table::{Table, figure};
use crate::timing::{self, Job, geometric_mean};
use crate::{Feed, Language, Meter, Ours, generate};

const LONG_BYTES: u64 = 5 << 30;

/// `copies` times the same bytes.
struct Repeat<'a> {
    bytes: &'a [u8],
    rest: &'a [u8],
    copies: u64,
}

impl Read for Repeat<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.copies > 0 {
            (self.rest, self.copies) = (self.bytes, self.copies - 1);
        }
        self.rest.read(buffer)
    }
}

/// The items of an array, each with a comma after it.
fn items(array: &str) -> String {
    let array = array.trim();
    format!("{},", &array[1..array.len() - 1])
}

/// Streams an array, checks that the listener heard its end, and gives its size.
fn listen(ours: &dyn Ours, image: &[u8], items: &str, copies: u64) -> Result<u64> {
    let repeat = Repeat { bytes: items.as_bytes(), rest: &[], copies };
    let end = ours.listen(image, Feed::Stream(&mut b"[".chain(repeat).chain(&b"0]"[..])))?;
    ensure!(end == items.len() as u64 * copies + 3, "the listener's last token ends at {end}");
    Ok(end)
}

pub(crate) fn speed(ours: &dyn Ours, options: &Options) -> Result<()> {
    let inputs = generate::inputs(Language::Json);
    let headings = inputs.iter().map(|input| input.name.as_str()).chain(["mean"]);
    let mut table = Table::new("JSON, the speed of a stream ÷ that of a text in memory", headings);
    let parsers = ours.parsers(Language::Json)?;
    for (parser, (name, image)) in parsers.iter().zip(ours.images(Language::Json)) {
        let mut rows = ["the same listener", "a tree and its walk", "a tree alone"]
            .map(|row| (row, Vec::new()));
        for input in &inputs {
            let text: String = input.contents().collect();
            let items = items(&text);
            listen(ours, image, &items, 1)?;
            let jobs: [Job<'_>; 4] = [
                Box::new(|| _ = black_box(listen(ours, image, &items, 1))),
                Box::new(|| _ = black_box(ours.listen(image, Feed::Text(&text)))),
                timing::pass(parser, input, Work::Walk),
                timing::pass(parser, input, Work::Parse),
            ];
            let times = timing::seconds(&jobs, options.rounds);
            rows.iter_mut().zip(&times[1..]).for_each(|(row, time)| row.1.push(time / times[0]));
        }
        for (against, mut ratios) in rows {
            ratios.push(geometric_mean(&ratios));
            table.row(&format!("{name}, {against}"), ratios.into_iter().map(figure));
        }
    }
    println!("{table}");
    Ok(())
}

pub(crate) fn memory(ours: &dyn Ours, meter: Meter) -> Result<()> {
    let items = items(&generate::repeated(Language::Json, 1_000_000, 1));
    let mut table = Table::new("JSON, one array of 5 GiB streamed", ["peak heap (KiB)", "MB/s"]);
    for (name, image) in ours.images(Language::Json) {
        let (start, mut size) = (Instant::now(), Ok(0));
        let peak = meter(&mut || {
            size = listen(ours, image, &items, LONG_BYTES.div_ceil(items.len() as u64))
        });
        let speed = size? as f64 / 1e6 / start.elapsed().as_secs_f64();
        table.row(name, [peak as f64 / 1024.0, speed].map(figure));
    }
    println!("{table}");
    Ok(())
}
