//! One run in progress: each turn shows a list, draws a choice, and reports it to the engine.
//!
//! `asking` has the turns of those who may make requests, and `answering` of those who only answer.

mod answering;
mod asking;

use std::collections::VecDeque;

use asking::Choice;

use super::choices::{self, Picked};
use super::stateless::Stateless;
use super::{Platform, Run, Scenario, TrueChoices};
use crate::market::Market;
use crate::policy::baseline::Entry;
use crate::random::Random;
use crate::{Agent, Engine, Picks, Result, Side};

/// A turn whose choice is drawn, but which the engine has yet to hear of.
pub(crate) struct Turn<'a> {
    pub(crate) agent: Agent,
    pub(crate) shown: &'a [u64],
    /// The entries that she picks. An observer may put others in their place.
    pub(crate) picked: Picked,
    pub(crate) engine: &'a Engine,
}

/// Is called for each list that is shown. Its error ends the run.
pub(crate) type Observer<'a> = dyn FnMut(&mut Turn) -> Result<()> + 'a;

pub(super) struct Round<'a> {
    market: &'a Market,
    /// How agents choose, if not as the market says.
    truth: Option<&'a TrueChoices<'a>>,
    /// In an ongoing market, the part of that truth which holds for the agent in turn.
    true_type: Option<TrueChoices<'a>>,
    platform: Platform<'a>,
    /// What makes greedy's lists, if the platform's engine does not.
    stateless: Option<Stateless<'a>>,
    random: Random,
    observer: Option<&'a mut Observer<'a>>,
    /// The choices that the engine has yet to hear of, oldest first.
    in_flight: VecDeque<Choice>,
    /// How many more agents are served before a choice comes back.
    delay: usize,
    /// The list of the agent in turn, and the chance that she picks each entry.
    shown: Vec<u64>,
    chances: Vec<f64>,
    ranked: Vec<Entry>,
    run: Run,
}

impl<'a> Round<'a> {
    /// Only the side `first` makes requests, or with `None` both do.
    pub(super) fn new(
        market: &'a Market,
        scenario: &Scenario,
        first: Option<Side>,
        truth: Option<&'a TrueChoices<'a>>,
        random: Random,
        observer: Option<&'a mut Observer<'a>>,
    ) -> Result<Self> {
        let mut run = Run::new(market, first);
        run.uses_values = scenario.uses_values(market);
        let platform = Platform::new(market, scenario, first)?;
        let stateless = scenario.stateless.then(|| Stateless::new(platform.greedy(), scenario));
        Ok(Self {
            market,
            truth,
            true_type: None,
            platform,
            stateless: stateless.transpose()?,
            random,
            observer,
            in_flight: VecDeque::new(),
            delay: (scenario.in_flight * market.count(scenario.first) as f64).round() as usize,
            shown: Vec::new(),
            chances: Vec::new(),
            ranked: Vec::new(),
            run,
        })
    }

    pub(super) fn engine(&self) -> &Engine {
        self.platform.engine()
    }

    pub(super) fn only_answers(&self, agent: Agent) -> bool {
        self.platform.only_answers(agent)
    }

    /// The requests to each agent of `side` that the engine has heard of, by id.
    pub(super) fn requests(&self, side: Side) -> &[u32] {
        self.run.requests(side)
    }

    pub(super) fn was_asked(&self, agent: Agent) -> bool {
        self.requests(agent.side)[agent.id as usize] > 0
    }

    /// Waits for every choice. Gives the run, and the platform as the run left it.
    pub(super) fn finish(mut self) -> Result<(Run, Platform<'a>)> {
        self.report_all()?;
        if !self.market.has_values() {
            self.run.value = self.run.matches;
        }
        Ok((self.run, self.platform))
    }

    fn start_turn(&mut self) {
        let truth = self.truth.filter(|_| self.platform.engine().config().ongoing);
        self.true_type = truth.map(|truth| truth.draw_type(&mut self.random));
    }

    /// Her true chances for the list in turn, if they are not the market's.
    fn true_chances(&self, agent: Agent) -> Option<Vec<f64>> {
        self.true_type.as_ref().or(self.truth).map(|truth| truth.chances(agent, &self.shown))
    }

    /// Makes the engine's offer to `agent` the list in turn.
    fn open_offer(&mut self, agent: Agent) -> Result<()> {
        self.shown.clear();
        self.shown.extend(self.platform.offer(agent)?.shown());
        // For one who picks each, the offer's own probabilities allow for her filling up, which here
        // is drawn.
        if self.truth.is_some() || self.market.picks(agent.side) == Picks::Each {
            self.weigh_shown(agent);
        } else {
            let probabilities = self.platform.last_offer().probabilities();
            self.chances.clear();
            self.chances.extend(probabilities.iter().copied().map(f64::from));
        }
        Ok(())
    }

    /// Sets her chances for the list in turn, from her weights or from the truth.
    fn weigh_shown(&mut self, agent: Agent) {
        if let Some(chances) = self.true_chances(agent) {
            self.chances = chances;
        } else {
            let weights = self.shown.iter().map(|&id| self.market.weight(agent, id).into());
            self.chances.clear();
            self.chances.extend(choices::chances(self.market, agent, weights));
        }
    }

    /// Draws her picks from the list in turn. Gives those that stand once the observer has seen them.
    fn pick(&mut self, agent: Agent) -> Result<Picked> {
        let picked = choices::draw(self.market.picks(agent.side), &self.chances, &mut self.random);
        let mut turn = Turn { agent, shown: &self.shown, picked, engine: self.platform.engine() };
        if let Some(observer) = &mut self.observer {
            observer(&mut turn)?;
        }
        Ok(turn.picked)
    }
}
