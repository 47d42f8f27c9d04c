//! The agents of one side.

use std::collections::BTreeMap;

use fearless_simd::Level;

use super::{Curve, Glance, Shown, Standing};
use crate::choice::mnl::prefetch;
use crate::engine::event::Profile;
use crate::engine::store::{Chunks, Index, Linked, Slab, Slot};
use crate::{Limit, OutcomeKind, SideConfig, Ticket, buffers};

/// Ids below this may be looked up in a plain array, of at most 16 MiB.
const SMALL_IDS: u64 = 1 << 20;

/// How many ids that array may cover for so many stored agents, so that sparse ids waste little.
fn most_covered(agents: usize) -> usize {
    agents.saturating_mul(8).clamp(1 << 10, SMALL_IDS as usize)
}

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
    /// Indexed by id. The ids past its end are in `hashed`.
    covered: Vec<Glance>,
    hashed: Index,
    small_ids_hashed: usize,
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
            covered: Vec::new(),
            hashed: Index::new(),
            small_ids_hashed: 0,
            low_outsides: BTreeMap::new(),
        }
    }

    #[inline(always)]
    pub fn find(&self, id: u64) -> Slot {
        self.covered(id).map_or_else(|| self.find_hashed(id), |glance| glance.slot())
    }

    /// By id, the glances of all whose ids are not hashed.
    #[inline(always)]
    pub fn glances(&self) -> &[Glance] {
        &self.covered
    }

    #[inline(always)]
    fn covered(&self, id: u64) -> Option<&Glance> {
        self.covered.get(index_of(id))
    }

    #[inline(always)]
    pub fn glance_at(&self, slot: Slot) -> Glance {
        Glance::new(self.standings[slot].curve, slot)
    }

    #[inline(never)]
    fn find_hashed(&self, id: u64) -> Slot {
        self.hashed.find(id, |slot| self.standings[slot].id)
    }

    /// Fills the glances of any `ids`, in steps whose cache misses overlap.
    #[inline(always)]
    pub fn glance_at_each(&self, ids: impl Iterator<Item = u64> + Clone, glances: &mut [Glance]) {
        for (glance, id) in glances.iter_mut().zip(ids.clone()) {
            *glance = self.covered(id).copied().unwrap_or_default();
        }
        let hashed = ids.enumerate().filter(|&(_, id)| self.covered(id).is_none());
        hashed.clone().for_each(|(_, id)| self.hashed.prefetch(id));
        for (at, id) in hashed.clone() {
            // The first cell with her hash is nearly always hers.
            let slot = self.hashed.find(id, |_| id);
            glances[at].set_slot(slot);
            prefetch(&self.standings[slot]);
        }
        for (at, id) in hashed {
            let slot = glances[at].slot();
            let is_right = slot == 0 || self.standings[slot].id == id;
            glances[at] = self.glance_at(if is_right { slot } else { self.find_hashed(id) });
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
        if (self.covered.len()..SMALL_IDS as usize).contains(&index_of(id)) {
            self.try_to_cover(id as usize);
        }
        let slot = self.records.claim();
        self.records[slot] = self.records[0];
        self.standings.grow_to(slot as usize + 1);
        self.standings[slot] = self.standings[0];
        self.standings[slot].id = id;
        if let Some(glance) = self.covered.get_mut(index_of(id)) {
            glance.set_slot(slot);
        } else {
            self.hashed.insert(id, slot);
            self.small_ids_hashed += usize::from(id < SMALL_IDS);
        }
        slot
    }

    #[cold]
    fn try_to_cover(&mut self, id: usize) {
        let (old_end, doubled) = (self.covered.len(), (id + 1).next_power_of_two());
        if doubled > most_covered(self.records.len()) {
            return;
        }
        let blank = self.glance_at(0);
        self.covered.reserve_exact(doubled - old_end);
        if self.small_ids_hashed == 0 {
            // In steps, so that no call pays for many fresh pages.
            return self.covered.resize(doubled.min((id + 1).next_multiple_of(1 << 13)), blank);
        }
        self.covered.resize(doubled, blank);
        for slot in 1..self.records.end() {
            let id = self.standings[slot].id;
            if (old_end..doubled).contains(&index_of(id))
                && self.records[slot].stage != Stage::Vacant
            {
                self.hashed.remove(id, slot);
                self.small_ids_hashed -= 1;
                self.covered[id as usize] = self.glance_at(slot);
            }
        }
    }

    /// Opens her to requests with this certain load and displaced weight, or with `None` closes her.
    pub fn set_load(&mut self, slot: Slot, load: Option<(f64, f32)>) {
        let standing = &mut self.standings[slot];
        match load {
            Some((load, displaced)) => standing.open(load, displaced),
            None => standing.close(),
        }
        copy_curve(&mut self.covered, standing.id, standing.curve);
    }

    /// Counts one page of an offer that opens, or takes it back as the offer closes.
    pub fn count_offer(&mut self, level: Level, entries: &[Shown], opens: bool) {
        let covered = &mut self.covered[..];
        let changed = move |id, curve| copy_curve(covered, id, curve);
        Standing::count_each(level, &mut self.standings, entries, opens, changed);
    }

    pub fn forget(&mut self, slot: Slot) {
        self.set_outside(slot, self.standings[0].outside);
        let (id, blank) = (self.standings[slot].id, self.glance_at(0));
        if let Some(glance) = self.covered.get_mut(index_of(id)) {
            *glance = blank;
        } else {
            self.hashed.remove(id, slot);
            self.small_ids_hashed -= usize::from(id < SMALL_IDS);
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
            buffers::ensure(&mut self.covered, most_covered(agents));
            self.hashed.reserve(agents);
        }
    }

    pub fn memory_bytes(&self) -> usize {
        let ids = buffers::bytes(&self.covered) + self.hashed.memory_bytes();
        let low_outsides = self.low_outsides.len() * size_of::<(u32, usize)>();
        self.standings.memory_bytes() + self.records.memory_bytes() + ids + low_outsides
    }
}

#[inline(always)]
fn index_of(id: u64) -> usize {
    id.try_into().unwrap_or(usize::MAX)
}

#[inline(always)]
fn copy_curve(covered: &mut [Glance], id: u64, curve: Curve) {
    if let Some(glance) = covered.get_mut(index_of(id)) {
        glance.set_curve(curve);
    }
}
