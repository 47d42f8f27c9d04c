//! Every change that an engine's state can go through.

use super::types::{OfferEntry, Outcome, OutcomeKind, Ticket};
use crate::{Agent, Limit};

/// All of one agent's settings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Profile {
    pub limit: Limit,
    pub outside: f32,
    pub forecast: f32,
}

/// A change. Its numbers are in range and its entries are distinct; the state checks the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event<'a> {
    SetTime(u64),
    Offer { agent: Agent, ticket: Ticket, entries: &'a [OfferEntry] },
    Choose { ticket: Ticket, chosen: u64 },
    Decline(Ticket),
    Request { agent: Agent, chosen: u64, weight_back: f32 },
    Configure(Agent, Profile),
    Withdraw(Agent),
    Remove(Agent),
    Reopen(Agent),
    ExpireOffer(Agent),
    ExpireRequest(Agent),
    Forget(Agent),
}

impl Event<'_> {
    /// The agent whom it names first, if it names one.
    pub fn agent(&self) -> Option<Agent> {
        match *self {
            Event::SetTime(_) | Event::Choose { .. } | Event::Decline(_) => None,
            Event::Offer { agent, .. }
            | Event::Request { agent, .. }
            | Event::Configure(agent, _)
            | Event::Withdraw(agent)
            | Event::Remove(agent)
            | Event::Reopen(agent)
            | Event::ExpireOffer(agent)
            | Event::ExpireRequest(agent)
            | Event::Forget(agent) => Some(agent),
        }
    }

    /// The id that it names on the other side, if it names one.
    pub fn other(&self) -> Option<u64> {
        match *self {
            Event::Choose { chosen, .. } | Event::Request { chosen, .. } => Some(chosen),
            _ => None,
        }
    }
}

/// What an event did.
#[derive(Clone, Copy, Debug)]
pub(super) struct Applied {
    /// False for a repeat, or for an event with nothing to act on.
    pub changed: bool,
    pub outcome: Option<Outcome>,
}

impl Applied {
    pub fn plain(changed: bool) -> Self {
        Self { changed, outcome: None }
    }

    pub fn choice(changed: bool, kind: OutcomeKind, agent: Agent, chosen: u64) -> Self {
        Self { changed, outcome: Some(Outcome { kind, agent, chosen }) }
    }
}
