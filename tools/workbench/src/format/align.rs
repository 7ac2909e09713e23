//! Lines up the columns of neighbouring rules and declarations, and the kinds of one rule.

use super::lines::{BODY, Family, HEAD, Line, SUBJECT, TAIL};
use super::{WIDTH, width};

/// A name that is wider does not push its neighbours to the right.
const WIDEST_NAME: usize = 32;

pub fn columns(lines: &mut [Line]) {
    let mut family = None;
    let neighbours = |next: &Line| {
        let is_same = next.starts.is_none() || next.starts == family;
        family = next.starts.or(family);
        is_same && !next.after_blank
    };
    for run in runs(lines, neighbours) {
        for cell in [HEAD, SUBJECT] {
            let is_aligned = |line: &&mut Line| {
                line.starts.is_some_and(|family| family != Family::Alone)
                    && (1..=WIDEST_NAME).contains(&width(&line.cells[cell]))
            };
            pad(run.iter_mut().filter(is_aligned).collect(), cell);
        }
    }
    for item in lines.chunk_by_mut(|_, next| next.starts.is_none()) {
        let colon = item[0].column(BODY);
        item.iter_mut().filter(|line| line.hangs).for_each(|line| line.indent += colon);
        let tailed: Vec<_> = item.iter_mut().filter(|line| !line.cells[TAIL].is_empty()).collect();
        let tail = tailed.iter().map(|line| width(&line.cells[TAIL])).max().unwrap_or(0);
        pad(tailed.into_iter().filter(|line| line.column(TAIL) + tail <= WIDTH).collect(), BODY);
    }
}

/// Cuts before each line that is not `together` with those above it.
fn runs(mut lines: &mut [Line], mut together: impl FnMut(&Line) -> bool) -> Vec<&mut [Line]> {
    let cuts: Vec<_> = (0..lines.len()).filter(|&at| !together(&lines[at])).collect();
    let mut runs: Vec<_> =
        cuts.into_iter().rev().filter_map(|at| lines.split_off_mut(at..)).collect();
    runs.push(lines);
    runs
}

/// Widens `cell` until what follows it starts in one column.
fn pad(lines: Vec<&mut Line>, cell: usize) {
    let column = lines.iter().map(|line| line.column(cell + 1)).max().unwrap_or(0);
    for line in lines {
        let missing = column - line.column(cell + 1);
        line.cells[cell].push_str(&" ".repeat(missing));
    }
}
