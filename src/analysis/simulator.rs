//! Plays a policy on a market, run after run.

use super::{Estimate, Run, Scenario, Trial, Turns, better_side, look_ahead, two_way};
use crate::market::Market;
use crate::policy::round::Round;
use crate::policy::world::World;
use crate::policy::{self, Forecast, Plan, PlanOptions, Policy, Ranking, TwoWay};
use crate::random::Random;
use crate::{Agent, Budget, Engine, Error, Result, Side};

/// A policy, prepared for one market, that plays runs on a real [`Engine`].
///
/// A run depends only on the seed and its own number, so threads can share a simulator, split the
/// runs between them, and get the same results as one thread.
#[derive(Debug)]
pub struct Simulator<'a> {
    market: &'a Market,
    scenario: Scenario,
    strategy: Strategy,
    trial: Option<Trial>,
    /// How agents choose, if not as the market says.
    world: Option<&'a World<'a>>,
}

/// What a policy has worked out before the first run.
#[derive(Debug)]
pub(super) enum Strategy {
    /// The engine makes each offer.
    Greedy,
    /// The engine makes each offer, and counts the load that is still to come.
    LookAhead(Forecast),
    /// A two-way engine makes each offer.
    TwoWay(TwoWay),
    /// Each run draws the side that greedy starts with.
    CoinFlip,
    /// Assortments do not depend on earlier choices, but ties are drawn in each run.
    Ranked(Ranking),
    /// Assortments are fixed. For each agent who has one, the chance that she picks each entry.
    Planned(Plan, [Vec<Vec<f64>>; 2]),
}

impl Strategy {
    pub(super) fn looking_ahead(forecast: Forecast) -> Self {
        if forecast.damping() > 0.0 { Self::LookAhead(forecast) } else { Self::Greedy }
    }
}

impl<'a> Simulator<'a> {
    /// Does the work that all runs share: ranking, making a plan, or trying alternatives.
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
        let (mut scenario, mut trial) = (scenario.clone(), None);
        let strategy = match (policy, Ranking::of(market, policy, scenario.first, budget)?) {
            (_, Some(ranking)) => Strategy::Ranked(ranking),
            (Policy::Greedy, _) => Strategy::Greedy,
            (Policy::CoinFlip, _) => Strategy::CoinFlip,
            (Policy::BetterSide, _) => {
                scenario.first = better_side(market, &scenario, budget)?.first;
                Strategy::Greedy
            }
            (Policy::LookAhead, _) => {
                let (forecast, tried) = look_ahead(market, &scenario, budget)?;
                trial = Some(tried);
                Strategy::looking_ahead(forecast)
            }
            (Policy::TwoWay, _) => {
                let (policy, first, tried) = two_way::fit(market, &scenario, budget)?;
                trial = Some(tried);
                if tried.kept_greedy {
                    scenario.first = first;
                    Strategy::Greedy
                } else {
                    Strategy::TwoWay(policy)
                }
            }
            _ => {
                let planned = policy::plan(market, policy, &PlanOptions::of(&scenario), budget)?;
                return Self::of_plan(market, planned.plan, &scenario);
            }
        };
        Ok(Self { trial, ..Self::of(market, &scenario, strategy) })
    }

    pub(super) fn of(market: &'a Market, scenario: &Scenario, strategy: Strategy) -> Self {
        Self { market, scenario: scenario.clone(), strategy, trial: None, world: None }
    }

    /// Lets the agents choose as they do in `world`.
    pub(super) fn within(mut self, world: &'a World<'a>) -> Self {
        if let Strategy::Planned(plan, chances) = &mut self.strategy {
            for agent in self.market.everyone() {
                let (by_id, weight) = (plan.assortment(agent), |id| self.market.weight(agent, id));
                let mut seen = by_id.to_vec();
                seen.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
                for (id, chance) in seen.iter().zip(world.chances(agent, &seen)) {
                    let entry = by_id.partition_point(|other| other < id);
                    chances[agent.side.index()][agent.id as usize][entry] = chance;
                }
            }
        }
        Self { world: Some(world), ..self }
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
        Ok(Self::of(market, &scenario, Strategy::Planned(plan, [customers?, suppliers?])))
    }

    /// Plays `look-ahead` with a given forecast, such as one from a past round. The forecast, not
    /// the scenario, says which side answers.
    ///
    /// # Errors
    /// The scenario must be in range.
    pub fn of_forecast(
        market: &'a Market,
        forecast: Forecast,
        scenario: &Scenario,
    ) -> Result<Self> {
        scenario.check(market)?;
        let scenario = scenario.starting_with(forecast.side().other());
        Ok(Self::of(market, &scenario, Strategy::looking_ahead(forecast)))
    }

    /// The side that goes first in every run, if there is one.
    pub fn first(&self) -> Option<Side> {
        match &self.strategy {
            Strategy::Greedy | Strategy::LookAhead(_) | Strategy::Ranked(_) => {
                Some(self.scenario.first)
            }
            Strategy::CoinFlip | Strategy::TwoWay(_) => None,
            Strategy::Planned(plan, _) => plan.first(),
        }
    }

    /// For `look-ahead` and `two-way`, how the policy fared against greedy, and its guarantee.
    pub fn trial(&self) -> Option<Trial> {
        self.trial
    }

    /// Plays the run with this number.
    ///
    /// # Errors
    /// Passes on a refusal by the engine, for a market past one of its [`limits`](crate::limits).
    pub fn run(&self, number: u64) -> Result<Run> {
        if let (Strategy::Planned(plan, chances), None) = (&self.strategy, self.first()) {
            let mut random = Random::new(self.scenario.seed, number);
            return Ok(all_at_once(self.market, plan, chances, &mut random));
        }
        Ok(self.play(number)?.0)
    }

    /// Plays a run that needs an engine, and gives the engine as the run left it.
    pub(super) fn play(&self, number: u64) -> Result<(Run, Engine)> {
        let mut random = Random::new(self.scenario.seed, number);
        if let Strategy::TwoWay(policy) = &self.strategy {
            return self.play_two_way(policy.clone(), random);
        }
        let first = self.first().unwrap_or_else(|| Side::BOTH[random.below(2)]);
        let scenario = self.scenario.starting_with(first);
        let arrivals = scenario.arrivals(self.market, &mut random);
        let mut round = Round::new(self.market, &scenario, random)?.within(self.world);
        let (mut positions, mut applied) = (Vec::new(), None);
        for (done, &agent) in arrivals.iter().enumerate() {
            match &self.strategy {
                Strategy::Ranked(ranking) => {
                    ranking.draw(agent.id, &mut round.random, &mut positions);
                    round.show_ranked(agent, &positions)?;
                }
                Strategy::Planned(plan, chances) => {
                    let hers = &chances[first.index()][agent.id as usize];
                    round.show_planned(agent, plan.assortment(agent), hers)?;
                }
                Strategy::LookAhead(forecast) => {
                    let share = Forecast::share_to_come(done, arrivals.len());
                    if applied.replace(share) != Some(share) {
                        forecast.apply(round.engine(), share)?;
                    }
                    round.offer(agent)?;
                }
                _ => round.offer(agent)?,
            }
        }
        round.finish()
    }

    fn play_two_way(&self, mut policy: TwoWay, random: Random) -> Result<(Run, Engine)> {
        let (market, turns) = (self.market, self.scenario.turns);
        let mut round = Round::two_way(market, &self.scenario, random)?.within(self.world);
        if turns == Turns::Chosen {
            while let Some(agent) = policy.next(market, round.engine())? {
                round.offer(agent)?;
            }
            return round.finish();
        }
        let (mut arrivals, mut deferred) = (market.everyone().collect::<Vec<_>>(), Vec::new());
        round.random.shuffle(&mut arrivals);
        for agent in arrivals {
            if turns == Turns::OnArrival || policy.is_due(market, round.engine(), agent)? {
                round.offer(agent)?;
            } else {
                deferred.push(agent);
            }
        }
        deferred.into_iter().try_for_each(|agent| round.offer(agent))?;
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
    for agent in market.everyone() {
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
