//! Whom an event can change, as far as can be told before it is applied.

use super::{AgentSlot, State};
use crate::Agent;
use crate::engine::event::Event;

/// The one or two agents whom an event names.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Parties {
    pub agent: Agent,
    pub other: Option<Agent>,
}

impl State {
    /// `None` for an event about nobody, about a whole side, or with an unknown ticket.
    pub fn parties(&self, event: &Event<'_>) -> Option<Parties> {
        let agent = match *event {
            Event::Choose { ticket, .. } | Event::Decline(ticket) => {
                self.agent_at(self.holder_of(ticket)?.0)
            }
            _ => event.agent()?,
        };
        let other = match event {
            Event::ExpireRequest(_) => self.first_requested(self.find(agent)),
            _ => event.other(),
        };
        Some(Parties { agent, other: other.map(|id| agent.opposite(id)) })
    }

    /// Those whose requests, made or got, the event may end or learn from. One who is only being
    /// asked is not among them, however long her backlog.
    pub fn answerers(&self, event: &Event<'_>, parties: Parties) -> [Option<AgentSlot>; 2] {
        let (at, other) = (self.find(parties.agent), parties.other.map(|other| self.find(other)));
        match event {
            Event::Offer { .. } | Event::ExpireOffer(_) | Event::Forget(_) => [None; 2],
            Event::Choose { .. } | Event::Request { .. } => {
                [Some(at), other.filter(|&other| self.has_requested(other, parties.agent.id))]
            }
            _ => [Some(at), other],
        }
    }
}
