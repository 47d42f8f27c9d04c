//! Who holds which ticket. The index has each agent's latest ticket, and no other.

use super::{AgentSlot, State};
use crate::engine::types::Ticket;
use crate::{Error, ErrorKind, Result};

/// Below the series, a ticket holds this many bits of its event's sequence number.
const SEQUENCE_BITS: u32 = 48;

impl State {
    pub(super) fn holder_of(&self, ticket: Ticket) -> Option<AgentSlot> {
        let ticket_of = |packed| self.record(AgentSlot::unpack(packed)).ticket.into();
        Some(AgentSlot::unpack(self.tickets.find(ticket.into(), ticket_of)))
            .filter(|at| at.slot != 0)
    }

    #[inline]
    fn next_ticket(&self) -> Ticket {
        let sequence = (self.sequence + 1) % (1 << SEQUENCE_BITS);
        Ticket::from(u64::from(self.ticket_series) << SEQUENCE_BITS | sequence)
    }

    /// The ticket for the next offer: neither 0 nor held.
    #[inline]
    pub fn next_free_ticket(&self) -> Ticket {
        let mut ticket = self.next_ticket();
        while !self.is_free(ticket) {
            ticket = u64::from(ticket).wrapping_add(1).into();
        }
        ticket
    }

    #[inline]
    pub fn prefetch_next_ticket(&self) {
        self.tickets.prefetch(self.next_ticket().into());
    }

    #[inline]
    pub(super) fn is_free(&self, ticket: Ticket) -> bool {
        u64::from(ticket) > self.highest_ticket
            || ticket != Ticket::default() && self.holder_of(ticket).is_none()
    }

    /// Gives her an unused ticket, or with 0 none, in place of the one she had.
    pub(super) fn set_ticket(&mut self, at: AgentSlot, ticket: Ticket) {
        let record = self.record_mut(at);
        (record.outcome, record.chosen) = (None, 0);
        let old = std::mem::replace(&mut record.ticket, ticket);
        if old != Ticket::default() {
            self.tickets.remove(old.into(), at.pack());
        }
        if ticket != Ticket::default() {
            self.tickets.insert(ticket.into(), at.pack());
            self.highest_ticket = self.highest_ticket.max(ticket.into());
        }
    }

    /// The holder of a ticket that a caller has brought back.
    pub(super) fn find_ticket(&self, ticket: Ticket) -> Result<AgentSlot> {
        self.holder_of(ticket).ok_or_else(|| {
            let why = "it was never issued, or its offer has expired or been replaced";
            Error::new(ErrorKind::UnknownTicket, format!("ticket {ticket} is unknown: {why}"))
        })
    }

    /// The refusal of a second, different choice on her ticket.
    pub(super) fn ticket_used(&self, at: AgentSlot) -> Error {
        let (agent, record) = (self.agent_at(at), self.record(at));
        let choice =
            record.outcome.map_or("nobody".into(), |_| agent.opposite(record.chosen).to_string());
        let message = format!("ticket {} was already used to choose {choice}", record.ticket);
        Error::new(ErrorKind::TicketUsed, message)
    }
}
