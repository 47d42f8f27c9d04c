//! An engine's state.
//!
//! `agents`, `requests` and `offers` each store one kind of record, and `scoring` what rewards need
//! of them. `steps` and `tickets` change those records and keep them in agreement, knowing nothing of
//! turns. `turns` has the rules of a turn-based market, made of such steps, and `apply` hands each
//! event to its rule. `invariants` says what holds between events.
//!
//! Nothing that a caller can see depends on slots, so two engines that went through the same
//! events agree however their memory is laid out.

mod agents;
mod apply;
mod image;
mod invariants;
mod offers;
mod pending;
mod requests;
mod reward_cache;
mod scoring;
mod steps;
mod tickets;
mod turns;

use std::collections::VecDeque;

pub(super) use agents::{AgentTable, Record, Status};
use fearless_simd::Level;
pub(super) use image::{AgentImage, EntryImage, RequestImage};
use offers::Offers;
pub(super) use offers::OpenEntry;
use requests::{Kept, Requests};
pub(super) use reward_cache::{RewardCacheBlock, RewardCacheEntry};
pub(super) use scoring::{MAX_SHARE, ScoringState};

use super::store::{Index, Slot};
use super::types::{Capacity, Config, Released};
use crate::{Agent, Error, ErrorKind, Result, Side};

/// Expected matches are summed as integers in these units, so that the sum never drifts.
const UNITS_PER_MATCH: f64 = (1u64 << 32) as f64;

/// Where an agent is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct AgentSlot {
    pub side: Side,
    pub slot: Slot,
}

impl AgentSlot {
    fn pack(self) -> Slot {
        self.slot << 1 | self.side as Slot
    }

    fn unpack(packed: Slot) -> AgentSlot {
        AgentSlot { side: Side::BOTH[packed as usize & 1], slot: packed >> 1 }
    }
}

#[derive(Debug)]
pub(super) struct State {
    pub config: Config,
    /// How many events have been applied.
    pub sequence: u64,
    pub time: u64,
    pub matches: u64,
    pub requests: Requests,
    pub offers: Offers,
    /// Released requests that the caller has yet to take, if she wants them.
    pub released: Option<VecDeque<Released>>,
    /// The vector instructions to use. No result depends on them.
    pub level: Level,
    /// The top bits of the tickets that this process issues.
    pub ticket_series: u16,
    tables: [AgentTable; 2],
    tickets: Index,
    /// No ticket that is held is higher, which spares a new one its look-up.
    highest_ticket: u64,
    expected_units: u64,
}

impl State {
    pub fn new(config: Config) -> Self {
        Self {
            config,
            sequence: 0,
            time: 0,
            matches: 0,
            requests: Requests::new(),
            offers: Offers::new(),
            released: None,
            level: Level::baseline(),
            ticket_series: 0,
            tables: Side::BOTH.map(|side| AgentTable::new(config.side(side))),
            tickets: Index::new(),
            highest_ticket: 0,
            expected_units: 0,
        }
    }

    #[inline(always)]
    pub fn table(&self, side: Side) -> &AgentTable {
        &self.tables[side.index()]
    }

    /// Where she is stored. Slot 0, if she is not stored, is for reading only.
    #[inline(always)]
    pub fn find(&self, agent: Agent) -> AgentSlot {
        AgentSlot { side: agent.side, slot: self.table(agent.side).find(agent.id) }
    }

    #[inline(always)]
    pub fn record(&self, at: AgentSlot) -> &Record {
        &self.table(at.side).records[at.slot]
    }

    #[inline(always)]
    pub fn scoring(&self, at: AgentSlot) -> &ScoringState {
        &self.table(at.side).scoring[at.slot]
    }

    pub fn agent_at(&self, at: AgentSlot) -> Agent {
        Agent::new(at.side, self.scoring(at).id)
    }

    /// Every stored agent, in no meaningful order.
    pub fn everyone(&self) -> impl Iterator<Item = AgentSlot> {
        let of = |side| self.table(side).slots().map(move |slot| AgentSlot { side, slot });
        Side::BOTH.into_iter().flat_map(of)
    }

    pub fn agent_count(&self) -> usize {
        self.tables.iter().map(|table| table.records.len()).sum()
    }

    /// Where she is stored, if she can still be served.
    #[inline]
    pub fn find_open(&self, agent: Agent) -> Result<AgentSlot> {
        let at = self.find(agent);
        let why = match self.record(at).status {
            Status::Open => return Ok(at),
            Status::Gone => "was removed",
            _ => "has had her turn",
        };
        Err(Error::new(ErrorKind::AgentDone, format!("{agent} {why}: reopen her first")))
    }

    /// Whether `maker` has a waiting request to the agent with id `target`.
    #[inline]
    pub fn has_requested(&self, maker: AgentSlot, target: u64) -> bool {
        self.requests.find(self.record(maker).made, target).is_some()
    }

    /// Whether nothing refers to her, so that she can be forgotten.
    pub fn is_idle(&self, at: AgentSlot) -> bool {
        let Record { offer, backlog, made, .. } = *self.record(at);
        [offer, backlog, made, self.scoring(at).shown_in] == [0; 4]
    }

    pub fn kept(&self, at: AgentSlot) -> Kept {
        let record = self.record(at);
        self.requests.kept(record.backlog, record.limit)
    }

    pub fn expected_matches(&self) -> f64 {
        self.expected_units as f64 / UNITS_PER_MATCH
    }

    pub fn reserve(&mut self, capacity: &Capacity) {
        self.tables[Side::Customer.index()].reserve(capacity.customers);
        self.tables[Side::Supplier.index()].reserve(capacity.suppliers);
        self.tickets.reserve(capacity.customers + capacity.suppliers);
        self.offers.reserve(capacity.open_offers, capacity.offer_length);
        self.requests.reserve(capacity.requests);
        if let Some(released) = &mut self.released {
            released.reserve(capacity.requests.saturating_sub(released.len()));
        }
    }

    pub fn memory_bytes(&self) -> usize {
        let tables: usize = self.tables.iter().map(AgentTable::memory_bytes).sum();
        let released = self.released.as_ref().map_or(0, VecDeque::capacity) * size_of::<Released>();
        let items = self.offers.memory_bytes() + self.requests.memory_bytes();
        tables + self.tickets.memory_bytes() + items + released
    }

    fn record_mut(&mut self, at: AgentSlot) -> &mut Record {
        &mut self.tables[at.side.index()].records[at.slot]
    }

    fn scoring_mut(&mut self, at: AgentSlot) -> &mut ScoringState {
        &mut self.tables[at.side.index()].scoring[at.slot]
    }
}
