//! An engine's state, and the steps that keep its parts in agreement.
//!
//! - Only a waiting or offered agent has a backlog, and her standing is open exactly then.
//! - A requesting agent has one node, in her partner's backlog.
//! - A standing's pending load and `shown_in` are the sums over the open offers that show her.
//! - The ticket index holds each agent's latest ticket, and no other.
//!
//! Nothing that a caller can see depends on slots, so two engines that went through the same
//! events agree however their memory is laid out.

mod apply;
mod backlog;
mod glance;
mod image;
mod offers;
mod pending;
mod roster;
mod standing;

use std::collections::VecDeque;

pub(super) use apply::Applied;
use backlog::{Backlogs, Kept};
use fearless_simd::Level;
pub(super) use glance::{Glance, Glances};
pub(super) use image::{AgentImage, EntryImage};
use offers::Offers;
pub(super) use offers::Shown;
pub(super) use roster::{Record, Roster, Stage};
use standing::Curve;
pub(super) use standing::{MAX_SHARE, Standing};

use super::store::{Index, Slot};
use crate::{Agent, Capacity, Config, ReleaseReason, Released, Side, Ticket};

/// Expected matches are summed as integers in these units, so that the sum never drifts.
const UNITS_PER_MATCH: f64 = (1u64 << 32) as f64;

/// Where an agent is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Seat {
    pub side: Side,
    pub slot: Slot,
}

impl Seat {
    fn pack(self) -> Slot {
        self.slot << 1 | self.side as Slot
    }

    fn unpack(packed: Slot) -> Seat {
        Seat { side: Side::BOTH[packed as usize & 1], slot: packed >> 1 }
    }
}

#[derive(Debug)]
pub(super) struct State {
    pub config: Config,
    /// How many events have been applied.
    pub sequence: u64,
    pub time: u64,
    pub matches: u64,
    pub backlogs: Backlogs,
    pub offers: Offers,
    /// Released requests that the caller has yet to take, if she wants them.
    pub released: Option<VecDeque<Released>>,
    /// The vector instructions to use. No result depends on them.
    pub level: Level,
    rosters: [Roster; 2],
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
            backlogs: Backlogs::new(),
            offers: Offers::new(),
            released: None,
            level: Level::baseline(),
            rosters: Side::BOTH.map(|side| Roster::new(config.side(side))),
            tickets: Index::new(),
            highest_ticket: 0,
            expected_units: 0,
        }
    }

    #[inline(always)]
    pub fn roster(&self, side: Side) -> &Roster {
        &self.rosters[side.index()]
    }

    /// Her seat. Slot 0, if she is not stored, is for reading only.
    #[inline(always)]
    pub fn find(&self, agent: Agent) -> Seat {
        Seat { side: agent.side, slot: self.roster(agent.side).find(agent.id) }
    }

    #[inline(always)]
    pub fn record(&self, seat: Seat) -> &Record {
        &self.roster(seat.side).records[seat.slot]
    }

    #[inline(always)]
    pub fn standing(&self, seat: Seat) -> &Standing {
        &self.roster(seat.side).standings[seat.slot]
    }

    pub fn agent_at(&self, seat: Seat) -> Agent {
        Agent::new(seat.side, self.standing(seat).id)
    }

    pub fn agent_count(&self) -> usize {
        self.rosters.iter().map(|roster| roster.records.len()).sum()
    }

    /// Whether the agent in `seat` has a waiting request to the one with id `chosen`.
    pub fn has_requested(&self, seat: Seat, chosen: u64) -> bool {
        let record = self.record(seat);
        record.stage == Stage::Requesting && record.partner == chosen
    }

    /// Whether nothing refers to her, so that she can be forgotten.
    pub fn is_idle(&self, seat: Seat) -> bool {
        let record = self.record(seat);
        let busy = matches!(record.stage, Stage::Offered | Stage::Requesting);
        !busy && record.backlog == 0 && self.standing(seat).shown_in == 0
    }

    /// When her open offer or waiting request was made; 0 if she has neither.
    pub fn waiting_since(&self, record: &Record) -> u64 {
        match record.stage {
            Stage::Offered => self.offers.opened_at(record.item),
            Stage::Requesting => self.backlogs.nodes[record.item].made_at,
            _ => 0,
        }
    }

    pub fn kept(&self, seat: Seat) -> Kept {
        let record = self.record(seat);
        self.backlogs.kept(record.backlog, record.limit)
    }

    pub fn expected_matches(&self) -> f64 {
        self.expected_units as f64 / UNITS_PER_MATCH
    }

    pub fn reserve(&mut self, capacity: &Capacity) {
        self.rosters[Side::Customer.index()].reserve(capacity.customers);
        self.rosters[Side::Supplier.index()].reserve(capacity.suppliers);
        self.tickets.reserve(capacity.customers + capacity.suppliers);
        self.offers.reserve(capacity.open_offers, capacity.offer_length);
        self.backlogs.nodes.reserve(capacity.requests);
        if let Some(released) = &mut self.released {
            released.reserve(capacity.requests.saturating_sub(released.len()));
        }
    }

    pub fn memory_bytes(&self) -> usize {
        let rosters: usize = self.rosters.iter().map(Roster::memory_bytes).sum();
        let released = self.released.as_ref().map_or(0, VecDeque::capacity) * size_of::<Released>();
        let items = self.offers.memory_bytes() + self.backlogs.nodes.memory_bytes();
        rosters + self.tickets.memory_bytes() + items + released
    }

    fn record_mut(&mut self, seat: Seat) -> &mut Record {
        &mut self.rosters[seat.side.index()].records[seat.slot]
    }

    fn standing_mut(&mut self, seat: Seat) -> &mut Standing {
        &mut self.rosters[seat.side.index()].standings[seat.slot]
    }

    /// Stores her if she is new, and notes that she is active.
    #[inline]
    fn touch(&mut self, agent: Agent) -> Seat {
        let slot = self.rosters[agent.side.index()].find_or_add(agent.id);
        let seat = Seat { side: agent.side, slot };
        self.standing_mut(seat).active_at = self.time;
        seat
    }

    fn holder_of(&self, ticket: Ticket) -> Option<Seat> {
        let ticket_of = |packed| self.record(Seat::unpack(packed)).ticket.into();
        Some(Seat::unpack(self.tickets.find(ticket.into(), ticket_of)))
            .filter(|seat| seat.slot != 0)
    }

    /// The first ticket from `ticket` on that is neither 0 nor held.
    pub fn first_free_ticket(&self, mut ticket: Ticket) -> Ticket {
        while !self.is_free(ticket) {
            ticket = u64::from(ticket).wrapping_add(1).into();
        }
        ticket
    }

    #[inline]
    pub fn prefetch_ticket(&self, ticket: Ticket) {
        self.tickets.prefetch(ticket.into());
    }

    #[inline]
    fn is_free(&self, ticket: Ticket) -> bool {
        u64::from(ticket) > self.highest_ticket
            || ticket != Ticket::default() && self.holder_of(ticket).is_none()
    }

    /// Gives her an unused ticket, or with 0 none, in place of the one she had.
    fn set_ticket(&mut self, seat: Seat, ticket: Ticket) {
        let record = self.record_mut(seat);
        (record.outcome, record.chosen) = (None, 0);
        let old = std::mem::replace(&mut record.ticket, ticket);
        if old != Ticket::default() {
            self.tickets.remove(old.into(), seat.pack());
        }
        if ticket != Ticket::default() {
            self.tickets.insert(ticket.into(), seat.pack());
            self.highest_ticket = self.highest_ticket.max(ticket.into());
        }
    }

    /// Runs `change` on her backlog or settings, and brings what follows from them up to date.
    fn reweigh<T>(&mut self, seat: Seat, change: impl FnOnce(&mut Self) -> T) -> T {
        let units = |state: &Self, load: f64| {
            let total = f64::from(state.standing(seat).outside) + load;
            if load > 0.0 { (load / total * UNITS_PER_MATCH) as u64 } else { 0 }
        };
        self.expected_units -= units(self, self.kept(seat).load);
        let result = change(self);
        let (kept, record) = (self.kept(seat), *self.record(seat));
        self.expected_units += units(self, kept.load);
        let load = (kept.load + f64::from(record.forecast), kept.displaced);
        self.rosters[seat.side.index()].set_load(seat.slot, record.stage.is_open().then_some(load));
        result
    }

    /// Adds the load that her open offer may bring to those whom it shows.
    #[inline]
    fn count_offer(&mut self, seat: Seat) {
        let offer = self.record(seat).item;
        let others = &mut self.rosters[seat.side.other().index()];
        for page in self.offers.pages(offer) {
            others.count_offer(self.level, page, true);
        }
    }

    /// Closes her open offer, if she has one, and leaves her waiting with its ticket.
    fn close_offer(&mut self, seat: Seat) {
        let Record { stage: Stage::Offered, item: offer, .. } = *self.record(seat) else { return };
        let others = &mut self.rosters[seat.side.other().index()];
        for page in self.offers.pages(offer) {
            others.count_offer(self.level, page, false);
        }
        self.offers.close(offer);
        self.set_stage(seat, Stage::Waiting, 0, 0);
    }

    /// Closes her open offer, if she has one, and forgets its ticket.
    fn cancel_offer(&mut self, seat: Seat) {
        if self.record(seat).stage == Stage::Offered {
            self.close_offer(seat);
            self.set_ticket(seat, Ticket::default());
        }
    }

    fn set_stage(&mut self, seat: Seat, stage: Stage, partner: u64, item: Slot) {
        let record = self.record_mut(seat);
        (record.stage, record.partner, record.item) = (stage, partner, item);
    }

    fn add_request(&mut self, maker: Seat, target: Seat, weight: f32, made_at: u64) {
        let node = self.reweigh(target, |state| {
            let maker = state.standing(maker).id;
            let root = &mut state.rosters[target.side.index()].records[target.slot].backlog;
            state.backlogs.insert(root, maker, weight, made_at)
        });
        self.set_stage(maker, Stage::Requesting, self.standing(target).id, node);
    }

    /// Takes her waiting request, if she has one, out of its backlog, and leaves her done.
    fn drop_request(&mut self, maker: Seat) {
        let Record { stage: Stage::Requesting, item, partner, .. } = *self.record(maker) else {
            return;
        };
        let target = self.find(Agent::new(maker.side.other(), partner));
        self.reweigh(target, |state| {
            let root = &mut state.rosters[target.side.index()].records[target.slot].backlog;
            state.backlogs.remove(root, item);
        });
        self.set_stage(maker, Stage::Done, 0, 0);
    }

    /// Leaves her done, and releases her backlog. Her offer must be closed.
    fn end_turn(&mut self, seat: Seat, reason: ReleaseReason) {
        self.reweigh(seat, |state| {
            state.set_stage(seat, Stage::Done, 0, 0);
            let chooser = state.agent_at(seat);
            let mut root = std::mem::take(&mut state.record_mut(seat).backlog);
            let makers = &mut state.rosters[seat.side.other().index()];
            state.backlogs.clear(&mut root, |maker| {
                let slot = makers.find(maker);
                let record = &mut makers.records[slot];
                (record.stage, record.partner, record.item) = (Stage::Done, 0, 0);
                makers.standings[slot].active_at = state.time;
                if let Some(released) = &mut state.released {
                    let agent = chooser.opposite(maker);
                    released.push_back(Released { agent, chosen: chooser.id, reason });
                }
            });
        });
    }
}
