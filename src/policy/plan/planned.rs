//! What a planner returns.

use super::Plan;
use crate::market::Market;
use crate::policy::Guarantee;
use crate::{Budget, Result};

/// A plan with its value, and what is proven of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Planned {
    /// The assortments.
    pub plan: Plan,
    /// Their expected matches, as [`Plan::value`] gives them.
    pub matches: f64,
    /// The standard error of the matches: 0 if they are exact.
    pub std_error: f64,
    /// Whether the matches were found without sampling.
    pub is_exact: bool,
    /// The algorithm's guarantee, if its conditions hold on this market.
    pub guarantee: Option<Guarantee>,
}

impl Planned {
    /// Values `plan`.
    pub(crate) fn new(
        market: &Market,
        plan: Plan,
        guarantee: Option<Guarantee>,
        seed: u64,
        budget: &mut Budget,
    ) -> Result<Self> {
        let value = plan.value_with(market, seed, budget)?;
        let (matches, std_error, is_exact) = (value.matches, value.std_error, value.is_exact);
        Ok(Self { plan, matches, std_error, is_exact, guarantee })
    }
}

/// The best of `draws` plans from `next`, with no guarantee yet.
pub(crate) fn best_draw(
    market: &Market,
    draws: usize,
    mut next: impl FnMut(&mut Budget) -> Result<Plan>,
    seed: u64,
    budget: &mut Budget,
) -> Result<Planned> {
    let mut best = Planned::new(market, next(budget)?, None, seed, budget)?;
    for _ in 1..draws {
        let other = Planned::new(market, next(budget)?, None, seed, budget)?;
        if other.matches > best.matches {
            best = other;
        }
    }
    if best.is_exact || draws == 1 {
        return Ok(best);
    }
    // The highest of several sampled values is too high, so the winner gets a fresh sample.
    Planned::new(market, best.plan, None, !seed, budget)
}
