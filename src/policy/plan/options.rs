//! What a caller may ask of a planner.

use crate::{Result, Side};

/// The order in which the first side arrives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// A fresh random order in each run.
    #[default]
    Random,
    /// By rising id. For a market read from a file, that is the order of first mention.
    File,
}

/// How a plan is made. By default customers go first.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The side that chooses first, in a one-sided plan.
    pub first: Side,
    /// The seed of every draw.
    pub seed: u64,
    /// The order in which `static-greedy` serves the first side.
    pub order: Order,
    /// How many plans a randomised policy draws to keep the best, up to [`PlanOptions::MAX_DRAWS`].
    /// The default, 0, stands for 1 in `static-greedy` and for 16 in the others.
    pub draws: u32,
}

impl PlanOptions {
    /// The most draws.
    pub const MAX_DRAWS: u32 = 1000;

    pub(crate) fn draws_or(&self, default: u32) -> Result<usize> {
        let draws = if self.draws == 0 { default } else { self.draws } as usize;
        crate::limits::check("draws", draws, Self::MAX_DRAWS as usize)?;
        Ok(draws)
    }
}
