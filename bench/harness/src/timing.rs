//! Times jobs against each other on a machine that may be busy.
//!
//! Jobs take turns in one process, and are compared within each round, so a slow spell falls on all
//! alike. Each job's own best time would not do: where quiet moments are rare, only some jobs meet one.

use std::num::NonZeroU32;
use std::time::Duration;

use peers::{Contender, Work};

use crate::input::Input;

/// A job quicker than this is repeated within a sample, so that reading the clock costs nothing beside it.
const LEAST_SAMPLE: Duration = Duration::from_micros(200);

/// A turn's first sample refills the caches, and pays for what the allocator put off during the turn before.
const SAMPLES_A_TURN: u32 = 2;

pub(crate) type Job<'a> = Box<dyn Fn() + 'a>;

/// Keeps freed memory in the process. glibc hands it back to the system or not by the sizes that it
/// has seen, so the contender with the largest tree would alone pay for page faults in each round.
pub(crate) fn settle_allocator() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

/// The job of doing `work` on each of an input's texts.
pub(crate) fn pass<'a>(contender: &'a Contender, input: &'a Input, work: Work) -> Job<'a> {
    Box::new(move || input.contents().for_each(|text| _ = contender.run(text, work)))
}

/// Each job's time in seconds: its median share of a round, at the pace of the quickest round.
pub(crate) fn seconds(jobs: &[Job<'_>], rounds: NonZeroU32) -> Vec<f64> {
    let repeats: Vec<u32> = jobs.iter().map(repeats).collect();
    let turn = |(job, &repeats)| {
        let best = (0..SAMPLES_A_TURN).map(|_| sample(job, repeats)).min().unwrap_or_default();
        best.as_secs_f64() / f64::from(repeats)
    };
    let round = |_| jobs.iter().zip(&repeats).map(turn).collect();
    typical(&(0..rounds.get()).map(round).collect::<Vec<_>>())
}

fn typical(rounds: &[Vec<f64>]) -> Vec<f64> {
    let paces: Vec<f64> = rounds.iter().map(|round| geometric_mean(round)).collect();
    let quickest = paces.iter().copied().fold(f64::INFINITY, f64::min);
    let of_job = |job: usize| {
        let mut shares: Vec<_> =
            rounds.iter().zip(&paces).map(|(it, pace)| it[job] / pace).collect();
        shares.sort_by(f64::total_cmp);
        shares[shares.len() / 2] * quickest
    };
    (0..rounds[0].len()).map(of_job).collect()
}

fn repeats(job: &Job<'_>) -> u32 {
    job();
    let mut repeats = 1;
    while sample(job, repeats) < LEAST_SAMPLE {
        repeats *= 2;
    }
    repeats
}

fn sample(job: &Job<'_>, repeats: u32) -> Duration {
    once(&mut || (0..repeats).for_each(|_| job()))
}

/// The time for work that cannot be repeated.
pub(crate) fn once(work: &mut dyn FnMut()) -> Duration {
    let start = clock();
    work();
    clock() - start
}

/// The thread's own time. By the wall clock, a slow job would seldom get a sample without a pause.
#[cfg(unix)]
fn clock() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(unix))]
fn clock() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}

pub(crate) fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_lucky_turn_changes_no_ratio() {
        let times = super::typical(&[vec![2.0, 8.0], vec![0.5, 8.0], vec![4.0, 16.0]]);
        assert!((times[0] - 1.0).abs() < 1e-9 && (times[1] - 4.0).abs() < 1e-9, "{times:?}");
    }

    #[test]
    fn the_mean_is_geometric() {
        assert!((super::geometric_mean(&[1.0, 4.0, 16.0]) - 4.0).abs() < 1e-12);
    }
}
