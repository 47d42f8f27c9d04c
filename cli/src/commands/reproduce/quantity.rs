//! What the paper's experiments compute on one market.

use requite::analysis::{
    BoundKind, BoundOptions, Order, Sampling, Scenario, better_side, bound, exact_matches, optimum,
};
use requite::market::Market;
use requite::policy::{self, Class, PlanOptions, Policy};
use requite::{Budget, Result, Side};

/// Greedy is valued exactly up to this size.
const LARGEST_EXACT: usize = 5;

/// A larger market needs fewer runs, as chance averages out within each.
const PAIRS_SIMULATED: usize = 60_000;
const FEWEST_RUNS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    FullyStatic,
    OneSidedStatic,
    OneSidedAdaptive,
    FullyAdaptive,
    ConcaveBound,
    AdaptiveBound,
    Rounding,
    Variant,
    StaticGreedy,
    BetterSide,
    CoinFlip,
}

impl Quantity {
    /// The name of its class, bound or policy.
    pub fn name(self) -> &'static str {
        match self {
            Self::FullyStatic => Class::FullyStatic.name(),
            Self::OneSidedStatic => Class::OneSidedStatic.name(),
            Self::OneSidedAdaptive => Class::OneSidedAdaptive.name(),
            Self::FullyAdaptive => Class::FullyAdaptive.name(),
            Self::ConcaveBound => BoundKind::Concave.name(),
            Self::AdaptiveBound => BoundKind::FullyAdaptiveLp.name(),
            Self::Rounding => Policy::FullyStaticRounding.name(),
            Self::Variant => "published-variant",
            Self::StaticGreedy => Policy::StaticGreedy.name(),
            Self::BetterSide => Policy::BetterSide.name(),
            Self::CoinFlip => Policy::CoinFlip.name(),
        }
    }

    /// Its name, and whether that is of an optimum or a bound.
    pub fn label(self) -> String {
        let kind = match self {
            Self::ConcaveBound | Self::AdaptiveBound => " bound",
            Self::FullyStatic | Self::OneSidedStatic => " optimum",
            Self::OneSidedAdaptive | Self::FullyAdaptive => " optimum",
            _ => "",
        };
        format!("{}{kind}", self.name())
    }

    /// Its expected matches. Whatever is one-sided gets the better of the two sides.
    pub fn measure(self, market: &Market, seed: u64, budget: &mut Budget) -> Result<f64> {
        let best = |class, budget: &mut Budget| Ok(optimum(market, class, None, budget)?.matches);
        let above = |kind, budget: &mut Budget| {
            let found = bound(market, kind, None, &BoundOptions::default(), budget)?;
            // A bound that was stopped is valid, but is not the paper's.
            budget.tick(kind.name(), 1, Some(1))?;
            Ok(found.matches)
        };
        let plan = |policy, first, budget: &mut Budget| -> Result<f64> {
            let mut options = PlanOptions::default();
            (options.first, options.seed, options.draws) = (first, seed, 1);
            Ok(policy::plan(market, policy, &options, budget)?.matches)
        };
        match self {
            Self::FullyStatic => best(Class::FullyStatic, budget),
            Self::OneSidedStatic => best(Class::OneSidedStatic, budget),
            Self::OneSidedAdaptive => best(Class::OneSidedAdaptive, budget),
            Self::FullyAdaptive => best(Class::FullyAdaptive, budget),
            Self::ConcaveBound => above(BoundKind::Concave, budget),
            Self::AdaptiveBound => above(BoundKind::FullyAdaptiveLp, budget),
            Self::Rounding => plan(Policy::FullyStaticRounding, Side::Customer, budget),
            Self::Variant => super::variant::matches(market),
            Self::StaticGreedy => {
                let customers = plan(Policy::StaticGreedy, Side::Customer, budget)?;
                Ok(customers.max(plan(Policy::StaticGreedy, Side::Supplier, budget)?))
            }
            Self::BetterSide => greedy(market, seed, budget).map(|[a, b]| a.max(b)),
            Self::CoinFlip => greedy(market, seed, budget).map(|[a, b]| a.midpoint(b)),
        }
    }
}

/// Greedy's matches from each side. The agents are drawn alike, so their ids are a random order.
fn greedy(market: &Market, seed: u64, budget: &mut Budget) -> Result<[f64; 2]> {
    let size = market.count(Side::Customer);
    let mut scenario = Scenario::default();
    (scenario.order, scenario.seed) = (Order::File, seed);
    if size <= LARGEST_EXACT {
        let [customers, suppliers] = Side::BOTH.map(|side| {
            scenario.first = side;
            exact_matches(market, Policy::Greedy, &scenario, budget)
        });
        return Ok([customers?, suppliers?]);
    }
    let runs = (PAIRS_SIMULATED / (size * size)).max(FEWEST_RUNS);
    scenario.sampling = Sampling::Runs(runs as u64);
    let sampled = better_side(market, &scenario, budget)?;
    Ok([sampled.customers.matches, sampled.suppliers.matches])
}
