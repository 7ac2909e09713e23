//! Speed: every contender on every input, and how many times as fast xebnf is.

use std::num::NonZeroU32;

use peers::{Contender, Product, Work};

use crate::chart::{Bar, Panel};
use crate::options::Suite;
use crate::race::Race;
use crate::table::{Table, figure};
use crate::timing::{self, geometric_mean};

/// How many of xebnf's contenders get a column of ratios.
const MOST_COMPARED: usize = 2;

/// The chart has these, and leaves out trees that nobody reads.
const CHARTED: [Suite; 4] = [Suite::Json, Suite::Arithmetic, Suite::Lua, Suite::Python];

/// Prints a table for each kind of work, and gives what the chart shows of them.
pub(crate) fn run(race: &Race, rounds: NonZeroU32) -> Vec<Panel> {
    let works: &[_] = match race.suite {
        Suite::Scan => &[("scanning alone", Product::Tree, Work::Walk)],
        Suite::Small => &[
            ("a small text to values", Product::Values, Work::Parse),
            ("a small text to a tree", Product::Tree, Work::Parse),
        ],
        Suite::Lua => &[
            ("to typed nodes, all read", Product::Values, Work::Walk),
            ("to a tree", Product::Tree, Work::Parse),
            ("to a tree and a walk", Product::Tree, Work::Walk),
        ],
        _ => &[
            ("to values", Product::Values, Work::Parse),
            ("to a tree", Product::Tree, Work::Parse),
            ("to a tree and a walk", Product::Tree, Work::Walk),
        ],
    };
    let mut panels = Vec::new();
    for &(doing, product, work) in works {
        // One that can't walk stays in with its parse alone, which can only favour it.
        let contenders: Vec<_> = race.contenders().filter(|it| it.makes == product).collect();
        let ours = race.ours.iter().filter(|it| it.makes == product).count();
        if ours == 0 {
            continue;
        }
        let compared = ours.min(MOST_COMPARED);
        let speeds = measure(race, &contenders, work, rounds);
        let means: Vec<f64> = speeds.iter().map(|speeds| geometric_mean(speeds)).collect();
        let title = format!("{}, {doing} (MB/s)", race.language.name());

        let inputs = race.inputs.iter().map(|input| input.name.clone());
        let mean = (race.inputs.len() > 1).then(|| "mean".to_owned());
        let ratios = contenders[..compared].iter().map(|ours| format!("{} is", ours.name));
        let mut table = Table::new(&title, inputs.chain(mean).chain(ratios));
        for ((contender, speeds), mean) in contenders.iter().zip(&speeds).zip(&means) {
            let speeds =
                speeds.iter().chain((speeds.len() > 1).then_some(mean)).copied().map(figure);
            let ratios = means[..compared].iter().map(|ours| figure(ours / mean) + "×");
            let note = if work == Work::Walk && !contender.walks { " (no walk)" } else { "" };
            table.row(&format!("{}{note}", contender.name), speeds.chain(ratios));
        }
        println!("{table}");

        let bars = contenders.iter().zip(means).enumerate().map(|(index, (contender, speed))| {
            Bar { name: contender.name, ours: index < ours, speed }
        });
        if CHARTED.contains(&race.suite) && (product == Product::Values || work == Work::Walk) {
            panels.push(Panel { title, bars: bars.collect() });
        }
    }
    panels
}

/// MB/s for each contender, then each input.
fn measure(
    race: &Race,
    contenders: &[&Contender],
    work: Work,
    rounds: NonZeroU32,
) -> Vec<Vec<f64>> {
    let mut speeds = vec![Vec::new(); contenders.len()];
    for input in &race.inputs {
        let jobs: Vec<_> = contenders.iter().map(|each| timing::pass(each, input, work)).collect();
        for (speeds, seconds) in speeds.iter_mut().zip(timing::seconds(&jobs, rounds)) {
            speeds.push(input.bytes() as f64 / 1e6 / seconds);
        }
    }
    speeds
}
