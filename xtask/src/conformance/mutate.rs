//! Makes copies of files with one token changed, and compares verdicts on them with a judge's.
//!
//! The same files give the same copies on every run.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::lab::{self, Lab};

/// How many copies a judge sees.
pub const COPIES: usize = 5_000;
/// Of more files than this, the copies are made from an even sample.
const MOST_ORIGINALS: usize = 1_000;
/// So that a block of text does not stand in for a token.
const LONGEST_SPELLING: usize = 40;

/// A copy of a file with one token deleted, replaced or inserted.
pub struct Mutant {
    pub path: PathBuf,
    pub original: PathBuf,
    /// The original's path, the line's number, and the line as changed.
    pub change: String,
}

struct Original<'a> {
    path: &'a Path,
    text: String,
    tokens: Vec<Range<usize>>,
}

/// Writes `count` copies of those of `files` that are UTF-8. A new token's kind is drawn evenly
/// from all kinds that occur, so that rare ones are tried as often as names.
pub fn mutants(lab: &Lab, image: &Path, files: &[PathBuf], count: usize) -> Result<Vec<Mutant>> {
    let mut originals = Vec::new();
    let mut spellings = BTreeMap::<_, BTreeSet<String>>::new();
    for path in files.iter().step_by(files.len().div_ceil(MOST_ORIGINALS).max(1)) {
        let Ok(text) = lab.sh.read_file(path) else { continue };
        let mut tokens = Vec::new();
        for (kind, range) in lab.tokens(image, path)? {
            if range.len() <= LONGEST_SPELLING {
                spellings.entry(kind).or_default().insert(text[range.clone()].to_owned());
            }
            tokens.push(range);
        }
        if !tokens.is_empty() {
            originals.push(Original { path, text, tokens });
        }
    }
    ensure!(!spellings.is_empty(), "there is no token to change");
    let spellings: Vec<Vec<_>> = spellings.values().map(Vec::from_iter).collect();

    let mut rng = Rng::with_seed(1);
    let write = |number| {
        let original = &originals[rng.usize(..originals.len())];
        let kind = &spellings[rng.usize(..spellings.len())];
        let (text, at) = original.changed(kind[rng.usize(..kind.len())], &mut rng);
        let extension = original.path.extension().unwrap_or_default();
        let path = lab.scratch(&format!("mutant-{number:05}")).with_extension(extension);
        lab.sh.write_file(&path, &text)?;
        let line = text[..at].matches('\n').count();
        let shown = text.lines().nth(line).unwrap_or_default().trim();
        Ok(Mutant {
            path,
            original: original.path.into(),
            change: format!("{}:{}: {shown}", original.path.display(), line + 1),
        })
    };
    (0..count).map(write).collect()
}

impl Original<'_> {
    /// The text after one change, and its offset. Indentation stays, and no two tokens run together.
    fn changed(&self, new: &str, rng: &mut Rng) -> (String, usize) {
        let token = self.tokens[rng.usize(..self.tokens.len())].clone();
        let (new, end) = match rng.u8(..3) {
            0 => ("", token.end),
            1 if new != &self.text[token.clone()] => (new, token.end),
            _ => (new, token.start),
        };
        let mut text = self.text[..token.start].to_owned();
        for piece in [new, self.text[end..].trim_start_matches([' ', '\t'])] {
            if text.ends_with(|c: char| !c.is_whitespace()) {
                text.push(' ');
            }
            text.push_str(piece);
        }
        (text, token.start)
    }
}

pub fn paths(mutants: &[Mutant]) -> Vec<PathBuf> {
    mutants.iter().map(|mutant| mutant.path.clone()).collect()
}

/// Fails unless `image` rejects just those `mutants` that have `complaints`. It may accept one
/// whose complaint holds any of `excuses`.
pub fn compare(
    lab: &Lab,
    image: &Path,
    mutants: &[Mutant],
    complaints: &[Option<String>],
    excuses: &[&str],
) -> Result<()> {
    let verdicts = lab.verdicts(image, &paths(mutants))?;
    let (mut excused, mut wrong) = (BTreeMap::<_, usize>::new(), Vec::new());
    for ((mutant, complaint), accepted) in mutants.iter().zip(complaints).zip(verdicts) {
        match (complaint, accepted) {
            (None, true) | (Some(_), false) => {}
            (None, false) => wrong.push(format!("{}\n      only xebnf rejects it", mutant.change)),
            (Some(complaint), true) => match excuses.iter().find(|e| complaint.contains(**e)) {
                Some(excuse) => *excused.entry(excuse).or_default() += 1,
                None => wrong.push(format!("{}\n      {complaint}", mutant.change)),
            },
        }
    }
    let refused = complaints.iter().flatten().count();
    println!("  the judge rejects {refused} of {} copies with one token changed", mutants.len());
    for (excuse, count) in &excused {
        println!("  {count} pass that the grammar leaves to its user: {excuse}");
    }
    let others = mutants.len() - excused.values().sum::<usize>();
    lab::report("other verdicts are the judge's", others, &wrong)
}
