//! Clocks, peak memory and order statistics.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Usage {
    pub(crate) time: Duration,
    pub(crate) processor_time: Duration,
    peak_bytes: u64,
}

impl Usage {
    pub(crate) fn megabytes(&self) -> f64 {
        self.peak_bytes as f64 / 1e6
    }
}

/// Runs a command that must end with status 0 or 1.
pub(crate) fn usage(command: &mut Command) -> Usage {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("the command starts");
    let ended = child.wait4().expect("the command ends");
    assert!(matches!(ended.status.code(), Some(0 | 1)), "{command:?}: {}", ended.status);
    let processor_time = ended.rusage.utime + ended.rusage.stime;
    Usage { time: start.elapsed(), processor_time, peak_bytes: ended.rusage.maxrss }
}

pub(crate) fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

pub(crate) fn percentile<T: Ord>(percent: usize, samples: impl IntoIterator<Item = T>) -> T {
    let mut sorted: Vec<T> = samples.into_iter().collect();
    sorted.sort();
    sorted.swap_remove(sorted.len() * percent / 100)
}

pub(crate) fn median<T: Ord>(runs: usize, run: impl FnMut() -> T) -> T {
    percentile(50, std::iter::repeat_with(run).take(runs))
}

/// Taking turns lets a change in the machine's load fall on both sides.
pub(crate) fn medians_in_turns<T: Ord>(turns: usize, one: impl Fn() -> T, other: impl Fn() -> T) -> (T, T) {
    let (ones, others): (Vec<T>, Vec<T>) = (0..turns).map(|_| (one(), other())).unzip();
    (percentile(50, ones), percentile(50, others))
}
