//! Threads with stacks deep enough for the deepest term that the reader accepts.

use anyhow::{Context, Result, anyhow};

/// Address space only: a page is used when it is first touched.
const STACK_BYTES: u64 = if cfg!(target_pointer_width = "64") { 1 << 30 } else { 1 << 27 };

/// Under `ulimit -v` or `-d` the stacks count in full, so together they take no more than a third.
fn stack_bytes(threads: usize) -> usize {
    #[cfg(unix)]
    let cap = [rustix::process::Resource::As, rustix::process::Resource::Data]
        .into_iter()
        .filter_map(|resource| rustix::process::getrlimit(resource).current)
        .min();
    #[cfg(not(unix))]
    let cap: Option<u64> = None;
    cap.map_or(STACK_BYTES, |cap| STACK_BYTES.min(cap / 6 / threads as u64)) as usize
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
    builder.build().context("cannot start worker threads")
}
