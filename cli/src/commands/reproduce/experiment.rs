//! What all the experiments share: how much to compute, and on which threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use requite::Budget;

use crate::parallel;
use crate::progress::Watch;

pub struct Experiment {
    pub is_quick: bool,
    /// The markets of every cell, if the user set them.
    pub markets: Option<usize>,
    /// Larger sizes are left out.
    pub largest: usize,
    pub seed: u64,
    pub threads: Option<NonZeroUsize>,
    pub watch: Watch,
}

impl Experiment {
    /// The markets of a cell that has these defaults. A cell with none stays out.
    pub fn markets(&self, size: usize, full: usize, quick: usize) -> usize {
        let default = if self.is_quick { quick } else { full };
        if size > self.largest || default == 0 { 0 } else { self.markets.unwrap_or(default) }
    }

    /// The seed of one market. Each size and each of the user's seeds has a range of its own.
    pub fn market_seed(&self, size: usize, number: usize) -> u64 {
        self.seed.rotate_left(40) ^ (size as u64) << 24 ^ number as u64
    }

    /// The results of `job(0)` to `job(count - 1)`, spread over the threads.
    pub fn map<T: Send>(
        &self,
        stage: &'static str,
        count: usize,
        job: impl Fn(usize, &mut Budget) -> requite::Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let done = AtomicU64::new(0);
        parallel::map(count, self.threads, |number| {
            self.watch.run(|budget| {
                budget.tick(stage, done.fetch_add(1, Ordering::Relaxed), Some(count as u64))?;
                job(number, budget)
            })
        })
    }
}
