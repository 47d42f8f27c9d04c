//! The one entry point of every static policy.

use super::{Guarantee, Plan, Policy};
use crate::market::Market;
use crate::{Budget, Error, Result, Side};

/// How a plan is made. By default customers go first.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The side that chooses first, in a one-sided plan.
    pub first: Side,
    /// The seed of every draw.
    pub seed: u64,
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
    #[allow(dead_code, reason = "the static policies are its callers")]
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

/// The plan that a static policy makes for `market`.
///
/// # Errors
/// The policy's [`class`](Policy::class) must be static, and the budget must last. Each
/// [`Policy`] states any further conditions.
#[allow(unused_variables, clippy::match_single_binding, reason = "each static policy has an arm")]
pub fn plan(
    market: &Market,
    policy: Policy,
    options: &PlanOptions,
    budget: &mut Budget,
) -> Result<Planned> {
    match policy {
        _ => Err(Error::invalid(format!("{policy} has no plan: it reacts to choices"))),
    }
}
