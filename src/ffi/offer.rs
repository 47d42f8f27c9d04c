//! Serving an agent, and recording her choice.

use super::codes::{self, requite_scale, requite_side};
use super::engine::{requite_engine, with_engine};
use super::error::{requite_error, requite_status};
use super::pointers::{self, Buffer, Growable, Struct};
use crate::engine::{Decision, Intent};
use crate::{Arrival, Engine, Outcome, Result, limits};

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
pub(super) struct OfferRoom {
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
        for (index, pick) in decision.picks.iter().enumerate() {
            self.shown.set(index, pick.id);
            self.probabilities.set(index, pick.probability);
            self.rewards.set(index, pick.reward);
            self.weights_back.set(index, pick.weight_back);
        }
        self.out.write(&requite_offer {
            count: decision.picks.len(),
            ticket: decision.ticket.into(),
            expected_matches: decision.expected_matches,
            empty_reason: decision.empty_reason.map_or(0, |reason| reason as u32),
            ..self.given
        });
    }
}

/// What a choice led to.
pub type requite_outcome_kind = u32;
/// A request now waits in the chosen agent's backlog.
pub const REQUITE_REQUESTED: requite_outcome_kind = 1;
/// The two have chosen each other.
pub const REQUITE_MATCHED: requite_outcome_kind = 2;
/// The chosen agent has left, had her turn or withdrawn. The chooser's turn is over too.
pub const REQUITE_GONE: requite_outcome_kind = 3;

same_numbers!(crate::OutcomeKind:
    Requested = REQUITE_REQUESTED,
    Matched = REQUITE_MATCHED,
    Gone = REQUITE_GONE,
);

/// The result of a choice.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_outcome {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// What it led to.
    pub kind: requite_outcome_kind,
    /// The chooser's side.
    pub side: requite_side,
    /// The chooser's id.
    pub agent: u64,
    /// The id of the one she chose.
    pub chosen: u64,
}

// SAFETY: integers, with no padding.
unsafe impl Growable for requite_outcome {}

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

/// Makes a choice, having first checked that its outcome can be written.
///
/// # Safety
/// The header's rules on pointers.
unsafe fn record(
    outcome: *mut requite_outcome,
    choose: impl FnOnce() -> Result<Outcome>,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let out = unsafe { Struct::optional("outcome", outcome) }?;
    let Outcome { kind, agent, chosen } = choose()?;
    if let Some(out) = out {
        let (kind, side) = (kind as u32, agent.side as u32);
        out.write(&requite_outcome { struct_size: 0, kind, side, agent: agent.id, chosen });
    }
    Ok(())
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

/// Opens an offer that was decided elsewhere, such as a preview on another replica.
///
/// It reads the offer's `ticket`, which the caller chooses, its `count`, and its lists `shown`,
/// `weights_back` and `probabilities`. It replaces her open offer. It may show someone who has since
/// left or had her turn, whom it is then REQUITE_GONE to choose.
///
/// Ownership: the caller keeps every list.
/// Errors: REQUITE_AGENT_DONE; REQUITE_INVALID_WEIGHT, with the position; REQUITE_INVALID_ARGUMENT
/// for an id listed twice, or a ticket that is 0 or that someone holds.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_record_offer(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    offer: *const requite_offer,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let given = pointers::input("offer", offer)?;
            limits::check_candidates(given.count)?;
            engine.record_offer(
                codes::agent(side, agent)?,
                given.ticket.into(),
                pointers::list("offer.shown", given.shown, given.count)?,
                pointers::list("offer.weights_back", given.weights_back, given.count)?,
                pointers::list("offer.probabilities", given.probabilities, given.count)?,
            )
        })
    }
}

/// Records that the offer's agent picked `chosen`. That ends her turn and releases her backlog.
///
/// Sending the same choice again gives the same outcome, until she gets another offer or expires.
/// `outcome` may be NULL.
///
/// Errors: REQUITE_UNKNOWN_TICKET, REQUITE_TICKET_USED, REQUITE_NOT_SHOWN.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_choose(
    engine: *mut requite_engine,
    ticket: u64,
    chosen: u64,
    outcome: *mut requite_outcome,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            record(outcome, || engine.choose(ticket.into(), chosen))
        })
    }
}

/// Records that the offer's agent picked nobody. That ends her turn and releases her backlog.
///
/// To leave her waiting instead, let the offer expire or be replaced.
///
/// Errors: REQUITE_UNKNOWN_TICKET, REQUITE_TICKET_USED.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_decline(
    engine: *mut requite_engine,
    ticket: u64,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { with_engine(engine, error, |engine| engine.decline(ticket.into())) }
}

/// Records a choice that an agent made outside any offer, say from a search page or a link.
///
/// `weight_back` is the chosen agent's weight for her. It ends her turn as `requite_engine_choose`
/// does, and cancels her open offer. Repeating it while that request or match stands is harmless.
/// `outcome` may be NULL.
///
/// Errors: REQUITE_INVALID_WEIGHT; REQUITE_AGENT_DONE; REQUITE_INVALID_ARGUMENT for a new request
/// from the answering side of a one-way engine.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_request(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    chosen: u64,
    weight_back: f32,
    outcome: *mut requite_outcome,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            record(outcome, || engine.request(codes::agent(side, agent)?, chosen, weight_back))
        })
    }
}
