//! Random markets, and random calls on them, good and bad.

use requite::{
    Agent, Arrival, Capacity, Config, Engine, ErrorKind, Expiry, Limit, Offer, Options, Outcome,
    Result, Scale, Settings, Side, Ticket,
};

use super::reference::{Answer, Change};
use crate::draws::Draws;

/// An arrival that owns its lists.
#[derive(Clone, Debug)]
pub struct Visit {
    pub agent: Agent,
    pub ids: Vec<u64>,
    pub weights: Vec<f32>,
    pub weights_back: Vec<f32>,
    pub scale: Scale,
    pub min_length: u32,
    pub relevance: f32,
}

impl Visit {
    pub fn arrival(&self) -> Arrival<'_> {
        Arrival::new(self.agent)
            .candidates(&self.ids, &self.weights, &self.weights_back)
            .scale(self.scale)
            .min_length(self.min_length)
            .relevance(self.relevance)
    }
}

#[derive(Clone, Debug)]
pub enum Call {
    Serve(Visit),
    Change(Change),
    Expire(Expiry),
    Reserve(Capacity),
}

/// What was spoilt on purpose in a call's arguments: the error's kind and position.
pub type Flaw = Option<(ErrorKind, Option<usize>)>;

impl Call {
    pub fn make(&self, engine: &Engine, offer: &mut Offer) -> Result<Answer> {
        let nothing = |()| Answer::Nothing;
        let outcome = |made: Outcome| Answer::Outcome(made.kind, made.agent, made.chosen);
        match self {
            Call::Serve(visit) => engine.offer(&visit.arrival(), offer).map(nothing),
            Call::Reserve(capacity) => engine.reserve(capacity).map(nothing),
            Call::Expire(expiry) => engine
                .expire(expiry)
                .map(|count| Answer::Expired([count.offers, count.requests, count.agents])),
            Call::Change(change) => match *change {
                Change::SetTime(time) => engine.set_time(time).map(nothing),
                Change::Choose(ticket, Some(chosen)) => engine.choose(ticket, chosen).map(outcome),
                Change::Choose(ticket, None) => engine.decline(ticket).map(nothing),
                Change::Request(agent, to, weight) => {
                    engine.request(agent, to, weight).map(outcome)
                }
                Change::Configure(agent, limit, outside, forecast) => {
                    let mut settings = Settings::default();
                    settings = limit.map_or(settings, |limit| settings.limit(limit));
                    settings = outside.map_or(settings, |outside| settings.outside(outside));
                    settings = forecast.map_or(settings, |forecast| settings.forecast(forecast));
                    engine.configure(agent, &settings).map(nothing)
                }
                Change::Withdraw(agent) => engine.withdraw(agent).map(Answer::Changed),
                Change::Remove(agent) => engine.remove(agent).map(Answer::Changed),
                Change::Reopen(agent) => engine.reopen(agent).map(Answer::Changed),
                _ => unreachable!("only serving and expiry make {change:?}"),
            },
        }
    }
}

pub fn keeping_all() -> Options {
    let mut options = Options::default();
    (options.keep_events, options.keep_released) = (true, true);
    options
}

fn limit(draws: &mut Draws) -> Limit {
    Limit::at_most(draws.one_of(&[1, 2, 3, 5, 16, 20, 70, u32::MAX, u32::MAX])).unwrap()
}

fn outside(draws: &mut Draws) -> f32 {
    draws.one_of(&[1.0, 1.0, 1.0, 0.0, 0.25, 40.0, 1e-6, 1e6])
}

/// Seeds go through each kind of engine in turn.
pub fn config(seed: u64) -> Config {
    let (mut config, draws) = (Config::default(), &mut Draws::new(!seed));
    config.first = Side::BOTH[seed as usize % 2];
    (config.two_way, config.ignore_open_offers) = (seed & 2 != 0, seed & 4 != 0);
    for side in Side::BOTH {
        config.side_mut(side).limit = limit(draws);
        config.side_mut(side).outside = outside(draws);
    }
    config
}

/// Ids from the whole range, and from both sides of 2²⁰, where the engine's look-up changes.
pub fn id(index: usize) -> u64 {
    let rank = index as u64 / 8;
    match index % 8 {
        1 => u64::MAX - rank,
        3 => (1 << 20) + rank,
        5 => (rank + 1) << 40,
        7 => (1 << 20) - 1 - rank,
        _ => index as u64,
    }
}

pub struct Caller {
    pub draws: Draws,
    population: usize,
    first: Side,
    time: u64,
    offers: Vec<(Ticket, Vec<u64>)>,
    /// Calls that are planned already, last first.
    queue: Vec<Call>,
}

impl Caller {
    pub fn new(seed: u64, population: usize, first: Side) -> Self {
        let (offers, queue) = (vec![(Ticket::default(), Vec::new())], Vec::new());
        Self { draws: Draws::new(seed), population, first, time: 0, offers, queue }
    }

    pub fn remember(&mut self, offer: &Offer) {
        self.offers.push((offer.ticket(), offer.shown().to_vec()));
    }

    pub fn next(&mut self) -> (Call, Flaw) {
        let mut call = self.queue.pop().unwrap_or_else(|| self.sound_call());
        let flaw = if self.draws.one_in(12) { self.spoil(&mut call) } else { None };
        (call, flaw)
    }

    fn id(&mut self) -> u64 {
        id(self.draws.below(self.population))
    }

    fn weight(&mut self) -> f32 {
        self.draws.weights(1)[0]
    }

    fn sound_call(&mut self) -> Call {
        let agent = Agent::new(self.draws.one_of(&Side::BOTH), self.id());
        Call::Change(match self.draws.below(100) {
            0..28 => return Call::Serve(self.visit(agent)),
            28..52 => self.choice(),
            52..60 => Change::Request(agent, self.id(), self.weight()),
            60..66 => {
                let (limit, outside) = (limit(&mut self.draws), outside(&mut self.draws));
                let forecast = self.draws.one_of(&[0.0, 0.5, 30.0]);
                let [a, b, c] = [(); 3].map(|()| self.draws.one_in(2));
                Change::Configure(
                    agent,
                    a.then_some(limit),
                    b.then_some(outside),
                    c.then_some(forecast),
                )
            }
            66..68 => Change::Withdraw(agent),
            68..70 => Change::Remove(agent),
            70..90 => Change::Reopen(agent),
            90..95 => {
                self.time += 2;
                Change::SetTime(self.past().max(self.past()))
            }
            95..98 => {
                let mut expiry = Expiry::default();
                expiry.offers_before = self.past();
                (expiry.requests_before, expiry.agents_before) = (self.past(), self.past());
                return Call::Expire(expiry);
            }
            98 => {
                let mut capacity = Capacity::default();
                let mut size = || self.draws.below(100);
                (capacity.customers, capacity.suppliers, capacity.requests) =
                    (size(), size(), size());
                (capacity.open_offers, capacity.offer_length) = (size(), size());
                (capacity.candidates, capacity.event_bytes) = (size(), size());
                return Call::Reserve(capacity);
            }
            _ => self.rush(),
        })
    }

    /// Plans requests from everyone to one agent, and then serves her.
    fn rush(&mut self) -> Change {
        let star = Agent::new(self.first.other(), self.id());
        let visit = self.visit(star);
        self.queue.push(Call::Serve(visit));
        for (index, weight) in self.draws.weights(self.population).into_iter().enumerate() {
            let fan = Agent::new(self.first, id(index));
            self.queue.push(Call::Change(Change::Request(fan, star.id, weight)));
        }
        Change::Reopen(star)
    }

    fn past(&mut self) -> u64 {
        self.time.saturating_sub(self.draws.one_of(&[0, 1, 2, 3, 5, 9, u64::MAX]))
    }

    /// Mostly of someone in a recent offer, whose ticket may have been used or replaced.
    fn choice(&mut self) -> Change {
        let age = self.draws.one_of(&[0, 0, 0, 0, 1, 1, 2, 3, 5, 20]);
        let (ticket, shown) = &self.offers[(self.offers.len() - 1).saturating_sub(age)];
        let ticket = *ticket;
        match self.draws.below(12) {
            0 => Change::Choose((u64::from(ticket) + 1).into(), Some(self.id())),
            1 => Change::Choose(ticket, Some(self.id())),
            _ if shown.is_empty() || self.draws.one_in(8) => Change::Choose(ticket, None),
            _ => Change::Choose(ticket, Some(self.draws.one_of(shown))),
        }
    }

    fn visit(&mut self, agent: Agent) -> Visit {
        let most = self.draws.one_of(&[3, self.population, 3 * self.population]);
        let count = self.draws.below(most + 1);
        let scale = self.draws.one_of(&[Scale::Weights, Scale::Logits, Scale::Probabilities]);
        Visit {
            agent,
            ids: (0..count).map(|_| self.id()).collect(),
            weights: self.numbers(count, scale),
            weights_back: self.numbers(count, scale),
            scale,
            min_length: self.draws.one_of(&[0, 0, 0, 0, 0, 1, 2, 4, 18, 80]),
            relevance: self.draws.one_of(&[0.0, 0.0, 0.0, 0.0, 0.01, 0.5, 1.0]),
        }
    }

    fn numbers(&mut self, count: usize, scale: Scale) -> Vec<f32> {
        let weights = self.draws.weights(count);
        let on_scale = |weight: f32| match scale {
            Scale::Logits if self.draws.one_in(50) => self.draws.one_of(&[-1000.0, 1000.0]),
            Scale::Logits => weight.ln(),
            Scale::Probabilities => weight / (1.0 + weight),
            _ if self.draws.one_in(50) => self.draws.one_of(&[-0.0, 1e-40, f32::MAX]),
            _ => weight,
        };
        weights.into_iter().map(on_scale).collect()
    }

    fn spoil(&mut self, call: &mut Call) -> Flaw {
        let bad = self.draws.one_of(&[f32::NAN, f32::INFINITY, -1.0, -1e-40]);
        match call {
            Call::Serve(visit) if visit.ids.is_empty() || self.draws.one_in(3) => {
                match self.draws.below(3) {
                    0 => visit.weights.push(0.5),
                    1 => visit.weights_back.push(0.5),
                    _ => visit.relevance = self.draws.one_of(&[bad, 1.5]),
                }
                return Some((ErrorKind::InvalidArgument, None));
            }
            Call::Serve(visit) => {
                let position = self.draws.below(visit.ids.len());
                let list =
                    if self.draws.one_in(2) { &mut visit.weights } else { &mut visit.weights_back };
                list[position] = match visit.scale {
                    Scale::Logits => bad.abs() * f32::INFINITY,
                    Scale::Probabilities => self.draws.one_of(&[bad, 1.5]),
                    _ => bad,
                };
                return Some((ErrorKind::InvalidWeight, Some(position)));
            }
            Call::Reserve(capacity) => {
                capacity.candidates = requite::limits::CANDIDATES + 1;
                return Some((ErrorKind::TooLarge, None));
            }
            Call::Change(Change::Request(.., weight)) => *weight = bad,
            Call::Change(Change::Configure(.., outside, forecast)) => {
                *(if self.draws.one_in(2) { outside } else { forecast }) = Some(bad);
            }
            _ => return None,
        }
        Some((ErrorKind::InvalidWeight, None))
    }
}
