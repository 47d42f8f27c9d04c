//! Requite's fully static plan: local search from the best one-to-one matching.
//!
//! `matching` finds the start. `shown` holds the plan in hand, `moves` prices changes to it, and
//! `search` makes them.

mod matching;
mod moves;
mod search;
mod shown;

use search::Search;

use super::{PlanOptions, Planned, fully_static_rounding};
use crate::market::Market;
use crate::policy::Guarantee;
use crate::random::{PLAN_STREAM, Random};
use crate::{Budget, Result};

/// The paper's algorithm is run too on a market with at most this many pairs.
const AFFORDABLE_PAIRS: usize = 20_000;

pub(crate) fn plan(market: &Market, options: &PlanOptions, budget: &mut Budget) -> Result<Planned> {
    options.draws_or(1)?;
    let mut search = Search::new(market, matching::best(market, budget)?);
    search.improve(&mut Random::new(options.seed, PLAN_STREAM), budget)?;
    let own = Planned::new(market, search.plan()?, None, options.seed, budget)?;
    if market.pair_count() > AFFORDABLE_PAIRS {
        return Ok(own);
    }
    match fully_static_rounding::plan(market, options, budget) {
        Ok(rounded) => Ok(better(own, rounded)),
        Err(error) if budget.is_spent() => Err(error),
        // There is no solver, or someone is not MNL. The plan stands, with no guarantee.
        Err(_) => Ok(own),
    }
}

/// The bound behind the paper's guarantee holds for any plan, so more matches are a larger share of it.
fn better(own: Planned, rounded: Planned) -> Planned {
    if rounded.matches >= own.matches {
        return rounded;
    }
    let raised = |proven: Guarantee| {
        let share = proven.share * own.matches / rounded.matches;
        (rounded.matches > 0.0).then(|| Guarantee::new(share.min(1.0), proven.class))
    };
    Planned { guarantee: rounded.guarantee.and_then(raised), ..own }
}
