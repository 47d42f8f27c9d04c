//! Serving an agent.

use super::handle::{requite_engine, with_engine};
use crate::engine::{Decision, Intent};
use crate::ffi::common::codes::{self, requite_scale, requite_side};
use crate::ffi::common::error::{requite_error, requite_status};
use crate::ffi::common::pointers::{self, Buffer, Growable, Struct};
use crate::{Arrival, Engine, Result, limits};

/// An agent to serve. With no candidates she is shown her backlog.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_arrival {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Her side.
    pub side: requite_side,
    /// What both lists of numbers stand for.
    pub scale: requite_scale,
    /// Her id.
    pub agent: u64,
    /// The length of the three lists.
    pub count: usize,
    /// Ids on the other side. Of a candidate listed twice, the entry that adds more counts.
    pub candidates: *const u64,
    /// How much she likes each candidate.
    pub weights: *const f32,
    /// How much each candidate likes her.
    pub weights_back: *const f32,
    /// The fewest entries to show, as far as her limit and her candidates allow.
    pub min_length: u32,
    /// A request's own worth, from 0 (most matches) to 1 (her favourites who are still there).
    pub relevance: f32,
}

// SAFETY: integers, floats and raw pointers, with no padding.
unsafe impl Growable for requite_arrival {}

/// Why an offer shows nobody; 0 if it shows someone.
pub type requite_empty_reason = u32;
/// No candidates came with the call, and nobody waits on her.
pub const REQUITE_EMPTY_NO_CANDIDATES: requite_empty_reason = 1;
/// Her side only answers requests, and she has none.
pub const REQUITE_EMPTY_NO_REQUESTS: requite_empty_reason = 2;
/// Every candidate and request has a weight of 0, one way or the other.
pub const REQUITE_EMPTY_ZERO_WEIGHTS: requite_empty_reason = 3;
/// Every candidate who could match her is done, gone, or has no use for another request.
pub const REQUITE_EMPTY_ALL_TAKEN: requite_empty_reason = 4;

same_numbers!(crate::EmptyReason:
    NoCandidates = REQUITE_EMPTY_NO_CANDIDATES,
    NoRequests = REQUITE_EMPTY_NO_REQUESTS,
    ZeroWeights = REQUITE_EMPTY_ZERO_WEIGHTS,
    AllTaken = REQUITE_EMPTY_ALL_TAKEN,
);

/// The caller's room for an offer, and the offer itself.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_offer {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// In: the room in each buffer. The agent's limit is always enough.
    pub capacity: usize,
    /// In: where the ids go, largest contribution (probability times reward) first.
    pub shown: *mut u64,
    /// In: where the chance that she picks each entry goes; or NULL.
    pub probabilities: *mut f32,
    /// In: where the expected matches that picking each entry would add go; or NULL.
    pub rewards: *mut f32,
    /// In: where each entry's weight for her goes, or -1 for one from her backlog; or NULL.
    pub weights_back: *mut f32,
    /// Out: how many are shown.
    pub count: usize,
    /// Out: names this offer in the choice. An empty offer has a ticket too; a preview has 0.
    pub ticket: u64,
    /// Out: the expected matches that this offer adds.
    pub expected_matches: f64,
    /// Out: why nobody is shown, or 0.
    pub empty_reason: requite_empty_reason,
    /// Unused; leave it 0.
    pub reserved: u32,
}

// SAFETY: integers, floats and raw pointers, with no padding.
unsafe impl Growable for requite_offer {}

/// The caller's offer with its buffers, checked before anything changes.
pub(crate) struct OfferRoom {
    out: Struct<requite_offer>,
    given: requite_offer,
    shown: Buffer<u64>,
    probabilities: Buffer<f32>,
    rewards: Buffer<f32>,
    weights_back: Buffer<f32>,
}

impl OfferRoom {
    /// # Safety
    /// The header's rules on pointers.
    #[inline]
    pub unsafe fn new(offer: *mut requite_offer) -> Result<Self> {
        // SAFETY: the caller's promise.
        unsafe {
            let out = Struct::new("offer", offer)?;
            let given = out.read()?;
            let optional = |name, pointer| Buffer::optional(name, pointer, given.capacity);
            Ok(Self {
                shown: Buffer::new("offer.shown", given.shown, given.capacity)?,
                probabilities: optional("offer.probabilities", given.probabilities)?,
                rewards: optional("offer.rewards", given.rewards)?,
                weights_back: optional("offer.weights_back", given.weights_back)?,
                out,
                given,
            })
        }
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.given.capacity
    }

    #[inline]
    pub fn fill(&self, decision: &Decision) {
        for (index, pick) in decision.entries.iter().enumerate() {
            self.shown.set(index, pick.id);
            self.probabilities.set(index, pick.probability);
            self.rewards.set(index, pick.reward);
            self.weights_back.set(index, pick.weight_back);
        }
        self.out.write(&requite_offer {
            count: decision.entries.len(),
            ticket: decision.ticket.into(),
            expected_matches: decision.expected_matches,
            empty_reason: decision.empty_reason.map_or(0, |reason| reason as u32),
            ..self.given
        });
    }
}

/// # Safety
/// The header's rules on pointers.
#[inline]
unsafe fn serve(
    engine: &Engine,
    arrival: *const requite_arrival,
    offer: *mut requite_offer,
    intent: Intent,
) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe {
        let given = pointers::input("arrival", arrival)?;
        limits::check_candidates(given.count)?;
        let arrival = Arrival::new(codes::agent(given.side, given.agent)?)
            .candidates(
                pointers::list("arrival.candidates", given.candidates, given.count)?,
                pointers::list("arrival.weights", given.weights, given.count)?,
                pointers::list("arrival.weights_back", given.weights_back, given.count)?,
            )
            .scale(codes::scale(given.scale)?)
            .min_length(given.min_length)
            .relevance(given.relevance);
        let room = OfferRoom::new(offer)?;
        engine.serve(&arrival, intent, room.capacity(), |decision| room.fill(decision))
    }
}

/// Serves an agent: fills `offer` with the assortment that adds the most expected matches.
///
/// It replaces her open offer, if she has one. Candidates who are done or gone are never shown. In
/// a one-way engine the answering side is shown only its backlog, whatever its candidates.
///
/// Ownership: the caller keeps every list and buffer.
/// Errors: REQUITE_INVALID_WEIGHT, with the position; REQUITE_BUFFER_TOO_SMALL; REQUITE_AGENT_DONE.
/// Threads: any. Scoring holds no exclusive lock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_offer(
    engine: *mut requite_engine,
    arrival: *const requite_arrival,
    offer: *mut requite_offer,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { with_engine(engine, error, |engine| serve(engine, arrival, offer, Intent::Offer)) }
}

/// Fills `offer` as `requite_engine_offer` would, but records nothing and issues no ticket.
///
/// Ownership: the caller keeps every list and buffer.
/// Errors: as for `requite_engine_offer`.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_preview(
    engine: *const requite_engine,
    arrival: *const requite_arrival,
    offer: *mut requite_offer,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { with_engine(engine, error, |engine| serve(engine, arrival, offer, Intent::Preview)) }
}
