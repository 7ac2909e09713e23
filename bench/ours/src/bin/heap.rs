//! Runs the benchmark's measurements of memory, on an allocator that counts and is slower for it.

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn main() -> anyhow::Result<()> {
    let meter: harness::Meter = |work| {
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        work();
        HEAP.peak_usage() - before
    };
    harness::weigh(&ours::Xebnf, meter, || HEAP.current_usage())
}
