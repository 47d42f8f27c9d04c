//! Every change that an engine's state can go through.

use super::types::{OfferEntry, Outcome, OutcomeKind, Ticket};
use crate::weight::Line;
use crate::{Agent, Limit, Seats, Side};

/// All of one agent's settings, or a side's defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Profile {
    pub limit: Limit,
    pub outside: f32,
    pub forecast: f32,
    pub seats: Seats,
    /// The bits of the settings that are her own, and so do not follow the defaults. Where version 1
    /// of the formats would do, it is 0 and those that differ from the defaults are her own.
    pub own: u8,
}

impl Profile {
    pub const OWN_LIMIT: u8 = 1;
    pub const OWN_OUTSIDE: u8 = 2;
    pub const OWN_SEATS: u8 = 4;
    pub const OWN_ALL: u8 = 7;

    /// The bits of the settings that are her own, or are not those of `defaults`.
    pub fn own_beside(&self, defaults: &Profile) -> u8 {
        let limit = u8::from(self.limit != defaults.limit) * Self::OWN_LIMIT;
        let outside = u8::from(self.outside != defaults.outside) * Self::OWN_OUTSIDE;
        self.own | limit | outside | (u8::from(self.seats != defaults.seats) * Self::OWN_SEATS)
    }

    /// These settings, with `defaults` in place of those that are not her own.
    pub fn following(self, defaults: &Profile) -> Profile {
        let source = |bit: u8| if self.own & bit == 0 { defaults } else { &self };
        Profile {
            limit: source(Self::OWN_LIMIT).limit,
            outside: source(Self::OWN_OUTSIDE).outside,
            seats: source(Self::OWN_SEATS).seats,
            ..self
        }
    }
}

/// A change to the request or the match between two agents of an ongoing market.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PairChange {
    Accept,
    Reject,
    Withdraw,
    Unmatch,
    ExpireRequest,
    ExpireMatch,
}

/// A change. Its numbers are in range and its entries are distinct; the state checks the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event<'a> {
    SetTime(u64),
    Offer {
        agent: Agent,
        ticket: Ticket,
        after: Ticket,
        entries: &'a [OfferEntry],
    },
    Choose {
        ticket: Ticket,
        chosen: u64,
    },
    Decline(Ticket),
    Request {
        agent: Agent,
        chosen: u64,
        weight_back: f32,
        logit: f32,
    },
    Configure(Agent, Profile),
    Withdraw(Agent),
    Remove(Agent),
    Reopen(Agent),
    ExpireOffer(Agent),
    ExpireRequest(Agent),
    Forget(Agent),
    Pair(PairChange, Agent, u64),
    SetDefaults(Side, Profile),
    SetAttention(Side, &'a [f32]),
    Calibrate(Side, Line),
    /// A line, and how many choices it counts as.
    Seed(Side, Line, u32),
    Freeze(bool),
    ResetLearning,
}

impl Event<'_> {
    /// The agent whom it names first, if it names one.
    pub fn agent(&self) -> Option<Agent> {
        match *self {
            Event::Offer { agent, .. }
            | Event::Request { agent, .. }
            | Event::Configure(agent, _)
            | Event::Withdraw(agent)
            | Event::Remove(agent)
            | Event::Reopen(agent)
            | Event::ExpireOffer(agent)
            | Event::ExpireRequest(agent)
            | Event::Forget(agent)
            | Event::Pair(_, agent, _) => Some(agent),
            _ => None,
        }
    }

    /// The ids that it shows.
    pub fn shown(&self) -> impl Iterator<Item = u64> {
        let entries = if let Event::Offer { entries, .. } = *self { entries } else { &[] };
        entries.iter().map(|entry| entry.id)
    }

    /// Whether it can make a match.
    pub fn may_match(&self) -> bool {
        matches!(
            self,
            Event::Choose { .. } | Event::Request { .. } | Event::Pair(PairChange::Accept, ..)
        )
    }

    /// The id that it names on the other side, if it names one.
    pub fn other(&self) -> Option<u64> {
        match *self {
            Event::Choose { chosen, .. }
            | Event::Request { chosen, .. }
            | Event::Pair(.., chosen) => Some(chosen),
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
