//! Simulated greedy: play greedy once against drawn choices, and keep the assortments that it showed.

use super::ascent::Ascent;
use super::planner::best_draw;
use super::round::Round;
use super::scenario::Scenario;
use super::{Plan, PlanOptions, Planned};
use crate::market::Market;
use crate::random::{PLAN_STREAM, Random};
use crate::{Budget, Result};

pub(super) fn plan(market: &Market, options: &PlanOptions, budget: &mut Budget) -> Result<Planned> {
    let PlanOptions { first, order, seed, .. } = *options;
    let scenario = Scenario { first, order, seed, ..Scenario::default() };
    let mut stream = PLAN_STREAM;
    let next = |budget: &mut Budget| {
        stream += 1;
        simulate(market, &scenario, Random::new(seed, stream), budget)
    };
    let mut planned = best_draw(market, options.draws_or(1)?, next, seed, budget)?;
    if planned.is_exact {
        let (ascent, mut random) = (Ascent::new(market, first), Random::new(seed, PLAN_STREAM));
        planned.guarantee = ascent.certify(&planned.plan, planned.matches, &mut random, budget)?;
    }
    Ok(planned)
}

fn simulate(
    market: &Market,
    scenario: &Scenario,
    mut random: Random,
    budget: &mut Budget,
) -> Result<Plan> {
    let arrivals = scenario.arrivals(market, &mut random);
    let mut assortments = vec![Vec::new(); arrivals.len()];
    let mut round = Round::new(market, scenario, random)?;
    for (done, &agent) in (0..).zip(&arrivals) {
        budget.tick("simulating greedy", done, Some(arrivals.len() as u64))?;
        round.offer(agent)?;
        assortments[agent.id as usize] = round.last_offer().shown().to_vec();
    }
    Plan::one_sided(market, scenario.first, assortments)
}
