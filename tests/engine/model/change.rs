//! The changes that a model can go through, and what it answers.

use requite::{Agent, Limit, OutcomeKind, Seats, Settings, Side, Ticket};

/// One entry of an offer. Someone from the served agent's own backlog has no weight back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub id: u64,
    pub weight_back: Option<f32>,
    pub probability: f32,
}

/// [`Settings`] that can be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Setup {
    pub limit: Option<Limit>,
    pub outside: Option<f32>,
    pub forecast: Option<f32>,
    pub seats: Option<Seats>,
}

impl Setup {
    pub fn settings(self) -> Settings {
        let mut settings = Settings::default();
        settings = self.limit.map_or(settings, |limit| settings.limit(limit));
        settings = self.outside.map_or(settings, |outside| settings.outside(outside));
        settings = self.seats.map_or(settings, |seats| settings.seats(seats));
        self.forecast.map_or(settings, |forecast| settings.forecast(forecast))
    }

    /// These, and `older` where these set nothing.
    pub fn over(self, older: Setup) -> Setup {
        Setup {
            limit: self.limit.or(older.limit),
            outside: self.outside.or(older.outside),
            forecast: self.forecast.or(older.forecast),
            seats: self.seats.or(older.seats),
        }
    }
}

/// What is done to one request or match, in the order of the kinds of event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pair {
    Accept,
    Reject,
    Withdraw,
    Unmatch,
    ExpireRequest,
    ExpireMatch,
}

#[derive(Clone, Debug)]
pub enum Change {
    SetTime(u64),
    Offer {
        agent: Agent,
        ticket: Ticket,
        after: Ticket,
        entries: Vec<Entry>,
    },
    /// A choice, or with `None` a decline.
    Choose(Ticket, Option<u64>),
    Request(Agent, u64, f32),
    Configure(Agent, Setup),
    Withdraw(Agent),
    Remove(Agent),
    Reopen(Agent),
    ExpireOffer(Agent),
    ExpireRequest(Agent),
    Forget(Agent),
    Pair(Pair, Agent, u64),
    SetDefaults(Side, Setup),
    SetAttention(Side, Vec<f32>),
    /// A change to how numbers become weights, which no rule depends on.
    Rescale,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Nothing,
    Changed(bool),
    Outcome(OutcomeKind, Agent, u64),
    /// Offers, requests, matches and agents.
    Expired([u64; 4]),
}

pub fn opposite(agent: Agent, id: u64) -> Agent {
    Agent::new(agent.side.other(), id)
}
