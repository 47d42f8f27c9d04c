//! Fits the two-way policy to a known market.

use super::better_side::{better_side, runs};
use super::trial::{Trial, if_proven};
use crate::analysis::exact::{Search, from_both_sides};
use crate::market::Market;
use crate::policy::{Class, Guarantee, TwoWay};
use crate::random::{PLAN_STREAM, Random, SAMPLING_STREAM};
use crate::sim::{Estimate, Scenario, Simulation, Strategy, Turns};
use crate::{Budget, Result, Side, math};

/// After this many runs, the trial ends once the two policies are so many standard errors apart.
const FEWEST_RUNS: usize = 8;
const CLEAR_LEAD: f64 = 6.0;

/// What [`Policy::TwoWay`](crate::policy::Policy::TwoWay) plays on this market.
///
/// With up to 10 agents, it searches for the best of the few highest priorities in every state. It
/// then keeps the better of itself and greedy from either side: by exact value with up to 12
/// agents, and else by as many runs as the scenario's [`Sampling`](crate::analysis::Sampling) says.
/// [`Turns::OnArrival`] leaves no way to play greedy, and so no guarantee.
///
/// # Errors
/// The scenario and its sampling must be in range, the market turn-based, and the budget must last.
pub fn two_way(
    market: &Market,
    scenario: &Scenario,
    budget: &mut Budget,
) -> Result<(TwoWay, Trial)> {
    let (policy, _, trial) = fit_two_way(market, scenario, budget)?;
    Ok((policy, trial))
}

/// Also gives the side from which greedy does better.
pub(in crate::analysis) fn fit_two_way(
    market: &Market,
    scenario: &Scenario,
    budget: &mut Budget,
) -> Result<(TwoWay, Side, Trial)> {
    scenario.check(market)?;
    scenario.require_state("two-way")?;
    market.require_turn_based("two-way")?;
    let search = Search::new(market, scenario).ok().filter(|_| !scenario.uses_values(market));
    let is_exact = search.is_some();
    let (mut policy, matches, first, greedy_matches) = if let Some(search) = search {
        let (customers, suppliers) = from_both_sides(market, scenario, budget)?;
        let first = if suppliers > customers { Side::Supplier } else { Side::Customer };
        let (policy, matches) = search.run(budget)?;
        (policy, matches, first, customers.max(suppliers))
    } else {
        let sampled = better_side(market, scenario, budget)?;
        let greedy = [sampled.customers, sampled.suppliers][sampled.first.index()];
        let matches = sample(market, scenario, &greedy, budget)?;
        (TwoWay::default(), matches, sampled.first, greedy.matches)
    };

    let has_say = scenario.turns != Turns::OnArrival;
    let kept_greedy = has_say && greedy_matches > matches;
    if kept_greedy {
        let mut random = Random::new(scenario.seed, PLAN_STREAM);
        policy =
            TwoWay::one_way(first, scenario.starting_with(first).arrivals(market, &mut random));
    }
    // The better side is no worse than the coin flip.
    let guarantee = Guarantee::new(0.25, Class::FullyAdaptive);
    let trial = Trial {
        matches: if kept_greedy { greedy_matches } else { matches },
        greedy_matches,
        kept_greedy,
        is_exact,
        guarantee: if_proven(guarantee, market, scenario).filter(|_| has_say),
    };
    Ok((policy, first, trial))
}

/// The simulated matches of serving by priority.
fn sample(
    market: &Market,
    scenario: &Scenario,
    greedy: &Estimate,
    budget: &mut Budget,
) -> Result<f64> {
    let simulation = Simulation::new(market, scenario, Strategy::TwoWay(TwoWay::default()));
    let runs = runs(market, scenario.first, scenario.sampling)?;
    let mut values = Vec::new();
    for number in 0..runs {
        budget.tick("trying two-way", number, Some(runs))?;
        values.push(simulation.run(SAMPLING_STREAM + number)?.aim_less_noise());
        if values.len() >= FEWEST_RUNS && values.len().is_power_of_two() {
            let own: Estimate = values.iter().copied().collect();
            let error = math::hypot(own.std_error, greedy.std_error);
            if (own.matches - greedy.matches).abs() > CLEAR_LEAD * error {
                break;
            }
        }
    }
    Ok(values.into_iter().collect::<Estimate>().matches)
}
