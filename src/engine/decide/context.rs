//! What every decision starts from, and the steps that do not depend on the choice model.

use crate::choice::Quality;
use crate::choice::mnl::HIDDEN;
use crate::engine::ledger::SharedLedger;
use crate::engine::state::{AgentSlot, AgentTable, OpenEntry, ScoringState, State};
use crate::engine::store::Slot;
use crate::engine::types::{Arrival, Decision, EmptyReason, Ticket};
use crate::{Limit, Picks, Result, Seats, buffers};

/// A way to find the best list.
pub(in crate::engine) trait Method {
    /// Whether the best of a backlog are its heaviest requests, so that the rest need not be read.
    const HEAVIEST_ARE_BEST: bool;

    /// Copies what else it needs from the same state as the context.
    fn read(&mut self, _state: &State, _arrival: &Arrival<'_>, _context: &OfferContext) {}

    /// Fills the decision's entries and expected matches. No lock is held.
    fn select(
        &mut self,
        arrival: &Arrival<'_>,
        context: &OfferContext,
        decision: &mut Decision,
    ) -> Result<()>;

    /// After an empty list: whether any candidate could have matched her, had there been room.
    fn any_wanted(&self, arrival: &Arrival<'_>) -> bool;
}

/// A copy of what deciding needs to know of the served agent and of the other side.
#[derive(Debug, Default)]
pub(in crate::engine) struct OfferContext {
    pub outside: f32,
    pub limit: Limit,
    pub picks: Picks,
    pub free: Seats,
    /// Her attention, as far as her list can reach.
    pub attention: Vec<f32>,
    /// At most her limit.
    pub min_length: usize,
    /// Whether the arrival has candidates, and her side may ask them.
    pub has_candidates: bool,
    /// No candidate's outside weight is lower.
    pub lowest_outside: f32,
    /// The requests that she could be shown, as ids and weights, heaviest first.
    pub backlog: Vec<(u64, f32)>,
    /// Whether she has a request or a match with anyone, who must then not be shown as a candidate.
    has_links: bool,
    /// Whether attention falls on the other side, so that rewards do not follow curves.
    others_attend: bool,
    may_request: bool,
    has_backlog: bool,
    /// The entries of the open offer that this one replaces, in order of slot.
    replaced: Vec<OpenEntry>,
}

/// Leaves the best offer in `decision`, without a ticket.
#[inline]
pub(in crate::engine) fn decide<M: Method>(
    ledger: &SharedLedger,
    arrival: &Arrival<'_>,
    method: &mut M,
    context: &mut OfferContext,
    decision: &mut Decision,
) -> Result<()> {
    {
        let state = &ledger.read()?.state;
        context.read(state, arrival, M::HEAVIEST_ARE_BEST)?;
        method.read(state, arrival, context);
        decision.sequence = state.sequence;
    }
    (decision.ticket, decision.quality) = (Ticket::default(), Quality::Exact);
    method.select(arrival, context, decision)?;
    decision.empty_reason = decision
        .entries
        .is_empty()
        .then(|| context.why_empty(context.has_candidates && method.any_wanted(arrival)));
    Ok(())
}

/// A reward, with the worth that relevance gives to any request.
#[inline(always)]
pub(super) fn blend<T>(reward: T, relevance: T) -> T
where
    T: Copy
        + From<f32>
        + std::ops::Add<Output = T>
        + std::ops::Sub<Output = T>
        + std::ops::Mul<Output = T>,
{
    reward * (T::from(1.0) - relevance) + relevance
}

impl OfferContext {
    #[inline]
    fn read(&mut self, state: &State, arrival: &Arrival<'_>, only_heaviest: bool) -> Result<()> {
        let at = state.find_open(arrival.agent)?;
        let record = state.record(at);
        state.prefetch_next_ticket();
        (self.outside, self.limit) = (state.scoring(at).outside, record.limit);
        self.min_length = self.limit.cap(arrival.min_length as usize);
        self.may_request = state.config.may_request(at.side);
        self.has_candidates = self.may_request && !arrival.candidates.is_empty();
        let (table, others) = (state.table(at.side), state.table(at.side.other()));
        (self.picks, self.lowest_outside) = (table.picks, others.lowest_outside());
        (self.has_links, self.others_attend) = (false, !others.attention.places().is_empty());
        if state.config.ongoing {
            self.has_links = record.made != 0 || record.backlog != 0 || state.match_count(at) > 0;
            self.free = state.free_seats(at);
            let places = table.attention.places();
            self.attention.clear();
            self.attention.extend(&places[..self.limit.cap(places.len())]);
        }

        self.has_backlog = record.backlog != 0;
        self.backlog.clear();
        if self.has_backlog {
            let most = if only_heaviest { self.limit.cap(usize::MAX) } else { usize::MAX };
            let requests = state.requests.backlogs.iter(record.backlog).take(most);
            let wanted = requests.take_while(|request| request.weight > 0.0 || !only_heaviest);
            self.backlog.extend(wanted.map(|request| (request.maker, request.weight)));
        }
        self.replaced.clear();
        if record.offer != 0 {
            self.replaced.extend(state.offers.entries(record.offer));
            self.replaced.sort_unstable_by_key(|entry| entry.slot);
        }
        Ok(())
    }

    /// Whether every candidate's stored curve gives the reward that this offer counts.
    #[inline(always)]
    pub(super) fn uses_stored_rewards(&self) -> bool {
        self.replaced.is_empty() && !self.has_links && !self.others_attend
    }

    /// What a candidate's reward comes from. The offer that this one replaces does not count, or
    /// each refresh of a page would push aside those who were just on it.
    #[inline]
    pub(super) fn scoring_of(&self, others: &AgentTable, slot: Slot) -> ScoringState {
        others.adjusted(slot, self.replaced_entry(slot), 0.0)
    }

    #[inline]
    fn replaced_entry(&self, slot: Slot) -> Option<&OpenEntry> {
        let at = self.replaced.binary_search_by_key(&slot, |entry| entry.slot).ok()?;
        Some(&self.replaced[at])
    }

    /// The expected matches that a request from `agent` to a candidate adds, or [`HIDDEN`].
    /// `stored` is what the candidate's stored curve gives.
    #[inline]
    pub(super) fn reward(
        &self,
        state: &State,
        agent: AgentSlot,
        (id, slot): (u64, Slot),
        weight_back: f32,
        stored: f32,
    ) -> f32 {
        if stored == HIDDEN || self.has_links && state.are_linked(agent, id) {
            return HIDDEN;
        }
        let at = AgentSlot { side: agent.side.other(), slot };
        let scoring = || self.scoring_of(state.table(at.side), slot);
        if self.others_attend {
            let forecast = state.record(at).forecast;
            return state.inbox(at).reward_with_attention(weight_back, &scoring(), forecast);
        }
        self.replaced_entry(slot).map_or(stored, |_| scoring().curve.reward(weight_back))
    }

    #[cold]
    fn why_empty(&self, any_wanted: bool) -> EmptyReason {
        match (self.has_backlog, self.may_request) {
            _ if any_wanted => EmptyReason::AllTaken,
            (false, false) => EmptyReason::NoRequests,
            (false, true) if !self.has_candidates => EmptyReason::NoCandidates,
            _ => EmptyReason::ZeroWeights,
        }
    }

    pub(super) fn reserve(&mut self, entries: usize) {
        buffers::ensure(&mut self.backlog, entries);
        buffers::ensure(&mut self.replaced, entries);
        buffers::ensure(&mut self.attention, entries);
    }

    pub(super) fn memory_bytes(&self) -> usize {
        buffers::bytes(&self.backlog)
            + buffers::bytes(&self.replaced)
            + buffers::bytes(&self.attention)
    }
}
