//! One run in progress: a fresh engine, and agents who choose at random.

use std::collections::VecDeque;

use super::run::Run;
use super::scenario::Scenario;
use super::world::World;
use crate::choice::ChoiceModel;
use crate::engine::{Decision, Intent};
use crate::market::{Market, Row};
use crate::random::Random;
use crate::{
    Agent, Arrival, Config, Engine, ModelArrival, Offer, OutcomeKind, Result, Settings, Side,
    Ticket,
};

pub(crate) struct Round<'a> {
    market: &'a Market,
    /// How agents choose, if not as the market says.
    world: Option<&'a World<'a>>,
    scenario: Scenario,
    engine: Engine,
    pub(crate) random: Random,
    /// The choices that the engine has yet to hear of, oldest first.
    in_flight: VecDeque<(Ticket, Option<u64>)>,
    /// How many more agents are served before a choice comes back.
    delay: usize,
    offer: Offer,
    chances: Vec<f64>,
    run: Run,
}

impl<'a> Round<'a> {
    /// A round in which only the scenario's first side makes requests.
    pub(crate) fn new(market: &'a Market, scenario: &Scenario, random: Random) -> Result<Self> {
        Self::start(market, scenario, random, Some(scenario.first))
    }

    pub(crate) fn two_way(market: &'a Market, scenario: &Scenario, random: Random) -> Result<Self> {
        Self::start(market, scenario, random, None)
    }

    fn start(
        market: &'a Market,
        scenario: &Scenario,
        random: Random,
        first: Option<Side>,
    ) -> Result<Self> {
        Ok(Self {
            market,
            world: None,
            scenario: scenario.clone(),
            engine: engine_for(market, scenario, first.is_none())?,
            random,
            in_flight: VecDeque::new(),
            delay: (scenario.in_flight * market.count(scenario.first) as f64).round() as usize,
            offer: Offer::default(),
            chances: Vec::new(),
            run: Run::new(market, first),
        })
    }

    pub(crate) fn within(self, world: Option<&'a World<'a>>) -> Self {
        Self { world, ..self }
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Shows `agent` what the engine offers her.
    pub(crate) fn offer(&mut self, agent: Agent) -> Result<()> {
        self.decide(agent, Intent::Offer)?;
        let shown = self.offer.shown();
        self.run.note_list(agent, shown.len());
        self.chances.clear();
        match self.world {
            Some(world) => self.chances = world.chances(agent, shown),
            None => self.chances.extend(self.offer.probabilities().iter().copied().map(f64::from)),
        }
        let (picked, rewards) =
            (self.random.pick(self.chances.iter().copied()), self.offer.rewards());
        let choice = picked.map(|entry| shown[entry]);
        let expected = self.chances.iter().zip(rewards).map(|(chance, &r)| chance * f64::from(r));
        self.run.luck += picked.map_or(0.0, |entry| rewards[entry].into()) - expected.sum::<f64>();
        if self.run.first.is_none() {
            self.average_answer(agent, choice)?;
        }
        self.in_flight.push_back((self.offer.ticket(), choice));
        self.settle_down_to(self.delay)
    }

    /// Counts her chance of accepting a request, in place of the match that the engine may count.
    fn average_answer(&mut self, agent: Agent, choice: Option<u64>) -> Result<()> {
        for request in self.engine.backlog(agent)? {
            let entry = self.offer.shown().iter().position(|&id| id == request.id);
            let chance = entry.map_or(0.0, |entry| self.chances[entry]);
            let surprise = f64::from(choice == Some(request.id)) - chance;
            self.run.matches -= surprise;
            self.run.luck -= surprise;
        }
        Ok(())
    }

    fn decide(&mut self, agent: Agent, intent: Intent) -> Result<()> {
        let answers = self.run.first == Some(agent.side.other());
        let row = if answers { Row::default() } else { self.market.row(agent) };
        serve(&self.engine, self.market, &self.scenario, agent, row, intent, &mut self.offer)
    }

    /// Shows `agent` these positions of her row. Her choice needs no delay: no later list reads it.
    pub(crate) fn show_ranked(&mut self, agent: Agent, positions: &[u32]) -> Result<()> {
        let row = self.market.row(agent);
        self.run.note_list(agent, positions.len());
        let shown = || positions.iter().map(|&at| row.candidates[at as usize]).collect::<Vec<_>>();
        let picked = if let Some(world) = self.world {
            self.random.pick(world.chances(agent, &shown()))
        } else if self.market.has_model(agent) {
            let mut chances = vec![0.0; positions.len()];
            self.market.model(agent).probabilities(&shown(), &mut chances)?;
            self.random.pick(chances)
        } else {
            let weights = positions.iter().map(|&at| f64::from(row.weights[at as usize]));
            let total = f64::from(self.market.outside(agent)) + weights.clone().sum::<f64>();
            self.random.pick(weights.map(|weight| weight / total))
        };
        if let Some(entry) = picked {
            let position = positions[entry] as usize;
            self.engine.request(agent, row.candidates[position], row.weights_back[position])?;
            self.run.note_request(agent.opposite(row.candidates[position]));
        }
        Ok(())
    }

    /// Shows `agent` a fixed assortment, from which she picks with these chances.
    pub(crate) fn show_planned(
        &mut self,
        agent: Agent,
        shown: &[u64],
        chances: &[f64],
    ) -> Result<()> {
        self.run.note_list(agent, shown.len());
        let Some(entry) = self.random.pick(chances.iter().copied()) else { return Ok(()) };
        self.run.note_request(agent.opposite(shown[entry]));
        self.request(agent, shown[entry])
    }

    /// What the engine offered last.
    pub(crate) fn last_offer(&self) -> &Offer {
        &self.offer
    }

    /// What the engine would offer `agent` now.
    pub(crate) fn preview(&mut self, agent: Agent) -> Result<&Offer> {
        self.decide(agent, Intent::Preview)?;
        Ok(&self.offer)
    }

    /// Records that `agent` picked `chosen`.
    pub(crate) fn request(&mut self, agent: Agent, chosen: u64) -> Result<()> {
        let weight_back = self.market.weight(agent.opposite(chosen), agent.id);
        self.engine.request(agent, chosen, weight_back).map(drop)
    }

    /// Undoes [`Round::request`].
    pub(crate) fn take_back(&mut self, agent: Agent) -> Result<()> {
        self.engine.reopen(agent).map(drop)
    }

    /// Reports the oldest choices to the engine until only `open` are in flight.
    fn settle_down_to(&mut self, open: usize) -> Result<()> {
        let due = self.in_flight.len().saturating_sub(open);
        for (ticket, choice) in self.in_flight.drain(..due) {
            if let Some(id) = choice {
                let outcome = self.engine.choose(ticket, id)?;
                if outcome.kind == OutcomeKind::Requested {
                    self.run.note_request(outcome.agent.opposite(id));
                }
                self.run.matches += f64::from(outcome.kind == OutcomeKind::Matched);
            } else {
                self.engine.decline(ticket)?;
            }
        }
        Ok(())
    }

    /// Waits for every choice, and shows each agent who only answers her backlog. The engine still
    /// holds the backlogs afterwards.
    pub(crate) fn finish(mut self) -> Result<(Run, Engine)> {
        self.settle_down_to(0)?;
        let market = self.market;
        for agent in self.run.first.into_iter().flat_map(|first| market.agents(first.other())) {
            if self.run.requests(agent.side)[agent.id as usize] == 0 {
                continue;
            }
            self.decide(agent, Intent::Preview)?;
            self.run.note_list(agent, self.offer.shown().len());
            self.run.matches += match self.world {
                Some(world) => world.chances(agent, self.offer.shown()).iter().sum(),
                None => self.offer.expected_matches(),
            };
        }
        Ok((self.run, self.engine))
    }
}

/// Decides among the candidates in `row`: on the fast path unless anyone has a model.
pub(super) fn serve(
    engine: &Engine,
    market: &Market,
    &Scenario { min_length, relevance, .. }: &Scenario,
    agent: Agent,
    row: Row<'_>,
    intent: Intent,
    offer: &mut Offer,
) -> Result<()> {
    let deliver = |decision: &Decision| offer.copy_from(decision);
    if !market.is_mnl() {
        let arrival = ModelArrival::new(agent).candidates(row.candidates).relevance(relevance);
        return engine.serve_with_models(&arrival, market, intent, usize::MAX, deliver);
    }
    let arrival = Arrival::new(agent).candidates(row.candidates, row.weights, row.weights_back);
    engine.serve(&arrival.min_length(min_length).relevance(relevance), intent, usize::MAX, deliver)
}

/// An engine that knows the market's limits and outside weights.
fn engine_for(market: &Market, scenario: &Scenario, two_way: bool) -> Result<Engine> {
    let Scenario { first, ignore_open_offers, .. } = *scenario;
    let mut config = Config { first, two_way, ignore_open_offers, ..Config::default() };
    for side in Side::BOTH {
        config.side_mut(side).limit = market.default_limit(side);
        config.side_mut(side).outside = market.default_outside(side);
    }
    let engine = Engine::new(&config)?;
    for agent in market.everyone() {
        let (limit, outside) = (market.limit(agent), market.outside(agent));
        let default = config.side(agent.side);
        if limit != default.limit || outside != default.outside {
            engine.configure(agent, &Settings::default().limit(limit).outside(outside))?;
        }
    }
    Ok(engine)
}
