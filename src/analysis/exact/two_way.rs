//! Plays every choice of a small two-way market on the engine, and takes it back.
//!
//! That gives the policy's exact value. In a tiny market it also tries several agents in each state
//! and keeps the best, which can only raise the value.

use std::collections::HashMap;

use crate::choice::ChoiceModel;
use crate::market::Market;
use crate::policy::TwoWay;
use crate::policy::adaptive::two_way::priority;
use crate::policy::adaptive::two_way::state::{MAX_AGENTS, State};
use crate::sim::{Platform, Scenario, Turns};
use crate::{Agent, Budget, Error, ErrorKind, Result};

/// Up to so many agents, how many of the highest priorities are tried in each state.
const WIDTHS: [(usize, usize); 2] = [(8, 4), (10, 3)];

const STATES_PER_TICK: usize = 256;

pub(in crate::analysis) struct Search<'a> {
    market: &'a Market,
    platform: Platform<'a>,
    width: usize,
    /// For each state reached, the matches to come and whom to serve.
    known: HashMap<State, (f64, Agent)>,
}

impl<'a> Search<'a> {
    /// Refuses a market that is too large, or a scenario that leaves more to chance than choices.
    pub fn new(market: &'a Market, scenario: &Scenario) -> Result<Self> {
        if scenario.in_flight > 0.0 || scenario.turns != Turns::Chosen {
            let message =
                "two-way has no exact value with offers in flight or random arrivals: simulate it";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let agents = market.everyone().count();
        if agents > MAX_AGENTS {
            let message = format!(
                "two-way has an exact value for at most {MAX_AGENTS} agents, not {agents}: simulate it"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let width = WIDTHS.iter().find(|&&(most, _)| agents <= most).map_or(1, |&(_, width)| width);
        let platform = Platform::new(market, scenario, None)?;
        Ok(Self { market, platform, width, known: HashMap::new() })
    }

    /// The policy that the search found, and its expected matches.
    pub fn run(mut self, budget: &mut Budget) -> Result<(TwoWay, f64)> {
        let matches = self.value(State::default(), budget)?;
        let best = self.known.into_iter().map(|(state, (_, agent))| (state, agent));
        Ok((TwoWay::searched(best.collect()), matches))
    }

    /// The expected matches from `state`, in which the engine is.
    fn value(&mut self, state: State, budget: &mut Budget) -> Result<f64> {
        if self.known.len().is_multiple_of(STATES_PER_TICK) {
            budget.tick("playing every choice", self.known.len() as u64, None)?;
        }
        let mut best = None;
        for agent in
            priority::ranking(self.market, self.platform.engine())?.into_iter().take(self.width)
        {
            let value = self.serve(agent, state, budget)?;
            best = best.filter(|&(most, _)| most >= value).or(Some((value, agent)));
        }
        self.known.extend(best.map(|best| (state, best)));
        Ok(best.map_or(0.0, |(value, _)| value))
    }

    fn serve(&mut self, agent: Agent, mut state: State, budget: &mut Budget) -> Result<f64> {
        let shown = self.platform.preview(agent)?.shown().to_vec();
        // The offer's own probabilities have only single precision.
        let mut chances = vec![0.0; shown.len()];
        self.market.model(agent).probabilities(&shown, &mut chances)?;

        let mut backlog = Vec::new();
        for (digit, other) in state.iter_mut().zip(self.market.everyone()) {
            if other.side != agent.side && u64::from(*digit) == 3 + agent.id {
                backlog.push(other);
                *digit = 2;
            }
        }
        // A match leaves the same state as picking nobody.
        let (mut value, mut no_request) = (0.0, 1.0);
        for (id, chance) in shown.into_iter().zip(chances) {
            if backlog.contains(&agent.opposite(id)) {
                value += chance;
            } else {
                value += chance * self.after(agent, Some(id), &backlog, state, budget)?;
                no_request -= chance;
            }
        }
        Ok(value + no_request.max(0.0) * self.after(agent, None, &backlog, state, budget)?)
    }

    /// The matches to come once `agent` has made this request or none, and released `backlog`.
    fn after(
        &mut self,
        agent: Agent,
        requested: Option<u64>,
        backlog: &[Agent],
        mut state: State,
        budget: &mut Budget,
    ) -> Result<f64> {
        for (digit, _) in state.iter_mut().zip(self.market.everyone()).filter(|at| at.1 == agent) {
            *digit = requested.map_or(2, |id| 3 + id as u8);
        }
        if let Some(&(value, _)) = self.known.get(&state) {
            return Ok(value);
        }
        match requested {
            Some(id) => _ = self.platform.request(agent, id)?,
            None => _ = self.platform.engine().remove(agent)?,
        }
        let value = self.value(state, budget)?;
        self.platform.take_back(agent)?;
        for &maker in backlog {
            self.platform.take_back(maker)?;
            self.platform.request(maker, agent.id)?;
        }
        Ok(value)
    }
}
