//! Simulated greedy: play greedy once against drawn choices, and keep the assortments that it showed.

use super::{Scenario, Simulation, Strategy};
use crate::market::Market;
use crate::policy::plan::ascent::Ascent;
use crate::policy::plan::best_draw;
use crate::policy::{Plan, PlanOptions, Planned};
use crate::random::{PLAN_STREAM, Random};
use crate::{Budget, Result};

pub(super) fn plan(market: &Market, options: &PlanOptions, budget: &mut Budget) -> Result<Planned> {
    let PlanOptions { first, order, seed, .. } = *options;
    let scenario = Scenario { first, order, seed, ignore_values: true, ..Scenario::default() };
    let greedy = Simulation::new(market, &scenario, Strategy::Greedy);
    let mut stream = PLAN_STREAM;
    let next = |budget: &mut Budget| {
        stream += 1;
        let (count, mut served) = (market.count(first), 0);
        let mut assortments = vec![Vec::new(); count];
        greedy.observe(stream, |turn| {
            if turn.agent.side == first {
                budget.tick("simulating greedy", served, Some(count as u64))?;
                assortments[turn.agent.id as usize] = turn.shown.to_vec();
                served += 1;
            }
            Ok(())
        })?;
        Plan::one_sided(market, first, assortments)
    };
    let mut planned = best_draw(market, options.draws_or(1)?, next, seed, budget)?;
    if planned.is_exact {
        let (ascent, mut random) = (Ascent::new(market, first), Random::new(seed, PLAN_STREAM));
        planned.guarantee = ascent.certify(&planned.plan, planned.matches, &mut random, budget)?;
    }
    Ok(planned)
}
