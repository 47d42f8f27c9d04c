//! The expected matches of a policy, without sampling.

use super::exact::{Search, Tree, baseline, from_both_sides, require_plain};
use super::tuning::{fit_damped, look_ahead, two_way};
use crate::market::Market;
use crate::policy::baseline::Ranking;
use crate::policy::{Forecast, PlanValue, Policy};
use crate::sim::{self, Scenario};
use crate::{Budget, Error, ErrorKind, Result};

/// The expected matches that [`Simulator`](super::Simulator) estimates, computed exactly.
///
/// | policy | how | limit |
/// | --- | --- | --- |
/// | `greedy` | every choice is played on the engine; a random order is the mean over all orders | 5 million states: 7 × 7 in random order, or 8 × 5 by id |
/// | `better-side`, `coin-flip` | the larger of greedy's two values, as with endless sampling; their mean | the same, from both sides |
/// | `look-ahead`, `damped` | as greedy, with the forecast or setting that it derives with this seed | as greedy |
/// | `two-way` | every choice is played on the engine | 12 agents |
/// | another baseline | every way to break its ties | 1 million ways in all; ties of equal MNL weights are free |
/// | another static policy | the value of the plan that it makes with this seed | none |
///
/// The last two also need at most 12 possible requests to each answering agent who is not MNL.
///
/// ```
/// # use requite::{Budget, analysis::{Scenario, exact_matches}, market::MarketBuilder, policy::Policy};
/// let mut builder = MarketBuilder::new();
/// builder.pair(0, 0, 1.0, 3.0)?;
/// let (market, mut budget) = (builder.build()?, Budget::unlimited());
/// assert_eq!(exact_matches(&market, Policy::Greedy, &Scenario::default(), &mut budget)?, 0.375);
/// # Ok::<(), requite::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::TooLarge`] past a limit, [`ErrorKind::Unsupported`] for an ongoing market, for values
/// that count, and for an adaptive policy with offers in flight or turns that it does not choose, or a spent budget.
pub fn exact_matches(
    market: &Market,
    policy: Policy,
    scenario: &Scenario,
    budget: &mut Budget,
) -> Result<f64> {
    scenario.check(market)?;
    require_plain(market, scenario)?;
    if let Some(ranking) = Ranking::of(market, policy, scenario.first, false, budget)? {
        let requests = baseline::requests(market, scenario.first, &ranking, budget)?;
        let value = PlanValue::of_requests(market, scenario.first, &requests, None, budget)?;
        return Ok(value.matches);
    }
    match policy {
        Policy::Learning => Err(super::running::is_needed()),
        Policy::Greedy => Tree::new(market, scenario, None)?.matches(budget),
        Policy::Damped => {
            let mut tree = Tree::new(market, scenario, None)?;
            tree.damped = Some(fit_damped(market, None, scenario, budget)?);
            tree.matches(budget)
        }
        Policy::LookAhead => {
            // A market that is too large is refused before any sampling.
            let no_loads = Forecast::from_past_round(scenario.first.other(), [], 0.0)?;
            Tree::new(market, scenario, Some(&no_loads))?;
            let (forecast, _) = look_ahead(market, scenario, budget)?;
            Tree::new(market, scenario, Some(&forecast))?.matches(budget)
        }
        Policy::TwoWay => {
            Search::new(market, scenario)?;
            Ok(two_way(market, scenario, budget)?.1.matches)
        }
        Policy::BetterSide => from_both_sides(market, scenario, budget).map(|(a, b)| a.max(b)),
        Policy::CoinFlip => from_both_sides(market, scenario, budget).map(|(a, b)| a.midpoint(b)),
        _ => {
            let planned = sim::plan(market, policy, &scenario.plan_options(), budget)?;
            planned.is_exact.then_some(planned.matches).ok_or_else(|| {
                let message = format!(
                    "the plan of {policy} has no exact value: an agent who is not MNL has too many \
                     possible requests"
                );
                Error::new(ErrorKind::TooLarge, message)
            })
        }
    }
}
