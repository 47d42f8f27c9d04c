//! The agents of one side.

use std::collections::BTreeMap;

use fearless_simd::Level;

use super::offers::OpenEntry;
use super::reward_cache::RewardCacheEntry;
use super::scoring::{RewardCurve, ScoringState};
use super::seating::Seating;
use crate::buffers::{self, Allowance, Fits};
use crate::choice::learn::{Habits, MAX_KEENNESS};
use crate::choice::mnl::prefetch;
use crate::choice::seats::Attention;
use crate::engine::event::Profile;
use crate::engine::store::{Chunks, Index, Linked, Slab, Slot};
use crate::engine::types::{Config, OutcomeKind, Ticket};
use crate::weight::in_range;
use crate::{Limit, Picks, Seats, Side};

/// Ids below this may be looked up in a plain array, of at most 16 MiB.
const SMALL_IDS: u64 = 1 << 20;

/// How many ids that array may cover for so many stored agents, so that sparse ids waste little.
fn most_covered(agents: usize) -> usize {
    1 << agents.saturating_mul(8).clamp(1 << 10, SMALL_IDS as usize).ilog2()
}

/// Whether an agent takes part. Her offer and her requests are records of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Status {
    /// The slot holds nobody.
    Vacant,
    /// She can be served, shown and asked.
    Open,
    /// She has had her turn.
    Done,
    /// She has had her turn, and has matched her `partner`.
    Matched,
    /// She has no free seat.
    Full,
    Gone,
}

/// What scoring does not need to know of an agent.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Record {
    pub status: Status,
    /// Her latest offer, open or used; else 0.
    pub ticket: Ticket,
    /// What the choice on a used ticket led to. `None` if she declined.
    pub outcome: Option<OutcomeKind>,
    /// Whom that choice named.
    pub chosen: u64,
    pub partner: u64,
    /// Her open offer, or 0.
    pub offer: Slot,
    /// The root of the requests that wait on her.
    pub backlog: Slot,
    /// The root of the keys of the requests that she has made.
    pub made: Slot,
    pub limit: Limit,
    pub forecast: f32,
    /// As in her [`Profile`].
    pub own: u8,
}

impl Record {
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.status == Status::Open
    }
}

impl Linked for Record {
    fn link(&mut self) -> &mut Slot {
        &mut self.offer
    }
}

/// What an agent has in an engine that learns.
#[derive(Clone, Copy, Debug)]
struct Learned {
    /// As it was set. Her scoring state has it divided by her keenness.
    outside: f32,
    habits: Habits,
}

/// Slot 0 holds the defaults, so an agent whom the engine has not stored reads as a new one.
#[derive(Debug)]
pub(in crate::engine) struct AgentTable {
    pub scoring: Chunks<ScoringState>,
    pub records: Slab<Record>,
    /// Only in an ongoing market.
    pub seating: Option<Chunks<Seating>>,
    learned: Option<Chunks<Learned>>,
    pub picks: Picks,
    pub attention: Attention,
    /// Indexed by id. The ids past its end are in `hashed`.
    covered: Vec<RewardCacheEntry>,
    hashed: Index,
    small_ids_hashed: usize,
    /// How many agents have each outside weight that is below the default, by its bits.
    low_outsides: BTreeMap<u32, usize>,
}

impl AgentTable {
    pub fn new(config: &Config, side: Side) -> Self {
        let (defaults, ongoing) = (config.side(side), config.ongoing);
        let learned = Learned { outside: defaults.outside, habits: Habits::NONE };
        let record = Record {
            status: Status::Open,
            ticket: Ticket::default(),
            outcome: None,
            chosen: 0,
            partner: 0,
            offer: 0,
            made: 0,
            backlog: 0,
            limit: defaults.limit,
            forecast: 0.0,
            own: 0,
        };
        Self {
            scoring: Chunks::new(ScoringState::new(defaults.outside)),
            records: Slab::new(record),
            seating: ongoing
                .then(|| Chunks::new(Seating { seats: defaults.seats, ..Seating::default() })),
            learned: config.learn.then(|| Chunks::new(learned)),
            picks: defaults.picks,
            attention: Attention::default(),
            covered: Vec::new(),
            hashed: Index::new(),
            small_ids_hashed: 0,
            low_outsides: BTreeMap::new(),
        }
    }

    #[inline(always)]
    pub fn find(&self, id: u64) -> Slot {
        self.covered(id).map_or_else(|| self.find_hashed(id), |cached| cached.slot())
    }

    /// By id, the cached curves of all whose ids are not hashed.
    #[inline(always)]
    pub fn reward_cache(&self) -> &[RewardCacheEntry] {
        &self.covered
    }

    #[inline(always)]
    fn covered(&self, id: u64) -> Option<&RewardCacheEntry> {
        self.covered.get(index_of(id))
    }

    #[inline(always)]
    pub fn cache_entry(&self, slot: Slot) -> RewardCacheEntry {
        RewardCacheEntry::new(self.scoring[slot].curve, slot)
    }

    /// Whether her cache entry, if she has one, is up to date.
    pub fn is_cached(&self, slot: Slot) -> bool {
        self.covered(self.scoring[slot].id)
            .is_none_or(|cached| cached.0 == self.cache_entry(slot).0)
    }

    #[inline(never)]
    fn find_hashed(&self, id: u64) -> Slot {
        self.hashed.find(id, |slot| self.scoring[slot].id)
    }

    /// Fills the cache entries of any `ids`, in steps whose cache misses overlap.
    #[inline(always)]
    pub fn cache_entries_of(
        &self,
        ids: impl Iterator<Item = u64> + Clone,
        cached: &mut [RewardCacheEntry],
    ) {
        for (cached, id) in cached.iter_mut().zip(ids.clone()) {
            *cached = self.covered(id).copied().unwrap_or_default();
        }
        let hashed = ids.enumerate().filter(|&(_, id)| self.covered(id).is_none());
        hashed.clone().for_each(|(_, id)| self.hashed.prefetch(id));
        for (at, id) in hashed.clone() {
            // The first cell with her hash is nearly always hers.
            let slot = self.hashed.find(id, |_| id);
            cached[at].set_slot(slot);
            prefetch(&self.scoring[slot]);
        }
        for (at, id) in hashed {
            let slot = cached[at].slot();
            let is_right = slot == 0 || self.scoring[slot].id == id;
            cached[at] = self.cache_entry(if is_right { slot } else { self.find_hashed(id) });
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
        self.scoring[slot] = self.scoring[0];
        self.scoring[slot].id = id;
        if let Some(seating) = &mut self.seating {
            seating[slot] = seating[0];
        }
        if let Some(learned) = &mut self.learned {
            learned[slot] = learned[0];
        }
        if let Some(cached) = self.covered.get_mut(index_of(id)) {
            cached.set_slot(slot);
        } else {
            self.hashed.insert(id, slot);
            self.small_ids_hashed += usize::from(id < SMALL_IDS);
        }
        slot
    }

    /// Makes room for agents with these ids, stored or not.
    #[inline(always)]
    pub fn make_room(
        &mut self,
        ids: impl ExactSizeIterator<Item = u64> + Clone,
        allowance: &mut Allowance,
    ) -> Fits {
        let agents = self.records.len() + ids.len();
        self.reserve_slots(agents, allowance)?;
        let end = self.covered.len();
        if ids.clone().all(|id| index_of(id) < end) {
            return Ok(());
        }
        let coverable = end..most_covered(agents);
        if let Some(id) = ids.clone().map(index_of).filter(|id| coverable.contains(id)).max() {
            self.cover(id, allowance)?;
        }
        let end = self.covered.len();
        let hashed = ids.filter(|&id| index_of(id) >= end);
        self.hashed.make_room(hashed.clone().count(), hashed, allowance)
    }

    #[inline(always)]
    fn reserve_slots(&mut self, agents: usize, allowance: &mut Allowance) -> Fits {
        self.records.reserve(agents, allowance)?;
        self.scoring.reserve(agents + 1, allowance)?;
        self.learned.iter_mut().try_for_each(|learned| learned.reserve(agents + 1, allowance))?;
        self.seating.iter_mut().try_for_each(|seating| seating.reserve(agents + 1, allowance))
    }

    /// Lets the plain array reach as far as `id`.
    #[cold]
    fn cover(&mut self, id: usize, allowance: &mut Allowance) -> Fits {
        let (old_end, doubled) = (self.covered.len(), (id + 1).next_power_of_two());
        allowance.reserve(&mut self.covered, doubled)?;
        let blank = self.cache_entry(0);
        if self.small_ids_hashed == 0 {
            // In steps, so that no call pays for many fresh pages.
            self.covered.resize(doubled.min((id + 1).next_multiple_of(1 << 13)), blank);
            return Ok(());
        }
        self.covered.resize(doubled, blank);
        for slot in 1..self.records.end() {
            let id = self.scoring[slot].id;
            if (old_end..doubled).contains(&index_of(id))
                && self.records[slot].status != Status::Vacant
            {
                self.hashed.remove(id, slot);
                self.small_ids_hashed -= 1;
                self.covered[id as usize] = self.cache_entry(slot);
            }
        }
        Ok(())
    }

    /// Opens her to requests with this certain load and displaced weight, or with `None` closes her.
    pub fn set_load(&mut self, slot: Slot, load: Option<(f64, f32)>) {
        let scoring = &mut self.scoring[slot];
        match load {
            Some((load, displaced)) => scoring.open(load, displaced),
            None => scoring.close(),
        }
        self.reshape(slot);
    }

    /// Brings her curve in line with her seats, and her cache entry with her curve.
    #[inline]
    fn reshape(&mut self, slot: Slot) {
        let scoring = &mut self.scoring[slot];
        if let Some(seating) = &self.seating {
            seating[slot].summary.shape(scoring, 0.0);
        }
        if slot != 0 {
            copy_curve(&mut self.covered, scoring.id, scoring.curve);
        }
    }

    /// Her scoring state without one open offer's entry, and with a further load.
    #[inline]
    pub fn adjusted(&self, slot: Slot, without: Option<&OpenEntry>, load: f32) -> ScoringState {
        let mut scoring = self.scoring[slot];
        if let Some(entry) = without {
            scoring.disregard(entry);
        }
        if without.is_some() || load > 0.0 {
            self.seating(slot).summary.shape(&mut scoring, load);
        }
        scoring
    }

    /// In a turn-based market, everyone has one free seat.
    #[inline]
    pub fn seating(&self, slot: Slot) -> Seating {
        self.seating.as_ref().map_or_else(Seating::default, |seating| seating[slot])
    }

    /// Gives everyone who is not stored the curve that slot 0 now has.
    pub fn recache_defaults(&mut self) {
        let blank = self.cache_entry(0);
        self.covered
            .iter_mut()
            .filter(|cached| cached.slot() == 0)
            .for_each(|cached| *cached = blank);
        self.low_outsides.clear();
        for slot in 1..self.records.end() {
            let outside = self.outside(slot);
            if self.records[slot].status != Status::Vacant && outside < self.outside(0) {
                *self.low_outsides.entry(outside.to_bits()).or_default() += 1;
            }
        }
    }

    /// Counts one block of an offer that opens, or takes it back as the offer closes.
    pub fn count_offer(&mut self, level: Level, entries: &[OpenEntry], opens: bool) {
        let covered = &mut self.covered[..];
        let changed = move |id, curve| copy_curve(covered, id, curve);
        ScoringState::count_each(level, &mut self.scoring, entries, opens, changed);
        if self.seating.is_some() {
            entries.iter().for_each(|entry| self.reshape(entry.slot));
        }
    }

    pub fn forget(&mut self, slot: Slot) {
        self.set_outside(slot, self.outside(0));
        let (id, blank) = (self.scoring[slot].id, self.cache_entry(0));
        if let Some(cached) = self.covered.get_mut(index_of(id)) {
            *cached = blank;
        } else {
            self.hashed.remove(id, slot);
            self.small_ids_hashed -= usize::from(id < SMALL_IDS);
        }
        self.records[slot].status = Status::Vacant;
        self.records.free(slot);
    }

    /// Starts to fetch her record and her scoring state.
    #[inline]
    pub fn prefetch(&self, slot: Slot) {
        prefetch(&self.records[slot]);
        prefetch(&self.scoring[slot]);
    }

    /// Every stored agent's slot, in no meaningful order.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        (1..self.records.end()).filter(|&slot| self.records[slot].status != Status::Vacant)
    }

    pub fn profile(&self, slot: Slot) -> Profile {
        let Record { limit, forecast, own, .. } = self.records[slot];
        let seats = self.seating.as_ref().map_or(Seats::ONE, |seating| seating[slot].seats);
        Profile { limit, outside: self.outside(slot), forecast, seats, own }
    }

    pub fn set_profile(&mut self, slot: Slot, profile: Profile) {
        self.records[slot].limit = profile.limit;
        self.records[slot].forecast = profile.forecast;
        self.records[slot].own = profile.own;
        if let Some(seating) = &mut self.seating {
            seating[slot].seats = profile.seats;
        }
        self.set_outside(slot, profile.outside);
    }

    /// Her outside weight as it was set.
    #[inline]
    pub fn outside(&self, slot: Slot) -> f32 {
        self.learned
            .as_ref()
            .map_or_else(|| self.scoring[slot].outside, |learned| learned[slot].outside)
    }

    #[inline]
    pub fn habits(&self, slot: Slot) -> &Habits {
        self.learned.as_ref().map_or(&Habits::NONE, |learned| &learned[slot].habits)
    }

    /// For changes that do not bear on her rewards.
    pub fn habits_mut(&mut self, slot: Slot) -> &mut Habits {
        &mut self.learned.as_mut().expect("the engine learns")[slot].habits
    }

    /// A factor on all her weights is the same as its inverse on her outside weight.
    pub fn change_habits(&mut self, slot: Slot, change: impl FnOnce(&mut Habits)) {
        change(self.habits_mut(slot));
        self.scoring[slot].outside =
            in_range(self.outside(slot) / self.habits(slot).expected_keenness());
    }

    /// The part of her forecast that was learned.
    #[inline]
    pub fn learned_forecast(&self, slot: Slot) -> f32 {
        let unit = if self.picks == Picks::Each { self.scoring[slot].outside } else { 1.0 };
        in_range(self.habits(slot).forecast * unit)
    }

    /// All the load that she is still expected to get.
    #[inline]
    pub fn forecast(&self, slot: Slot) -> f32 {
        self.records[slot].forecast + self.learned_forecast(slot)
    }

    fn set_outside(&mut self, slot: Slot, outside: f32) {
        let old = self.outside(slot);
        self.scoring[slot].outside = outside;
        if let Some(learned) = &mut self.learned {
            learned[slot].outside = outside;
            self.change_habits(slot, |_| ());
        }
        if outside < self.outside(0) {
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
        let lowest = lowest.map_or(self.outside(0), |(&bits, _)| f32::from_bits(bits));
        if self.learned.is_some() { in_range(lowest / MAX_KEENNESS) } else { lowest }
    }

    /// Makes room for so many agents in all, whatever their ids.
    pub fn reserve(&mut self, agents: usize, allowance: &mut Allowance) -> Fits {
        self.reserve_slots(agents, allowance)?;
        allowance.reserve(&mut self.covered, most_covered(agents))?;
        self.hashed.reserve(agents, allowance)
    }

    pub fn memory_bytes(&self) -> usize {
        let ids = buffers::bytes(&self.covered) + self.hashed.memory_bytes();
        let low_outsides = self.low_outsides.len() * size_of::<(u32, usize)>();
        let seating = self.seating.as_ref().map_or(0, Chunks::memory_bytes);
        let learned = self.learned.as_ref().map_or(0, Chunks::memory_bytes);
        seating
            + learned
            + self.scoring.memory_bytes()
            + self.records.memory_bytes()
            + ids
            + low_outsides
    }
}

#[inline(always)]
fn index_of(id: u64) -> usize {
    id.try_into().unwrap_or(usize::MAX)
}

#[inline(always)]
fn copy_curve(covered: &mut [RewardCacheEntry], id: u64, curve: RewardCurve) {
    if let Some(cached) = covered.get_mut(index_of(id)) {
        cached.set_curve(curve);
    }
}
