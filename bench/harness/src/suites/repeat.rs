//! `--run`: one contender on one input and nothing else, for a profiler.

use std::num::NonZeroU32;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use peers::{Contender, Work};

use crate::input::{self, Input};
use crate::options::{Options, Suite};
use crate::race::Race;
use crate::table::figure;
use crate::{Language, Ours};

/// Has callgrind count [`repeat_parses`] alone.
pub(crate) const CALLGRIND_FILTER: &str = "--toggle-collect=*repeat_parses*";

/// Takes the first input of the first chosen suite that has this contender, and that reads the files if there are any.
pub(crate) fn run(name: &str, ours: &dyn Ours, options: &Options) -> Result<()> {
    let mut names = Vec::new();
    for suite in options.suites() {
        for &language in Race::languages(suite) {
            if !reads_the_files(suite, language, options)? {
                continue;
            }
            let race = Race::new(suite, language, ours, options)?;
            if let Some(contender) = race.contenders().find(|contender| contender.name == name) {
                return run_in(&race, contender, options);
            }
            names.extend(race.contenders().map(|contender| contender.name));
        }
    }
    ensure!(!names.is_empty(), "none of the chosen suites runs contenders on this input");
    names.sort_unstable();
    names.dedup();
    bail!("`{name}` can't run here; the contenders are {}", names.join(", "))
}

fn reads_the_files(suite: Suite, language: Language, options: &Options) -> Result<bool> {
    let files = &options.files;
    Ok(files.is_empty() || (suite != Suite::Small && !input::find(files, language)?.is_empty()))
}

fn run_in(race: &Race, contender: &Contender, options: &Options) -> Result<()> {
    let input = race.inputs.first().context("this suite needs files")?;
    if race.peers[1..].iter().any(|peer| peer.name == contender.name) {
        // The first peer stops at nesting that would overflow this one's stack.
        parse_all(&race.peers[0], input, Work::Parse)?;
    }
    let work = if options.walk { Work::Walk } else { Work::Parse };
    let start = Instant::now();
    repeat_parses(contender, input, work, options.times)?;
    let seconds = start.elapsed().as_secs_f64();
    let speed = figure(input.bytes() as f64 * f64::from(options.times.get()) / 1e6 / seconds);
    let (name, times, bytes) = (contender.name, options.times, input.bytes());
    println!("{name}: {times} × {bytes} bytes of {} at {speed} MB/s", input.name);
    Ok(())
}

#[inline(never)]
fn repeat_parses(
    contender: &Contender,
    input: &Input,
    work: Work,
    times: NonZeroU32,
) -> Result<()> {
    (0..times.get()).try_for_each(|_| parse_all(contender, input, work))
}

fn parse_all(contender: &Contender, input: &Input, work: Work) -> Result<()> {
    for text in &input.texts {
        let accepted = contender.run(&text.content, work).is_some();
        ensure!(accepted, "{} rejects {}", contender.name, text.origin);
    }
    Ok(())
}
