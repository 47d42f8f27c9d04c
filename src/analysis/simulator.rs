//! Plays a policy on a market, run after run.

use super::{Estimate, Run, Scenario, better_side};
use crate::market::Market;
use crate::policy::round::Round;
use crate::policy::{self, Plan, PlanOptions, Policy, Ranking};
use crate::random::Random;
use crate::{Agent, Budget, Error, Result, Side};

/// A policy, prepared for one market, that plays runs on a real [`Engine`](crate::Engine).
///
/// A run depends only on the seed and its own number, so threads can share a simulator, split the
/// runs between them, and get the same results as one thread.
#[derive(Debug)]
pub struct Simulator<'a> {
    market: &'a Market,
    scenario: Scenario,
    strategy: Strategy,
}

/// What a policy has worked out before the first run.
#[derive(Debug)]
enum Strategy {
    /// The engine makes each offer.
    Greedy,
    /// Each run draws the side that greedy starts with.
    CoinFlip,
    /// Assortments do not depend on earlier choices, but ties are drawn in each run.
    Ranked(Ranking),
    /// Assortments are fixed. For each agent who has one, the chance that she picks each entry.
    Planned(Plan, [Vec<Vec<f64>>; 2]),
}

impl<'a> Simulator<'a> {
    /// Does the work that all runs share: ranking, making a plan, or picking the better side.
    ///
    /// # Errors
    /// The scenario must be in range; otherwise as [`policy::plan`] and [`better_side`].
    pub fn new(market: &'a Market, policy: Policy, scenario: &Scenario) -> Result<Self> {
        Self::with_budget(market, policy, scenario, &mut Budget::unlimited())
    }

    /// [`Simulator::new`], with a budget for the shared work.
    ///
    /// # Errors
    /// As [`Simulator::new`], or the budget is spent.
    pub fn with_budget(
        market: &'a Market,
        policy: Policy,
        scenario: &Scenario,
        budget: &mut Budget,
    ) -> Result<Self> {
        scenario.check(market)?;
        let mut scenario = scenario.clone();
        let strategy = match (policy, Ranking::of(market, policy, scenario.first)) {
            (_, Some(ranking)) => Strategy::Ranked(ranking),
            (Policy::Greedy, _) => Strategy::Greedy,
            (Policy::CoinFlip, _) => Strategy::CoinFlip,
            (Policy::BetterSide, _) => {
                scenario.first = better_side(market, &scenario, budget)?.first;
                Strategy::Greedy
            }
            _ => {
                let planned = policy::plan(market, policy, &PlanOptions::of(&scenario), budget)?;
                return Self::of_plan(market, planned.plan, &scenario);
            }
        };
        Ok(Self { market, scenario, strategy })
    }

    /// Plays a given plan. The plan, not the scenario, says who goes first.
    ///
    /// # Errors
    /// The plan must fit the market, and the scenario be in range.
    pub fn of_plan(market: &'a Market, plan: Plan, scenario: &Scenario) -> Result<Self> {
        scenario.check(market)?;
        plan.check(market)?;
        let [customers, suppliers] = Side::BOTH.map(|side| {
            market.agents(side).map(|agent| plan.chances(market, agent)).collect::<Result<_>>()
        });
        let scenario = scenario.starting_with(plan.first().unwrap_or_default());
        Ok(Self { market, scenario, strategy: Strategy::Planned(plan, [customers?, suppliers?]) })
    }

    /// The side that goes first in every run, if there is one.
    pub fn first(&self) -> Option<Side> {
        match &self.strategy {
            Strategy::Greedy | Strategy::Ranked(_) => Some(self.scenario.first),
            Strategy::CoinFlip => None,
            Strategy::Planned(plan, _) => plan.first(),
        }
    }

    /// Plays the run with this number.
    ///
    /// # Errors
    /// Passes on a refusal by the engine, for a market past one of its [`limits`](crate::limits).
    pub fn run(&self, number: u64) -> Result<Run> {
        let mut random = Random::new(self.scenario.seed, number);
        let first = match (&self.strategy, self.first()) {
            (_, Some(side)) => side,
            (Strategy::Planned(plan, chances), None) => {
                return Ok(all_at_once(self.market, plan, chances, &mut random));
            }
            (_, None) => Side::BOTH[random.below(2)],
        };
        let scenario = self.scenario.starting_with(first);
        let arrivals = scenario.arrivals(self.market, &mut random);
        let mut round = Round::new(self.market, &scenario, random)?;
        for agent in arrivals {
            match &self.strategy {
                Strategy::Greedy | Strategy::CoinFlip => round.offer(agent)?,
                Strategy::Ranked(ranking) => round.show_ranked(agent, ranking)?,
                Strategy::Planned(plan, chances) => {
                    let hers = &chances[first.index()][agent.id as usize];
                    round.show_planned(agent, plan.assortment(agent), hers)?;
                }
            }
        }
        round.finish()
    }

    /// Plays the runs `0..runs` on this thread.
    ///
    /// # Errors
    /// There must be at least one run; otherwise as [`Simulator::run`].
    pub fn estimate(&self, runs: u64) -> Result<Estimate> {
        if runs == 0 {
            return Err(Error::invalid("the number of runs must be at least 1"));
        }
        (0..runs).map(|number| Ok(self.run(number)?.matches)).collect()
    }
}

/// A fully static run needs no engine: no assortment reads a choice.
fn all_at_once(
    market: &Market,
    plan: &Plan,
    chances: &[Vec<Vec<f64>>; 2],
    random: &mut Random,
) -> Run {
    let mut run = Run::new(market, None);
    let chances_of = |agent: Agent| &chances[agent.side.index()][agent.id as usize];
    for agent in Side::BOTH.into_iter().flat_map(|side| market.agents(side)) {
        run.note_list(agent, plan.assortment(agent).len());
        let Some(entry) = random.pick(chances_of(agent).iter().copied()) else { continue };
        let chosen = agent.opposite(plan.assortment(agent)[entry]);
        run.note_request(chosen);
        if agent.side == Side::Customer {
            let back = plan.assortment(chosen).binary_search(&agent.id);
            run.matches += back.map_or(0.0, |entry| chances_of(chosen)[entry]);
        }
    }
    run
}
