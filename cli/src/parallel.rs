//! Spreads numbered jobs over threads.

use std::num::NonZeroUsize;
use std::{panic, thread};

use anyhow::{Context, Result};

/// The results of `job(0)` to `job(count - 1)` in order, whatever the number of threads.
///
/// There is a thread for each core, or `most_threads` if that is fewer.
pub fn map<T: Send>(
    count: usize,
    most_threads: Option<NonZeroUsize>,
    job: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let cores = thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let threads = most_threads.map_or(cores, |most| most.min(cores));
    let share = count.div_ceil(threads.get()).max(1);
    thread::scope(|scope| {
        let mut workers = Vec::new();
        for start in (0..count).step_by(share) {
            let jobs = (start..count.min(start + share)).map(&job);
            let work = move || jobs.collect::<Result<Vec<T>>>();
            let worker = thread::Builder::new().spawn_scoped(scope, work);
            workers.push(worker.context("cannot start a thread")?);
        }
        let mut results = Vec::with_capacity(count);
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?);
        }
        Ok(results)
    })
}
