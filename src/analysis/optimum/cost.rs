//! The work on an optimum: foreseen, and counted.

use crate::{Budget, Result};

/// A step is the look at one candidate in one state: some nanoseconds.
pub(super) const MAX_STEPS: f64 = 5e9;
const STEPS_PER_TICK: u64 = 1 << 19;

/// What one group needs. Floats, as the counts of a large one fit no integer.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub steps: f64,
    /// The numbers that are held at one time.
    pub values: f64,
}

impl Cost {
    pub const UNBOUNDED: Cost = Cost { steps: f64::INFINITY, values: f64::INFINITY };
}

/// Counts steps, and consults the budget every few milliseconds.
pub(super) struct StepCounter<'a, 'b> {
    budget: &'a mut Budget<'b>,
    stage: &'static str,
    total: Option<u64>,
    done: u64,
    next_tick: u64,
}

impl<'a, 'b> StepCounter<'a, 'b> {
    pub fn start(
        budget: &'a mut Budget<'b>,
        stage: &'static str,
        total: Option<u64>,
    ) -> Result<Self> {
        let mut counter = Self { budget, stage, total, done: 0, next_tick: 0 };
        counter.spend(0)?;
        Ok(counter)
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.done += steps as u64;
        if self.done < self.next_tick {
            return Ok(());
        }
        self.next_tick = self.done + STEPS_PER_TICK;
        self.budget.tick(self.stage, self.done.min(self.total.unwrap_or(u64::MAX)), self.total)
    }
}
