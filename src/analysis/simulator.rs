//! Plays a policy on a market, run after run.

use super::Estimate;
use super::round::{Round, Run};
use crate::market::Market;
use crate::policy::{Policy, Ranking};
use crate::random::Random;
use crate::{Agent, Error, Result, Side};

/// The order in which the first side arrives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// A fresh random order in each run.
    #[default]
    Random,
    /// By rising id. For a market read from a file, that is the order of first mention.
    File,
}

/// How a market is played. By default customers go first, in random order, and choose at once.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// The side that makes requests. The other side then answers them.
    pub first: Side,
    /// The order in which the first side arrives.
    pub order: Order,
    /// The seed of every draw.
    pub seed: u64,
    /// Each choice comes back after this share of the first side, from 0 to 1, has been served.
    pub in_flight: f64,
    /// Whether the engine disregards offers in flight, to show what counting them is worth.
    pub ignore_open_offers: bool,
}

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
    /// Assortments do not depend on earlier choices.
    Ranked(Ranking),
}

impl<'a> Simulator<'a> {
    /// Does the work that all runs share, such as ranking.
    ///
    /// # Errors
    /// The share in flight must be from 0 to 1.
    pub fn new(market: &'a Market, policy: Policy, scenario: &Scenario) -> Result<Self> {
        let Scenario { first, in_flight, .. } = *scenario;
        if !(0.0..=1.0).contains(&in_flight) {
            let message = format!("the share in flight is {in_flight}: it must be from 0 to 1");
            return Err(Error::invalid(message));
        }
        let strategy = match policy {
            Policy::ByScore => Strategy::Ranked(Ranking::by_score(market, first)),
            Policy::Reciprocal => Strategy::Ranked(Ranking::reciprocal(market, first)),
            Policy::Tu => Strategy::Ranked(Ranking::tu(market, first)),
            Policy::Greedy => Strategy::Greedy,
        };
        Ok(Self { market, scenario: scenario.clone(), strategy })
    }

    /// Plays the run with this number.
    ///
    /// # Errors
    /// Passes on a refusal by the engine, for a market past one of its [`limits`](crate::limits).
    pub fn run(&self, number: u64) -> Result<Run> {
        let mut random = Random::new(self.scenario.seed, number);
        let mut arrivals: Vec<Agent> = self.market.agents(self.scenario.first).collect();
        if self.scenario.order == Order::Random {
            random.shuffle(&mut arrivals);
        }
        let mut round = Round::new(self.market, &self.scenario, random)?;
        for agent in arrivals {
            match &self.strategy {
                Strategy::Greedy => round.offer(agent)?,
                Strategy::Ranked(ranking) => round.show_ranked(agent, ranking)?,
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
