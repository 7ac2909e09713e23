//! What a feature of the notation costs: the same records, parsed with it and without.

use std::num::NonZeroU32;

use anyhow::{Result, ensure};
use peers::Work;

use crate::input::Input;
use crate::table::{Table, figure};
use crate::{Ours, generate, timing};

/// A grammar of `grammars/records/`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Feature {
    /// Four fields in a loop.
    Plain,
    /// The fields are members of `&`.
    AnyOrder,
    /// The keywords are soft, and one name in ten is one of them.
    Soft,
    /// The fields have a mode of their own.
    Modes,
    /// Indentation and line breaks stand for braces and semicolons.
    Layout,
}

const ROWS: [(Feature, &str); 4] = [
    (Feature::AnyOrder, "four fields in any order"),
    (Feature::Soft, "soft keywords"),
    (Feature::Modes, "a mode for the fields"),
    (Feature::Layout, "layout"),
];

pub(crate) fn run(ours: &dyn Ours, rounds: NonZeroU32) -> Result<()> {
    let title = "Records, the speed with a feature ÷ that of a plain grammar";
    let mut table = Table::new(title, ["ll", "lr"]);
    let side = |feature| -> Result<_> {
        let (parsers, text) = (ours.records(feature)?, generate::records(feature));
        let accepts = parsers.iter().all(|parser| parser.run(&text, Work::Parse).is_some());
        ensure!(accepts, "the records of {feature:?} are rejected");
        Ok((parsers, Input::generated("records", text)))
    };
    let plain = side(Feature::Plain)?;
    for (feature, name) in ROWS {
        let sides = [&plain, &side(feature)?];
        let ratio = |engine: usize| {
            let jobs = sides.map(|(all, input)| timing::pass(&all[engine], input, Work::Parse));
            let seconds = timing::seconds(&jobs, rounds);
            figure(seconds[0] / seconds[1])
        };
        table.row(name, [0, 1].map(ratio));
    }
    println!("{table}");
    Ok(())
}
