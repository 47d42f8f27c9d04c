//! The loop that plays a round.

use super::round::{Observer, Round, Turn};
use super::schedule::Schedule;
use super::{Platform, Run, Scenario, Strategy, TrueChoices, simultaneous};
use crate::market::Market;
use crate::policy::Forecast;
use crate::random::Random;
use crate::{Error, ErrorKind, Result, Side, Totals};

/// A strategy on a market. A run depends only on the seed and its own number.
#[derive(Debug)]
pub(crate) struct Simulation<'a> {
    market: &'a Market,
    scenario: Scenario,
    strategy: Strategy,
    /// How agents choose, if not as the market says.
    truth: Option<&'a TrueChoices<'a>>,
}

impl<'a> Simulation<'a> {
    /// The scenario must have been checked.
    pub(crate) fn new(market: &'a Market, scenario: &Scenario, strategy: Strategy) -> Self {
        Self { market, scenario: scenario.clone(), strategy, truth: None }
    }

    /// Lets the agents choose by `truth`, while the strategy still believes the market.
    pub(crate) fn choose_by(&mut self, truth: &'a TrueChoices<'a>) {
        if let Strategy::Planned(lists) = &mut self.strategy {
            lists.choose_by(truth, self.market);
        }
        self.truth = Some(truth);
    }

    /// The side that goes first in every run, if there is one.
    pub(crate) fn first(&self) -> Option<Side> {
        match &self.strategy {
            Strategy::Greedy
            | Strategy::LookAhead(_)
            | Strategy::Ranked(_)
            | Strategy::Damped(..) => Some(self.scenario.first),
            Strategy::CoinFlip | Strategy::TwoWay(_) => None,
            Strategy::Planned(lists) => lists.plan.first(),
        }
    }

    /// Plays the run with this number.
    pub(crate) fn run(&self, number: u64) -> Result<Run> {
        if let (Strategy::Planned(lists), None) = (&self.strategy, self.first()) {
            let mut random = Random::new(self.scenario.seed, number);
            return Ok(simultaneous::run(self.market, lists, &mut random));
        }
        Ok(self.play(number, None)?.0)
    }

    /// Plays the same run, and shows each turn to `observer`. Gives the engine's totals at the end.
    pub(crate) fn observe(
        &self,
        number: u64,
        mut observer: impl FnMut(&mut Turn) -> Result<()>,
    ) -> Result<Totals> {
        if let (Strategy::Planned(_), None) = (&self.strategy, self.first()) {
            let message = "a fully static plan has no turns: everyone chooses at once";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        self.play(number, Some(&mut observer))?.1.engine().totals()
    }

    fn play<'r>(
        &'r self,
        number: u64,
        observer: Option<&'r mut Observer<'r>>,
    ) -> Result<(Run, Platform<'r>)> {
        let (market, mut random) = (self.market, Random::new(self.scenario.seed, number));
        let mut scenario = self.scenario.clone();
        let (first, mut schedule) = if let Strategy::TwoWay(policy) = &self.strategy {
            (None, Schedule::two_way(market, policy, scenario.turns, &mut random))
        } else {
            scenario.first = self.first().unwrap_or_else(|| Side::BOTH[random.below(2)]);
            (Some(scenario.first), Schedule::one_way(market, &scenario, &mut random))
        };
        let mut round = Round::new(market, &scenario, first, self.truth, random, observer)?;
        let (arrivals, mut served, mut applied_share) = (schedule.arrivals(), 0, None);
        while let Some(agent) = schedule.next(market, &mut round)? {
            match &self.strategy {
                // Under every policy, one who only answers is offered her backlog.
                _ if round.only_answers(agent) => round.show_backlog(agent)?,
                Strategy::Ranked(ranking) => round.show_top(agent, ranking.top(agent.id))?,
                Strategy::Damped(damped, scores) => {
                    let requests = round.requests(agent.side.other());
                    let top = damped
                        .top(market, scores, agent, |id| Some(requests[id as usize] as usize));
                    round.show_top(agent, &top)?;
                }
                Strategy::Planned(lists) => round.show_planned(agent, lists)?,
                Strategy::LookAhead(forecast) => {
                    let share = Forecast::share_to_come(served, arrivals);
                    if applied_share.replace(share) != Some(share) {
                        forecast.apply(round.engine(), share)?;
                    }
                    round.show_offer(agent)?;
                }
                Strategy::Greedy | Strategy::CoinFlip | Strategy::TwoWay(_) => {
                    round.show_offer(agent)?;
                }
            }
            served += 1;
        }
        round.finish()
    }
}
