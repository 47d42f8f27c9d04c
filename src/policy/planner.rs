//! The one entry point of every static policy.

use super::scenario::{Order, Scenario};
use super::{Guarantee, Plan, Policy, Ranking, continuous_greedy, static_greedy};
use super::{fully_static, fully_static_rounding, lp_sampling};
use crate::market::Market;
use crate::random::{PLAN_STREAM, Random};
use crate::{Budget, Error, Result, Side};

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

    pub(crate) fn of(scenario: &Scenario) -> Self {
        Self {
            first: scenario.first,
            seed: scenario.seed,
            order: scenario.order,
            ..Self::default()
        }
    }

    pub(super) fn draws_or(&self, default: u32) -> Result<usize> {
        let draws = if self.draws == 0 { default } else { self.draws } as usize;
        crate::limits::check("draws", draws, Self::MAX_DRAWS as usize)?;
        Ok(draws)
    }
}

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
pub(super) fn best_draw(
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

/// The plan that a static policy makes for `market`. A baseline's ties are drawn once.
///
/// # Errors
/// The policy's [`class`](Policy::class) must be static, and the budget must last. Each
/// [`Policy`] states any further conditions.
pub fn plan(
    market: &Market,
    policy: Policy,
    options: &PlanOptions,
    budget: &mut Budget,
) -> Result<Planned> {
    if let Some(ranking) = Ranking::of(market, policy, options.first, budget)? {
        let plan =
            ranking.plan(market, options.first, &mut Random::new(options.seed, PLAN_STREAM))?;
        return Planned::new(market, plan, None, options.seed, budget);
    }
    match policy {
        Policy::StaticGreedy => static_greedy::plan(market, options, budget),
        Policy::ContinuousGreedy => continuous_greedy::plan(market, options, budget),
        Policy::LpSampling => lp_sampling::plan(market, options, budget),
        Policy::FullyStaticRounding => fully_static_rounding::plan(market, options, budget),
        Policy::FullyStatic => fully_static::plan(market, options, budget),
        _ => Err(Error::invalid(format!("{policy} has no plan: it reacts to choices"))),
    }
}
