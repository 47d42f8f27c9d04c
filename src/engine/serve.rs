//! The main job: serve an agent, and record her choice.

use super::event::{Event, FROM_BACKLOG, Pick};
use super::offer::Decision;
use super::state::State;
use super::{Arrival, Engine, Offer, Outcome, Ticket};
use crate::{Agent, Error, Result, weight};

/// Below the series, a ticket holds this many bits of its event's sequence number.
const SEQUENCE_BITS: u32 = 48;

/// Whether a decided offer is opened, or only looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Intent {
    Offer,
    Preview,
}

impl Engine {
    /// Serves an agent: fills `offer` with the assortment that adds the most expected matches.
    ///
    /// It replaces her open offer, if she has one. Candidates who are done or gone are never shown.
    /// In a one-way engine the answering side is shown only its backlog, whatever its candidates.
    ///
    /// # Errors
    /// A number that is not on its scale (the error has its position), lists of different lengths,
    /// an agent who is done or gone, or a size past [`limits`](crate::limits).
    pub fn offer(&self, arrival: &Arrival<'_>, offer: &mut Offer) -> Result<()> {
        self.serve(arrival, Intent::Offer, usize::MAX, |decision| offer.copy_from(decision))
    }

    /// Fills `offer` as [`Engine::offer`] would, but records nothing and issues no ticket.
    ///
    /// # Errors
    /// As for [`Engine::offer`].
    pub fn preview(&self, arrival: &Arrival<'_>, offer: &mut Offer) -> Result<()> {
        self.serve(arrival, Intent::Preview, usize::MAX, |decision| offer.copy_from(decision))
    }

    /// Decides an offer of at most `capacity` entries, opens it if asked to, and hands it over.
    #[inline]
    pub(crate) fn serve(
        &self,
        arrival: &Arrival<'_>,
        intent: Intent,
        capacity: usize,
        deliver: impl FnOnce(&Decision),
    ) -> Result<()> {
        arrival.check_shape()?;
        let mut scratch = self.scratch.take();
        loop {
            self.decide(arrival, &mut scratch)?;
            if self.conclude(arrival.agent, intent, capacity, &mut scratch.decision)? {
                deliver(&scratch.decision);
                return Ok(());
            }
        }
    }

    /// False if another thread has meanwhile spoilt the decision, which must then be made again.
    #[inline]
    pub(super) fn conclude(
        &self,
        agent: Agent,
        intent: Intent,
        capacity: usize,
        decision: &mut Decision,
    ) -> Result<bool> {
        if decision.picks.len() > capacity {
            return Err(Error::buffer_too_small("the offer", capacity, decision.picks.len()));
        }
        if intent == Intent::Preview {
            return still_allowed(&self.read()?.state, agent, decision);
        }
        let mut ledger = self.write()?;
        if !still_allowed(&ledger.state, agent, decision)? {
            return Ok(false);
        }
        decision.ticket = ledger.state.first_free_ticket(self.next_ticket(&ledger.state));
        ledger.commit(&Event::Offer { agent, ticket: decision.ticket, picks: &decision.picks })?;
        Ok(true)
    }

    #[inline]
    pub(super) fn next_ticket(&self, state: &State) -> Ticket {
        let sequence = (state.sequence + 1) % (1 << SEQUENCE_BITS);
        Ticket::from(u64::from(self.ticket_series) << SEQUENCE_BITS | sequence)
    }

    /// Records that the offer's agent picked `chosen`. That ends her turn and releases her backlog.
    ///
    /// Sending the same choice again gives the same outcome, until she gets another offer or
    /// expires.
    ///
    /// # Errors
    /// An unknown ticket, a ticket used for a different choice, or someone who was not shown.
    pub fn choose(&self, ticket: Ticket, chosen: u64) -> Result<Outcome> {
        self.commit_choice(&Event::Choose { ticket, chosen })
    }

    /// Records that the offer's agent picked nobody. That ends her turn and releases her backlog.
    ///
    /// To leave her waiting instead, let the offer expire or be replaced.
    ///
    /// # Errors
    /// An unknown ticket, or a ticket used for a different choice.
    pub fn decline(&self, ticket: Ticket) -> Result<()> {
        self.commit(&Event::Decline(ticket)).map(drop)
    }

    /// Records a choice that `agent` made outside any offer, say from a search page or a link.
    ///
    /// `weight_back` is the chosen agent's weight for her. It ends her turn as [`Engine::choose`]
    /// does, and cancels her open offer. Repeating it while that request or match stands is harmless.
    ///
    /// # Errors
    /// A bad weight, an agent who is done or gone, or a new request from the answering side of a
    /// one-way engine.
    pub fn request(&self, agent: Agent, chosen: u64, weight_back: f32) -> Result<Outcome> {
        let weight_back = weight::checked("the weight back", weight_back)?;
        self.commit_choice(&Event::Request { agent, chosen, weight_back })
    }

    fn commit_choice(&self, event: &Event<'_>) -> Result<Outcome> {
        Ok(self.commit(event)?.outcome.expect("every choice has an outcome"))
    }
}

/// Loads may have moved since the decision, which is harmless. Who may be shown must still hold.
#[inline]
fn still_allowed(state: &State, agent: Agent, decision: &Decision) -> Result<bool> {
    if decision.sequence == Some(state.sequence) {
        return Ok(true);
    }
    let picks = &decision.picks;
    let limit = state.record(state.find_open(agent)?).limit;
    let allowed = |pick: &Pick| {
        let seat = state.find(agent.opposite(pick.id));
        match pick.weight_back == FROM_BACKLOG {
            true => state.has_requested(seat, agent.id),
            false => state.standing(seat).is_open(),
        }
    };
    Ok(limit.cap(picks.len()) == picks.len() && picks.iter().all(allowed))
}
