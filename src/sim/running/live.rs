//! A running market in progress: one arrival or one answer at a time, on a real engine.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Lists;
use crate::market::Market;
use crate::policy::baseline::Entry;
use crate::random::Random;
use crate::sim::platform::engine_for;
use crate::sim::{Scenario, TrueChoices, choices};
use crate::{
    Agent, Arrival, Config, Engine, Expiry, Offer, Picks, Result, Seats, Settings, Ticket,
};

/// All that a run is played with.
#[derive(Clone, Copy)]
pub(crate) struct Play<'a> {
    /// What the platform believes.
    pub(crate) market: &'a Market,
    /// What it believes from some round on.
    pub(crate) change: Option<(u32, &'a Market)>,
    pub(crate) truth: &'a TrueChoices<'a>,
    pub(crate) scenario: &'a Scenario,
    /// The policy of each arm.
    pub(crate) lists: &'a [Lists],
}

/// What happened in each arm. A match counts for the arm of the agent who asked.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) arrivals: [f64; 2],
    /// The arrivals who picked anyone.
    pub(crate) askers: [f64; 2],
    pub(crate) matches: [f64; 2],
    /// The same, with each answer counted by its chance: the mean is the same, with less noise.
    pub(crate) expected: [f64; 2],
}

/// A choice on its way to the engine.
struct Choice {
    agent: Agent,
    /// Her offer, if the engine made her list.
    ticket: Option<Ticket>,
    ids: SmallVec<[u64; 4]>,
}

pub(super) struct Live<'a> {
    play: Play<'a>,
    /// What the platform believes now.
    pub(super) market: &'a Market,
    pub(super) tally: Tally,
    engine: Engine,
    random: Random,
    /// For each arrival so far, the id in the market that she was drawn from, and her arm. In the
    /// engine their ids follow those of the market.
    arrivals: Vec<(u32, u8)>,
    /// For each of the answering side, the requests that wait on her, or `None` if she is away.
    waiting: Vec<Option<usize>>,
    in_flight: VecDeque<Choice>,
    offer: Offer,
    ranked: Vec<Entry>,
}

impl<'a> Live<'a> {
    pub(super) fn new(play: Play<'a>, number: u64) -> Result<Self> {
        let Play { market, scenario, lists, .. } = play;
        let config = Config {
            first: scenario.first,
            ignore_open_offers: scenario.ignore_open_offers,
            learn: lists.iter().any(|lists| matches!(lists, Lists::Learning)),
            ..Config::default()
        };
        let waiting = |other| (market.seats(other) != Seats::new(0)).then_some(0);
        Ok(Self {
            play,
            market,
            tally: Tally::default(),
            engine: engine_for(market, config)?,
            random: Random::new(scenario.seed, number),
            arrivals: Vec::new(),
            waiting: market.agents(scenario.first.other()).map(waiting).collect(),
            in_flight: VecDeque::new(),
            offer: Offer::default(),
            ranked: Vec::new(),
        })
    }

    pub(super) fn set_time(&self, tick: u64) -> Result<()> {
        self.engine.set_time(tick)
    }

    /// Lets the requests go that were made before this tick.
    pub(super) fn expire(&mut self, requests_before: u64) -> Result<()> {
        self.engine.expire(&Expiry { requests_before, ..Expiry::default() })?;
        (0..self.waiting.len() as u64).try_for_each(|id| self.recount(id))
    }

    /// A new agent arrives, who is like the one with the id `row`. She is not shown the `barred`.
    pub(super) fn arrive(&mut self, row: u64, arm: usize, barred: &[u64]) -> Result<()> {
        let (market, scenario) = (self.market, self.play.scenario);
        let (model, count) = (Agent::new(scenario.first, row), market.count(scenario.first));
        let agent = Agent::new(model.side, (count + self.arrivals.len()) as u64);
        self.arrivals.push((row as u32, arm as u8));
        self.tally.arrivals[arm] += 1.0;
        if market.seats(model) == Seats::new(0) {
            return Ok(());
        }
        let own @ (limit, outside, seats) =
            (market.limit(model), market.outside(model), market.seats(model));
        let usual = *self.engine.config().side(agent.side);
        if own != (usual.limit, usual.outside, usual.seats) {
            let settings = Settings::default().limit(limit).outside(outside).seats(seats);
            self.engine.configure(agent, &settings)?;
        }

        let (ticket, shown): (_, SmallVec<[u64; 16]>) = match &self.play.lists[arm] {
            Lists::Baseline(damped, scores) => {
                let waiting = |id: u64| {
                    self.waiting[id as usize].filter(|_| barred.binary_search(&id).is_err())
                };
                let top = damped.top(market, scores, model, waiting);
                (None, top.draw(&mut self.random, &mut self.ranked).iter().map(Entry::id).collect())
            }
            Lists::Greedy | Lists::Learning => {
                let row = market.row(model);
                let arrival = Arrival::new(agent)
                    .candidates(row.candidates, row.weights, row.weights_back)
                    .min_length(scenario.min_length)
                    .relevance(scenario.relevance)
                    .excluded(barred);
                self.engine.offer(&arrival, &mut self.offer)?;
                (Some(self.offer.ticket()), self.offer.shown().into())
            }
        };
        let chances = self.play.truth.draw_type(&mut self.random).chances(model, &shown);
        let picked = choices::draw(market.picks(model.side), &chances, &mut self.random);
        self.tally.askers[arm] += f64::from(!picked.is_empty());
        let ids = picked.into_iter().map(|at| shown[at]).collect();
        self.in_flight.push_back(Choice { agent, ticket, ids });
        self.report_down_to((scenario.in_flight * count as f64).round() as usize)
    }

    /// Reports the oldest choices until only `open` are in flight.
    pub(super) fn report_down_to(&mut self, open: usize) -> Result<()> {
        for _ in open..self.in_flight.len() {
            let Some(Choice { agent, ticket, ids }) = self.in_flight.pop_front() else { break };
            for &id in &ids {
                let back = || self.market.weight(agent.opposite(id), self.origin(agent.id).0);
                match ticket {
                    Some(ticket) => self.engine.choose(ticket, id)?,
                    None => self.engine.request(agent, id, back())?,
                };
                self.recount(id)?;
            }
            if let Some(ticket) = ticket
                && self.engine.agent(agent)?.ticket.is_some()
            {
                self.engine.decline(ticket)?;
            }
        }
        Ok(())
    }

    /// One of the answering side, unless she is away, settles all her requests. Tells whether that
    /// has filled her seats.
    pub(super) fn answer(&mut self, id: u64) -> Result<bool> {
        if self.waiting[id as usize].is_none() {
            return Ok(false);
        }
        let agent = Agent::new(self.play.scenario.first.other(), id);
        let held = self.engine.agent(agent)?.match_count;
        let mut free = self.market.seats(agent).to_count() as usize - held;
        let truth = self.play.truth.draw_type(&mut self.random);
        while self.answer_list(agent, &truth, &mut free)? {}

        if !self.engine.config().ongoing && free > 0 {
            self.engine.reopen(agent)?;
        }
        for request in self.engine.backlog(agent)? {
            self.engine.reject(agent, request.id)?;
        }
        self.waiting[id as usize] = (free > 0).then_some(0);
        Ok(free == 0)
    }

    /// Shows her the best of her backlog. Tells whether she then wants to see the rest.
    fn answer_list(&mut self, agent: Agent, truth: &TrueChoices, free: &mut usize) -> Result<bool> {
        self.engine.offer(&Arrival::new(agent), &mut self.offer)?;
        let (rows, arms): (Vec<u64>, Vec<usize>) =
            self.offer.shown().iter().map(|&id| self.origin(id)).unzip();
        let (picks, chances) = (self.market.picks(agent.side), truth.chances(agent, &rows));
        let mut picked = choices::draw(picks, &chances, &mut self.random);
        picked.truncate(*free);
        *free -= picked.len();

        let filled_at = picked.last().filter(|_| picks == Picks::Each && *free == 0);
        let reached = filled_at.map_or(rows.len(), |last| last + 1);
        for (&arm, chance) in arms.iter().zip(&chances[..reached]) {
            self.tally.expected[arm] += chance;
        }
        for &at in &picked {
            let maker = self.offer.shown()[at];
            // If the match fills the maker's seats, her other requests are withdrawn.
            let asked = self.engine.requests(agent.opposite(maker))?;
            self.engine.choose(self.offer.ticket(), maker)?;
            asked.iter().try_for_each(|request| self.recount(request.id))?;
            self.tally.matches[arms[at]] += 1.0;
        }
        let is_done = picks == Picks::Each || picked.is_empty();
        if is_done && *free > 0 {
            self.engine.decline(self.offer.ticket())?;
        }
        Ok(!is_done && *free > 0)
    }

    /// One who was away has all her seats again.
    pub(super) fn come_back(&mut self, id: u64) -> Result<()> {
        let agent = Agent::new(self.play.scenario.first.other(), id);
        self.waiting[id as usize] = Some(0);
        if !self.engine.config().ongoing {
            return self.engine.reopen(agent).map(drop);
        }
        let matches = self.engine.matches(agent)?;
        matches.iter().try_for_each(|held| self.engine.unmatch(agent, held.id).map(drop))
    }

    /// The id in the market, and the arm, of the arrival with this id in the engine.
    fn origin(&self, id: u64) -> (u64, usize) {
        let (row, arm) = self.arrivals[id as usize - self.market.count(self.play.scenario.first)];
        (row.into(), arm.into())
    }

    /// Reads how many requests wait on one of the answering side, unless she is away.
    fn recount(&mut self, id: u64) -> Result<()> {
        if let Some(waiting) = &mut self.waiting[id as usize] {
            let agent = Agent::new(self.play.scenario.first.other(), id);
            *waiting = self.engine.agent(agent)?.backlog_length;
        }
        Ok(())
    }
}
