//! Requite's fully static plan: local search from the best one-to-one matching.

mod matching;
mod moves;
mod search;
mod shown;

use search::Search;

use super::{PlanOptions, Planned};
use crate::market::Market;
use crate::random::{PLAN_STREAM, Random};
use crate::{Budget, Result};

pub(super) fn plan(market: &Market, options: &PlanOptions, budget: &mut Budget) -> Result<Planned> {
    let mut search = Search::new(market, matching::best(market, budget)?);
    search.improve(&mut Random::new(options.seed, PLAN_STREAM), budget)?;
    Planned::new(market, search.plan()?, None, options.seed, budget)
}
