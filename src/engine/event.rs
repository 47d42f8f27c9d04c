//! Every change that an engine's state can go through.

use crate::{Agent, Limit, Ticket};

/// One entry of an offer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pick {
    pub id: u64,
    /// Her weight for the served agent, or [`FROM_BACKLOG`].
    pub weight_back: f32,
    pub probability: f32,
    /// For the caller's logs; no state depends on it.
    pub reward: f32,
}

/// The weight back of an entry who has chosen already, so that no request can go to her.
pub(super) const FROM_BACKLOG: f32 = -1.0;

/// All of one agent's settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Profile {
    pub limit: Limit,
    pub outside: f32,
    pub forecast: f32,
}

/// A change. Its numbers are in range and its picks are distinct; the state checks the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event<'a> {
    SetTime(u64),
    Offer { agent: Agent, ticket: Ticket, picks: &'a [Pick] },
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
