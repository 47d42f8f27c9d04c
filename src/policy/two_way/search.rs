//! Plays every choice of a small two-way market on the engine, and takes it back.
//!
//! That gives the policy's exact value. In a tiny market it also tries several agents in each state
//! and keeps the best, which can only raise the value.

use std::collections::HashMap;

use super::{Rule, TwoWay, priority};
use crate::choice::ChoiceModel;
use crate::market::Market;
use crate::policy::round::Round;
use crate::policy::scenario::{Scenario, Turns};
use crate::random::Random;
use crate::{Agent, AgentState, Budget, Engine, Error, ErrorKind, Result};

const MAX_AGENTS: usize = 12;

/// Up to so many agents, how many of the highest priorities are tried in each state.
const WIDTHS: [(usize, usize); 2] = [(8, 4), (10, 3)];

const STATES_PER_TICK: usize = 256;

/// For each agent: 0 while she waits, 1 with an open offer, 2 once she is done, and from 3 on whom
/// her request waits on.
pub(super) type State = [u8; MAX_AGENTS];

/// The engine's state, if the market is small enough to be searched.
pub(super) fn state(market: &Market, engine: &Engine) -> Result<Option<State>> {
    if market.everyone().nth(MAX_AGENTS).is_some() {
        return Ok(None);
    }
    let mut state = State::default();
    for (digit, agent) in state.iter_mut().zip(market.everyone()) {
        let info = engine.agent(agent)?;
        *digit = match (info.state, info.requested) {
            (AgentState::Waiting, _) => 0,
            (AgentState::Offered, _) => 1,
            (_, None) => 2,
            (_, Some(id)) => 3 + id.min(MAX_AGENTS as u64) as u8,
        };
    }
    Ok(Some(state))
}

pub(crate) struct Search<'a> {
    market: &'a Market,
    round: Round<'a>,
    width: usize,
    /// For each state reached, the matches to come and whom to serve.
    known: HashMap<State, (f64, Agent)>,
}

impl<'a> Search<'a> {
    /// Refuses a market that is too large, or a scenario that leaves more to chance than choices.
    pub(crate) fn new(market: &'a Market, scenario: &Scenario) -> Result<Self> {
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
        let round = Round::two_way(market, scenario, Random::new(0, 0))?;
        Ok(Self { market, round, width, known: HashMap::new() })
    }

    /// The policy that the search found, and its expected matches.
    pub(crate) fn run(mut self, budget: &mut Budget) -> Result<(TwoWay, f64)> {
        let matches = self.value(State::default(), budget)?;
        let best = self.known.into_iter().map(|(state, (_, agent))| (state, agent));
        let rule = Rule::Searched(best.collect::<HashMap<_, _>>().into());
        Ok((TwoWay { rule, ..TwoWay::default() }, matches))
    }

    /// The expected matches from `state`, in which the engine is.
    fn value(&mut self, state: State, budget: &mut Budget) -> Result<f64> {
        if self.known.len().is_multiple_of(STATES_PER_TICK) {
            budget.tick("playing every choice", self.known.len() as u64, None)?;
        }
        let mut best = None;
        for agent in
            priority::ranking(self.market, self.round.engine())?.into_iter().take(self.width)
        {
            let value = self.serve(agent, state, budget)?;
            best = best.filter(|&(most, _)| most >= value).or(Some((value, agent)));
        }
        self.known.extend(best.map(|best| (state, best)));
        Ok(best.map_or(0.0, |(value, _)| value))
    }

    fn serve(&mut self, agent: Agent, mut state: State, budget: &mut Budget) -> Result<f64> {
        let shown = self.round.preview(agent)?.shown().to_vec();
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
            Some(id) => self.round.request(agent, id)?,
            None => _ = self.round.engine().remove(agent)?,
        }
        let value = self.value(state, budget)?;
        self.round.take_back(agent)?;
        for &maker in backlog {
            self.round.take_back(maker)?;
            self.round.request(maker, agent.id)?;
        }
        Ok(value)
    }
}
