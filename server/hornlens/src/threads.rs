//! Threads with stacks deep enough for the deepest term that the reader accepts.

use anyhow::{Context, Result, anyhow};

/// Address space only: a page is used when it is first touched.
const STACK_BYTES: usize = if cfg!(target_pointer_width = "64") { 1 << 30 } else { 1 << 28 };

pub(crate) fn deep_stack() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}

pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = deep_stack().spawn_scoped(scope, work).context("cannot start a thread")?;
        thread.join().map_err(|_| anyhow!("internal error; please report it with the input"))?
    })
}

/// A pool with one thread for each core, and at least `fewest`. `RAYON_NUM_THREADS` overrides the number of cores.
pub(crate) fn pool(fewest: usize) -> Result<rayon::ThreadPool> {
    let configured = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let cores = configured.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let builder = rayon::ThreadPoolBuilder::new().num_threads(cores.max(fewest)).stack_size(STACK_BYTES);
    builder.build().context("cannot start worker threads")
}
