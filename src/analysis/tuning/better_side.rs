//! The paper's Algorithm 2: sample greedy from both sides, and start with the better one.

use crate::market::Market;
use crate::random::SAMPLING_STREAM;
use crate::sim::{Estimate, Sampling, Scenario, Simulation, Strategy};
use crate::{Budget, Error, ErrorKind, Result, Side};

/// The side from which greedy did better in simulation. Where it goes for value, its matches here are
/// their value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BetterSide {
    /// The side to serve first. A tie goes to the customers.
    pub first: Side,
    /// Greedy's simulated matches with customers first.
    pub customers: Estimate,
    /// Greedy's simulated matches with suppliers first.
    pub suppliers: Estimate,
}

/// Plays greedy from each side as often as the scenario's [`Sampling`] says, and picks the better.
///
/// With [`Sampling::Accuracy`], and under the conditions of
/// [`Policy::Greedy`](crate::policy::Policy::Greedy), greedy from that side gets 1/2 − 2ε of the
/// one-sided adaptive optimum of either side, with probability 1 − 2δ.
///
/// # Errors
/// The sampling must be in range and need at most [`Sampling::MAX_RUNS`] runs; the budget must last.
pub fn better_side(
    market: &Market,
    scenario: &Scenario,
    budget: &mut Budget,
) -> Result<BetterSide> {
    let [customers, suppliers] = Side::BOTH.map(|side| runs(market, side, scenario.sampling));
    let counts = [customers?, suppliers?];
    scenario.check(market)?;
    let total = counts.iter().sum();
    let mut sample = |side: Side, done: u64| -> Result<Estimate> {
        let simulation = Simulation::new(market, &scenario.starting_with(side), Strategy::Greedy);
        let play = |number| {
            budget.tick("sampling both sides", number, Some(total))?;
            // Streams of their own keep these runs independent of those that measure the policy.
            Ok(simulation.run(SAMPLING_STREAM + number)?.aim())
        };
        (done..done + counts[side.index()]).map(play).collect()
    };
    let (customers, suppliers) = (sample(Side::Customer, 0)?, sample(Side::Supplier, counts[0])?);
    let first = if suppliers.matches > customers.matches { Side::Supplier } else { Side::Customer };
    Ok(BetterSide { first, customers, suppliers })
}

pub(super) fn runs(market: &Market, side: Side, sampling: Sampling) -> Result<u64> {
    let (count, cause) = match sampling {
        Sampling::Runs(0) => return Err(Error::invalid("sampling needs at least 1 run")),
        Sampling::Runs(count) => (count as f64, String::new()),
        Sampling::Accuracy { epsilon, delta } => {
            for (name, value) in [("epsilon", epsilon), ("delta", delta)] {
                if !(0.0 < value && value < 1.0) {
                    let message = format!("{name} is {value}: it must be above 0 and below 1");
                    return Err(Error::invalid(message));
                }
            }
            let chance = smallest_chance(market, side);
            let count = (3.0 * (2.0 / delta).ln() / (epsilon * epsilon * chance)).ceil();
            (count, format!(" for this accuracy, as a {side}'s smallest chance is {chance:.1e}"))
        }
    };
    let limit = Sampling::MAX_RUNS;
    if count > limit as f64 {
        let message = format!(
            "sampling would take {count:.2e} runs{cause}: the limit is {limit}, so give a \
             smaller number of runs"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(count as u64)
}

/// The smallest positive chance that an agent of `side` picks someone who is shown alone.
fn smallest_chance(market: &Market, side: Side) -> f64 {
    let chances = market.agents(side).flat_map(|agent| {
        let outside = f64::from(market.outside(agent));
        let weights = market.row(agent).weights.iter().map(|&weight| f64::from(weight));
        weights.filter(|&weight| weight > 0.0).map(move |weight| weight / (outside + weight))
    });
    chances.fold(1.0, f64::min)
}
