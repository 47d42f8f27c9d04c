//! A run of a fully static plan. All choose at once and no list reads a choice, so it needs no engine.

use super::Run;
use super::strategy::FixedLists;
use crate::Side;
use crate::market::Market;
use crate::random::Random;

pub(super) fn run(market: &Market, lists: &FixedLists, random: &mut Random) -> Run {
    let (mut run, plan) = (Run::new(market, None), &lists.plan);
    for agent in market.everyone() {
        run.note_list(agent, plan.assortment(agent).len());
        let Some(entry) = random.pick(lists.chances(agent).iter().copied()) else { continue };
        let chosen = agent.opposite(plan.assortment(agent)[entry]);
        run.note_request(chosen);
        run.note_asker(agent);
        if agent.side == Side::Customer {
            let back = plan.assortment(chosen).binary_search(&agent.id);
            let chance = back.map_or(0.0, |entry| lists.chances(chosen)[entry]);
            run.note_match(chance, market.value(agent, chosen.id));
        }
    }
    run
}
