//! Each image's size, and the time to load it beside the time to parse.

use anyhow::Result;
use peers::Work;

use crate::options::{Options, Suite};
use crate::race::Race;
use crate::table::{Table, figure};
use crate::timing::{self, Job, geometric_mean};
use crate::{Language, Ours};

pub(crate) fn run(ours: &dyn Ours, options: &Options) -> Result<()> {
    let mut table = Table::new("Images", ["KiB", "µs to load", "as long as parsing (KB)"]);
    for language in Language::GENERATED {
        let race = Race::new(Suite::Image, language, ours, options)?.checked()?;
        for (name, image) in ours.images(language) {
            let Some(parser) = race.ours.iter().find(|parser| parser.name == name) else {
                continue;
            };
            let text = language.least_text();
            ours.load(image, text)?;
            let mut jobs: Vec<Job<'_>> = vec![Box::new(|| _ = ours.load(image, text))];
            jobs.extend(race.inputs.iter().map(|input| timing::pass(parser, input, Work::Parse)));
            let seconds = timing::seconds(&jobs, options.rounds);
            let passes = race.inputs.iter().zip(&seconds[1..]);
            let speeds: Vec<f64> =
                passes.map(|(input, time)| input.bytes() as f64 / time).collect();
            let (size, load) = (image.len() as f64 / 1024.0, seconds[0]);
            let cells = [size, load * 1e6, load * geometric_mean(&speeds) / 1e3];
            table.row(&format!("{}, {name}", language.name()), cells.map(figure));
        }
    }
    println!("{table}");
    Ok(())
}
