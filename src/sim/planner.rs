//! The one entry point of every static policy. It is here because `static-greedy` simulates.

use super::static_greedy;
use crate::market::Market;
use crate::policy::baseline::Ranking;
use crate::policy::plan::{continuous_greedy, fully_static, fully_static_rounding, lp_sampling};
use crate::policy::{PlanOptions, Planned, Policy};
use crate::random::{PLAN_STREAM, Random};
use crate::{Budget, Error, Result};

/// The plan that a static policy makes for `market`. A baseline's ties are drawn once.
///
/// A plan is for the most matches, whatever their values.
///
/// # Errors
/// The policy's [`class`](Policy::class) must be static, the market turn-based, and the budget must
/// last. Each [`Policy`] states any further conditions.
pub fn plan(
    market: &Market,
    policy: Policy,
    options: &PlanOptions,
    budget: &mut Budget,
) -> Result<Planned> {
    market.require_turn_based(format_args!("the plan of {policy}"))?;
    if let Some(ranking) = Ranking::of(market, policy, options.first, false, budget)? {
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
