//! One run in progress: each turn shows a list, draws a choice, and reports it to the engine.

use std::collections::VecDeque;

use super::strategy::FixedLists;
use super::{Platform, Run, Scenario, TrueChoices};
use crate::choice::ChoiceModel;
use crate::market::Market;
use crate::policy::baseline::{Entry, Ranking};
use crate::random::Random;
use crate::{Agent, Engine, OutcomeKind, Result, Side, Ticket};

/// A turn whose choice is drawn, but which the engine has yet to hear of.
pub(crate) struct Turn<'a> {
    pub(crate) agent: Agent,
    pub(crate) shown: &'a [u64],
    /// The position of the entry that she picks. An observer may put another in its place.
    pub(crate) picked: Option<usize>,
    pub(crate) engine: &'a Engine,
}

/// Is called at each turn. Its error ends the run.
pub(crate) type Observer<'a> = dyn FnMut(&mut Turn) -> Result<()> + 'a;

pub(super) struct Round<'a> {
    market: &'a Market,
    /// How agents choose, if not as the market says.
    truth: Option<&'a TrueChoices<'a>>,
    platform: Platform<'a>,
    random: Random,
    observer: Option<&'a mut Observer<'a>>,
    /// The choices that the engine has yet to hear of, oldest first.
    in_flight: VecDeque<(Ticket, Option<u64>)>,
    /// How many more agents are served before a choice comes back.
    delay: usize,
    /// The chance that the agent in turn picks each entry of her offer.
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
        Ok(Self {
            market,
            truth,
            platform: Platform::new(market, scenario, first)?,
            random,
            observer,
            in_flight: VecDeque::new(),
            delay: (scenario.in_flight * market.count(scenario.first) as f64).round() as usize,
            chances: Vec::new(),
            ranked: Vec::new(),
            run: Run::new(market, first),
        })
    }

    pub(super) fn engine(&self) -> &Engine {
        self.platform.engine()
    }

    pub(super) fn only_answers(&self, agent: Agent) -> bool {
        self.platform.only_answers(agent)
    }

    pub(super) fn was_asked(&self, agent: Agent) -> bool {
        self.run.requests(agent.side)[agent.id as usize] > 0
    }

    /// The turn of an agent who is shown what the engine offers her.
    pub(super) fn show_offer(&mut self, agent: Agent) -> Result<()> {
        self.platform.offer(agent)?;
        let (offer, engine) = (self.platform.last_offer(), self.platform.engine());
        let (ticket, shown) = (offer.ticket(), offer.shown());
        self.run.note_list(agent, shown.len());
        self.chances.clear();
        match self.truth {
            Some(truth) => self.chances = truth.chances(agent, shown),
            None => self.chances.extend(offer.probabilities().iter().copied().map(f64::from)),
        }
        let picked = self.random.pick(self.chances.iter().copied());
        let picked = observe(&mut self.observer, Turn { agent, shown, picked, engine })?;
        let choice = picked.map(|entry| shown[entry]);

        if self.only_answers(agent) {
            // Her chance of accepting counts, whatever she does. No later list waits for her.
            self.run.matches += match self.truth {
                Some(_) => self.chances.iter().sum(),
                None => offer.expected_matches(),
            };
            return match choice {
                Some(id) => engine.choose(ticket, id).map(drop),
                None => engine.decline(ticket).map(drop),
            };
        }
        let rewards = offer.rewards();
        let expected = self.chances.iter().zip(rewards).map(|(chance, &r)| chance * f64::from(r));
        self.run.noise += picked.map_or(0.0, |entry| rewards[entry].into()) - expected.sum::<f64>();
        if self.run.first.is_none() {
            self.average_answer(agent, choice)?;
        }
        self.in_flight.push_back((ticket, choice));
        self.report_down_to(self.delay)
    }

    /// Counts her chance of accepting a request, in place of the match that the engine may count.
    fn average_answer(&mut self, agent: Agent, choice: Option<u64>) -> Result<()> {
        for request in self.engine().backlog(agent)? {
            let entry = self.platform.last_offer().shown().iter().position(|&id| id == request.id);
            let chance = entry.map_or(0.0, |entry| self.chances[entry]);
            let surprise = f64::from(choice == Some(request.id)) - chance;
            self.run.matches -= surprise;
            self.run.noise -= surprise;
        }
        Ok(())
    }

    /// The turn of an agent who is shown a baseline's list. Her choice needs no delay: no later
    /// list of her side reads it.
    pub(super) fn show_ranked(&mut self, agent: Agent, ranking: &Ranking) -> Result<()> {
        let entries = ranking.draw(agent.id, &mut self.random, &mut self.ranked);
        let (engine, ids) =
            (self.platform.engine(), || entries.iter().map(Entry::id).collect::<Vec<_>>());
        self.run.note_list(agent, entries.len());
        let mut picked = if let Some(truth) = self.truth {
            self.random.pick(truth.chances(agent, &ids()))
        } else if self.market.has_model(agent) {
            let mut chances = vec![0.0; entries.len()];
            self.market.model(agent).probabilities(&ids(), &mut chances)?;
            self.random.pick(chances)
        } else {
            let weights = entries.iter().map(|entry| f64::from(entry.weight));
            let total = f64::from(self.market.outside(agent)) + weights.clone().sum::<f64>();
            self.random.pick(weights.map(|weight| weight / total))
        };
        if self.observer.is_some() {
            picked = observe(&mut self.observer, Turn { agent, shown: &ids(), picked, engine })?;
        }
        let Some(entry) = picked.map(|at| entries[at]) else { return Ok(()) };
        self.run.note_request(agent.opposite(entry.id()));
        engine.request(agent, entry.id(), entry.weight_back).map(drop)
    }

    /// Likewise for an agent who is shown her assortment in a plan.
    pub(super) fn show_planned(&mut self, agent: Agent, lists: &FixedLists) -> Result<()> {
        let (shown, engine) = (lists.plan.assortment(agent), self.platform.engine());
        self.run.note_list(agent, shown.len());
        let picked = self.random.pick(lists.chances(agent).iter().copied());
        let picked = observe(&mut self.observer, Turn { agent, shown, picked, engine })?;
        let Some(entry) = picked else { return Ok(()) };
        self.run.note_request(agent.opposite(shown[entry]));
        self.platform.request(agent, shown[entry])
    }

    /// Reports every choice in flight to the engine.
    pub(super) fn report_all(&mut self) -> Result<()> {
        self.report_down_to(0)
    }

    /// Reports the oldest choices until only `open` are in flight.
    fn report_down_to(&mut self, open: usize) -> Result<()> {
        while self.in_flight.len() > open
            && let Some((ticket, choice)) = self.in_flight.pop_front()
        {
            if let Some(id) = choice {
                let outcome = self.engine().choose(ticket, id)?;
                if outcome.kind == OutcomeKind::Requested {
                    self.run.note_request(outcome.agent.opposite(id));
                }
                self.run.matches += f64::from(outcome.kind == OutcomeKind::Matched);
            } else {
                self.engine().decline(ticket)?;
            }
        }
        Ok(())
    }

    /// Waits for every choice. Gives the run, and the platform as the run left it.
    pub(super) fn finish(mut self) -> Result<(Run, Platform<'a>)> {
        self.report_all()?;
        Ok((self.run, self.platform))
    }
}

/// The pick that stands once the observer has seen the turn.
fn observe(observer: &mut Option<&mut Observer>, mut turn: Turn) -> Result<Option<usize>> {
    if let Some(observer) = observer {
        observer(&mut turn)?;
    }
    Ok(turn.picked)
}
