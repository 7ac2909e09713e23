//! A stream's cost grows no faster than a run of characters that start no token.

use anyhow::Result;

use super::lab::{self, Lab, MOST_GROWTH};

/// A language, what comes before the run, and the run's character.
const RUNS: [(&str, &str, &str); 3] =
    [("json", "[", "?"), ("json", "[", "é"), ("python", "x = ", "$")];

pub fn run(lab: &Lab) -> Result<()> {
    lab.require("valgrind", "--version", "valgrind")?;
    let program = lab::build(lab.sh, &["--package", "xebnf", "--example", "stream"])?;
    let (file, mut wrong, mut total) = (lab.scratch("run.txt"), Vec::new(), 0);
    for (language, before, character) in RUNS {
        let image = lab.compile(language)?;
        for size in ["1", "100", "32768"] {
            let cost = |count| -> Result<f64> {
                lab.sh.write_file(&file, format!("{before}{}", character.repeat(count)))?;
                Ok(lab.cost([program.as_os_str(), image.as_ref(), size.as_ref(), file.as_ref()])?
                    [0])
            };
            let growth = cost(1_000_000)? / cost(100_000)?;
            let case = format!("`{character}` in {language}, {size} bytes a read");
            println!("  ten times the run of {case}: {growth:.1} times the instructions");
            wrong.extend((growth > MOST_GROWTH).then_some(case));
            total += 1;
        }
    }
    lab::report("runs are linear", total, &wrong)
}
