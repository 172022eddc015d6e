//! Threads with stacks deep enough for the deepest term that the reader accepts.

use anyhow::{Context, Result, anyhow};

/// Address space only: a page is used when it is first touched.
const STACK_BYTES: u64 = if cfg!(target_pointer_width = "64") { 1 << 30 } else { 1 << 27 };

/// Under `ulimit -v` or `-d` the stacks count in full, so together they take no more than a third of the limit, and
/// leave a part of what the allocator has not yet reserved.
fn stack_bytes(threads: usize) -> usize {
    #[cfg(unix)]
    let cap = [rustix::process::Resource::As, rustix::process::Resource::Data]
        .into_iter()
        .filter_map(|resource| rustix::process::getrlimit(resource).current)
        .min();
    #[cfg(not(unix))]
    let cap: Option<u64> = None;
    let share = |cap: u64| (cap / 6).min(cap.saturating_sub(reserved_bytes().unwrap_or(0)) / 2);
    cap.map_or(STACK_BYTES, |cap| (share(cap) / threads as u64).clamp(1 << 20, STACK_BYTES)) as usize
}

/// Only Linux tells.
fn reserved_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmSize:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10)
}

pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(stack_bytes(1));
        let thread = builder.spawn_scoped(scope, work).context("cannot start a thread")?;
        thread.join().map_err(|_| anyhow!("internal error; please report it with the input"))?
    })
}

/// A pool with one thread for each core, and at least `fewest`. `RAYON_NUM_THREADS` overrides the number of cores.
pub(crate) fn pool(fewest: usize) -> Result<rayon::ThreadPool> {
    let configured = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let threads = configured.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)).max(fewest);
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack_bytes(threads));
    builder.build().map_err(|fault| anyhow!("cannot start worker threads: {fault}"))
}
