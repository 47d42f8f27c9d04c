//! The agents of one side.

use std::collections::BTreeMap;

use super::Standing;
use crate::engine::event::Profile;
use crate::engine::store::{Chunks, Index, Linked, Slab, Slot};
use crate::{Limit, OutcomeKind, SideConfig, Ticket, room};

/// Ids below this are looked up in a plain array, of at most 4 MiB.
const SMALL_IDS: u64 = 1 << 20;

/// Where an agent is in her turn. The numbers are those of the snapshot format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Stage {
    /// The slot holds nobody.
    Vacant = 0,
    Waiting = 1,
    Offered = 2,
    /// Done, and her request waits.
    Requesting = 3,
    /// Done, and matched.
    Matched = 4,
    /// Done, with nothing to show for it.
    Done = 5,
    Gone = 6,
}

impl Stage {
    pub fn is_open(self) -> bool {
        matches!(self, Stage::Waiting | Stage::Offered)
    }
}

/// What scoring does not need to know of an agent.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Record {
    pub stage: Stage,
    /// Her latest offer, open or used; else 0.
    pub ticket: Ticket,
    /// What the choice on a used ticket led to. `None` if she declined.
    pub outcome: Option<OutcomeKind>,
    /// Whom that choice named.
    pub chosen: u64,
    /// Whom she has requested or matched.
    pub partner: u64,
    /// Her open offer, or her waiting request.
    pub item: Slot,
    /// The root of her backlog.
    pub backlog: Slot,
    pub limit: Limit,
    pub forecast: f32,
}

impl Linked for Record {
    fn link(&mut self) -> &mut Slot {
        &mut self.item
    }
}

/// Slot 0 holds the defaults, so an agent whom the engine has not stored reads as a new one.
#[derive(Debug)]
pub(in crate::engine) struct Roster {
    pub standings: Chunks<Standing>,
    pub records: Slab<Record>,
    small_ids: Vec<Slot>,
    large_ids: Index,
    /// How many agents have each outside weight that is below the default, by its bits.
    low_outsides: BTreeMap<u32, usize>,
}

impl Roster {
    pub fn new(defaults: &SideConfig) -> Self {
        let record = Record {
            stage: Stage::Waiting,
            ticket: Ticket::default(),
            outcome: None,
            chosen: 0,
            partner: 0,
            item: 0,
            backlog: 0,
            limit: defaults.limit,
            forecast: 0.0,
        };
        Self {
            standings: Chunks::new(Standing::new(defaults.outside)),
            records: Slab::new(record),
            small_ids: Vec::new(),
            large_ids: Index::new(),
            low_outsides: BTreeMap::new(),
        }
    }

    #[inline(always)]
    pub fn find(&self, id: u64) -> Slot {
        if id < SMALL_IDS {
            self.small_ids.get(id as usize).copied().unwrap_or(0)
        } else {
            self.large_ids.find(id, |slot| self.standings[slot].id)
        }
    }

    #[inline(always)]
    pub fn find_or_add(&mut self, id: u64) -> Slot {
        match self.find(id) {
            0 => self.add(id),
            slot => slot,
        }
    }

    fn add(&mut self, id: u64) -> Slot {
        let slot = self.records.claim();
        self.records[slot] = self.records[0];
        self.standings.grow_to(slot as usize + 1);
        self.standings[slot] = self.standings[0];
        self.standings[slot].id = id;
        if id < SMALL_IDS {
            self.cover_small_ids((id as usize + 1).next_power_of_two());
            self.small_ids[id as usize] = slot;
        } else {
            self.large_ids.insert(id, slot);
        }
        slot
    }

    fn cover_small_ids(&mut self, end: usize) {
        if self.small_ids.len() < end {
            self.small_ids.resize(end, 0);
        }
    }

    pub fn forget(&mut self, slot: Slot) {
        self.set_outside(slot, self.standings[0].outside);
        let id = self.standings[slot].id;
        if id < SMALL_IDS {
            self.small_ids[id as usize] = 0;
        } else {
            self.large_ids.remove(id, slot);
        }
        self.records[slot].stage = Stage::Vacant;
        self.records.free(slot);
    }

    /// Every stored agent's slot, in no meaningful order.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        (1..self.records.end()).filter(|&slot| self.records[slot].stage != Stage::Vacant)
    }

    pub fn profile(&self, slot: Slot) -> Profile {
        let Record { limit, forecast, .. } = self.records[slot];
        Profile { limit, outside: self.standings[slot].outside, forecast }
    }

    pub fn set_profile(&mut self, slot: Slot, profile: Profile) {
        self.records[slot].limit = profile.limit;
        self.records[slot].forecast = profile.forecast;
        self.set_outside(slot, profile.outside);
    }

    fn set_outside(&mut self, slot: Slot, outside: f32) {
        let old = std::mem::replace(&mut self.standings[slot].outside, outside);
        if outside < self.standings[0].outside {
            *self.low_outsides.entry(outside.to_bits()).or_default() += 1;
        }
        if let Some(count) = self.low_outsides.get_mut(&old.to_bits()) {
            *count -= 1;
            if *count == 0 {
                self.low_outsides.remove(&old.to_bits());
            }
        }
    }

    pub fn lowest_outside(&self) -> f32 {
        let lowest = self.low_outsides.first_key_value();
        lowest.map_or(self.standings[0].outside, |(&bits, _)| f32::from_bits(bits))
    }

    pub fn reserve(&mut self, agents: usize) {
        if agents > 0 {
            self.records.reserve(agents);
            self.standings.grow_to(agents + 1);
            room::ensure(&mut self.small_ids, SMALL_IDS as usize);
            self.large_ids.reserve(agents);
        }
    }

    pub fn memory_bytes(&self) -> usize {
        let ids = room::bytes(&self.small_ids) + self.large_ids.memory_bytes();
        let low_outsides = self.low_outsides.len() * size_of::<(u32, usize)>();
        self.standings.memory_bytes() + self.records.memory_bytes() + ids + low_outsides
    }
}
