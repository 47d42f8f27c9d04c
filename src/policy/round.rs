//! One run in progress: a fresh engine, and agents who choose at random.

use std::collections::VecDeque;

use super::Ranking;
use super::run::Run;
use super::scenario::Scenario;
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
    scenario: Scenario,
    engine: Engine,
    random: Random,
    /// The choices that the engine has yet to hear of, oldest first.
    in_flight: VecDeque<(Ticket, Option<u64>)>,
    /// How many more agents are served before a choice comes back.
    delay: usize,
    offer: Offer,
    positions: Vec<u32>,
    run: Run,
}

impl<'a> Round<'a> {
    pub(crate) fn new(market: &'a Market, scenario: &Scenario, random: Random) -> Result<Self> {
        Ok(Self {
            market,
            scenario: scenario.clone(),
            engine: engine_for(market, scenario)?,
            random,
            in_flight: VecDeque::new(),
            delay: (scenario.in_flight * market.count(scenario.first) as f64).round() as usize,
            offer: Offer::default(),
            positions: Vec::new(),
            run: Run::new(market, Some(scenario.first)),
        })
    }

    /// Shows `agent` what the engine offers her.
    pub(crate) fn offer(&mut self, agent: Agent) -> Result<()> {
        self.serve(agent, self.market.row(agent), Intent::Offer)?;
        self.run.note_list(agent, self.offer.shown().len());
        let picked = self.random.pick(self.offer.probabilities().iter().copied().map(f64::from));
        let choice = picked.map(|entry| self.offer.shown()[entry]);
        self.in_flight.push_back((self.offer.ticket(), choice));
        self.settle_down_to(self.delay)
    }

    /// Decides among the candidates in `row`: on the fast path unless anyone has a model.
    fn serve(&mut self, agent: Agent, row: Row<'_>, intent: Intent) -> Result<()> {
        let Scenario { min_length, relevance, .. } = self.scenario;
        let deliver = |decision: &Decision| self.offer.copy_from(decision);
        if !self.market.is_mnl() {
            let arrival = ModelArrival::new(agent).candidates(row.candidates).relevance(relevance);
            return self.engine.serve_with_models(
                &arrival,
                self.market,
                intent,
                usize::MAX,
                deliver,
            );
        }
        let arrival = Arrival::new(agent).candidates(row.candidates, row.weights, row.weights_back);
        self.engine.serve(
            &arrival.min_length(min_length).relevance(relevance),
            intent,
            usize::MAX,
            deliver,
        )
    }

    /// Shows `agent` her top candidates. Her choice needs no delay: no later assortment reads it.
    pub(crate) fn show_ranked(&mut self, agent: Agent, ranking: &Ranking) -> Result<()> {
        ranking.draw(agent.id, &mut self.random, &mut self.positions);
        self.run.note_list(agent, self.positions.len());
        self.choose_from_positions(agent)
    }

    /// Draws her choice among `self.positions` of her row, and records it as a request.
    fn choose_from_positions(&mut self, agent: Agent) -> Result<()> {
        let row = self.market.row(agent);
        let weights = self.positions.iter().map(|&at| f64::from(row.weights[at as usize]));
        let total = f64::from(self.market.outside(agent)) + weights.clone().sum::<f64>();
        let picked = if self.market.is_mnl() {
            self.random.pick(weights.map(|weight| weight / total))
        } else {
            let shown: Vec<_> =
                self.positions.iter().map(|&at| row.candidates[at as usize]).collect();
            let mut chances = vec![0.0; shown.len()];
            self.market.model(agent).probabilities(&shown, &mut chances)?;
            self.random.pick(chances)
        };
        if let Some(entry) = picked {
            let position = self.positions[entry] as usize;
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
        let row =
            if agent.side == self.scenario.first { self.market.row(agent) } else { Row::default() };
        self.serve(agent, row, Intent::Preview)?;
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
            } else {
                self.engine.decline(ticket)?;
            }
        }
        Ok(())
    }

    /// Waits for every choice, then shows each agent of the second side her backlog.
    pub(crate) fn finish(mut self) -> Result<Run> {
        self.settle_down_to(0)?;
        for agent in self.market.agents(self.scenario.first.other()) {
            self.serve(agent, Row::default(), Intent::Preview)?;
            self.run.note_list(agent, self.offer.shown().len());
            self.run.matches += self.offer.expected_matches();
        }
        Ok(self.run)
    }
}

/// An engine that knows the market's limits and outside weights.
fn engine_for(market: &Market, scenario: &Scenario) -> Result<Engine> {
    let mut config = Config {
        first: scenario.first,
        ignore_open_offers: scenario.ignore_open_offers,
        ..Config::default()
    };
    for side in Side::BOTH {
        config.side_mut(side).limit = market.default_limit(side);
        config.side_mut(side).outside = market.default_outside(side);
    }
    let engine = Engine::new(&config)?;
    for side in Side::BOTH {
        for agent in market.agents(side) {
            let (limit, outside) = (market.limit(agent), market.outside(agent));
            if limit != market.default_limit(side) || outside != market.default_outside(side) {
                engine.configure(agent, &Settings::default().limit(limit).outside(outside))?;
            }
        }
    }
    Ok(engine)
}
