//! From an agent's id to her slot, and to what an offer reads of her as a candidate.
//!
//! Small ids index plain arrays, and the rest are hashed. Either way an id leads to the same bound,
//! so nothing that a caller sees depends on which.

use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::reward_bound::RewardBound;
use super::reward_cache::RewardCacheEntry;
use super::reward_curve::RewardCurve;
use crate::buffers::{self, Allowance, Fits};
use crate::engine::store::{Cell, IndexView, SharedIndex, Slot};

/// Ids below this may be looked up in plain arrays, of at most 20 MiB.
const SMALL_IDS: u64 = 1 << 20;

/// How many ids those may cover for so many stored agents, so that sparse ids waste little.
fn most_covered(agents: usize) -> usize {
    1 << agents.saturating_mul(32).clamp(1 << 10, SMALL_IDS as usize).ilog2()
}

#[inline(always)]
fn index_of(id: u64) -> usize {
    id.try_into().unwrap_or(usize::MAX)
}

/// Every agent's bound, to read with no lock held. It shares the cells that the engine writes to.
#[derive(Clone, Debug)]
pub(in crate::engine) struct BoundTable {
    small: Arc<Box<[AtomicU32]>>,
    hashed: IndexView,
    has_hashed: bool,
}

impl BoundTable {
    /// Whether [`BoundTable::small_bound`] is right for every id.
    #[inline(always)]
    pub fn is_direct(&self) -> bool {
        !self.has_hashed
    }

    /// What gives the bits of the bound of any id that is not hashed, with no branch.
    #[inline(always)]
    pub fn small_bound(&self) -> impl Fn(u64) -> u32 + Copy {
        let small = &self.small[..];
        let last = small.len().checked_sub(1).expect("it has the blank one");
        #[inline(always)]
        move |id| small[index_of(id).min(last)].load(Relaxed)
    }

    /// The bits of the bounds of any ids.
    #[inline(always)]
    pub fn gather(&self, ids: &[u64], bounds: &mut [u32]) {
        let (small_bound, end) = (self.small_bound(), self.small.len() as u64 - 1);
        if self.is_direct() {
            return bounds.iter_mut().zip(ids).for_each(|(bound, &id)| *bound = small_bound(id));
        }
        self.hashed.words_of(ids, small_bound(u64::MAX), bounds);
        if ids.iter().fold(false, |any, &id| any | (id < end)) {
            for (bound, &id) in bounds.iter_mut().zip(ids) {
                *bound = select_unpredictable(id < end, small_bound(id), *bound);
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct AgentIndex {
    /// By id. It always has id 0, which cannot be hashed.
    cached: Vec<RewardCacheEntry>,
    /// By id, and at least as many; then one for anyone who is not stored. No id among them is hashed.
    bounds: Arc<Box<[AtomicU32]>>,
    hashed: SharedIndex,
    small_ids_hashed: usize,
    /// For anyone who is not stored.
    blank: (RewardCacheEntry, RewardBound),
}

impl AgentIndex {
    pub fn new(curve: RewardCurve, bound: RewardBound) -> Self {
        let blank = (RewardCacheEntry::new(curve, 0), bound);
        let bounds = Arc::new([bound.0; 2].map(AtomicU32::new).into());
        Self {
            cached: vec![blank.0],
            bounds,
            hashed: SharedIndex::new(),
            small_ids_hashed: 0,
            blank,
        }
    }

    #[inline(always)]
    pub fn find(&self, id: u64) -> Slot {
        self.cached.get(index_of(id)).map_or_else(|| self.find_hashed(id), |cached| cached.slot())
    }

    #[inline(never)]
    fn find_hashed(&self, id: u64) -> Slot {
        self.hashed.get(id).slot
    }

    /// By id, the cached curves of all whose ids are not hashed.
    #[inline(always)]
    pub fn reward_cache(&self) -> &[RewardCacheEntry] {
        &self.cached
    }

    /// Starts to fetch what finding or changing her will touch.
    #[inline(always)]
    pub fn prefetch(&self, id: u64) {
        if index_of(id) >= self.cached.len() {
            self.hashed.prefetch(id);
        }
    }

    /// Brings a reader's table up to date. Keeping it spares her a write to shared counts.
    #[inline(always)]
    pub fn share(&self, table: &mut Option<BoundTable>) {
        let has_hashed = !self.hashed.is_empty();
        match table {
            Some(old)
                if Arc::ptr_eq(&old.small, &self.bounds) && old.hashed.is(self.hashed.view()) =>
            {
                old.has_hashed = has_hashed;
            }
            _ => {
                let (small, hashed) = (self.bounds.clone(), self.hashed.view().clone());
                *table = Some(BoundTable { small, hashed, has_hashed });
            }
        }
    }

    /// Whether this is what it has for a stored agent.
    pub fn holds(&self, id: u64, entry: RewardCacheEntry, bound: RewardBound) -> bool {
        match self.cached.get(index_of(id)) {
            Some(cached) => {
                cached.0 == entry.0 && self.bounds[id as usize].load(Relaxed) == bound.0
            }
            None => self.hashed.get(id).word == bound.0,
        }
    }

    /// Adds someone with the blank curve. There must be room.
    #[inline]
    pub fn insert(&mut self, id: u64, slot: Slot) {
        if let Some(cached) = self.cached.get_mut(index_of(id)) {
            cached.set_slot(slot);
        } else {
            self.hashed.insert(Cell { key: id, slot, word: self.blank.1.0 });
            self.small_ids_hashed += usize::from(id < SMALL_IDS);
        }
    }

    pub fn remove(&mut self, id: u64) {
        if let Some(cached) = self.cached.get_mut(index_of(id)) {
            *cached = self.blank.0;
            self.bounds[id as usize].store(self.blank.1.0, Relaxed);
        } else {
            self.hashed.remove(id);
            self.small_ids_hashed -= usize::from(id < SMALL_IDS);
        }
    }

    #[inline(always)]
    pub fn set_curve(&mut self, id: u64, curve: RewardCurve, bound: RewardBound) {
        if let Some(cached) = self.cached.get_mut(index_of(id)) {
            cached.set_curve(curve);
            self.bounds[id as usize].store(bound.0, Relaxed);
        } else {
            self.hashed.set_word(id, bound.0);
        }
    }

    /// Gives this curve to everyone who is not stored.
    pub fn set_blank(&mut self, curve: RewardCurve, bound: RewardBound) {
        self.blank = (RewardCacheEntry::new(curve, 0), bound);
        for (id, stored) in self.bounds.iter().enumerate() {
            if self.cached.get(id).is_none_or(|cached| cached.slot() == 0) {
                stored.store(bound.0, Relaxed);
                self.cached.get_mut(id).into_iter().for_each(|cached| *cached = self.blank.0);
            }
        }
    }

    /// Makes room for these ids, stored or not, in a side that will then have at most `agents`.
    #[inline(always)]
    pub fn make_room(
        &mut self,
        ids: impl Iterator<Item = u64> + Clone,
        agents: usize,
        curve_of: impl Fn(Slot) -> RewardCurve,
        allowance: &mut Allowance,
    ) -> Fits {
        let end = self.cached.len();
        if ids.clone().all(|id| index_of(id) < end) {
            return Ok(());
        }
        let coverable = end..most_covered(agents).max(self.covered());
        if let Some(id) = ids.clone().map(index_of).filter(|id| coverable.contains(id)).max() {
            self.cover((id + 1).next_power_of_two(), &curve_of, allowance)?;
            // In steps, so that no call pays for many fresh pages.
            let end = self.covered().min((id + 1).next_multiple_of(1 << 13));
            self.cached.resize(end.max(self.cached.len()), self.blank.0);
        }
        let end = self.cached.len();
        let hashed = ids.filter(|&id| index_of(id) >= end);
        self.hashed.make_room(hashed.clone().count(), hashed, allowance)
    }

    /// How many ids the plain arrays have room for.
    fn covered(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Gives the plain arrays room for the ids below `end`, and moves in those that are hashed.
    #[cold]
    fn cover(
        &mut self,
        end: usize,
        curve_of: &dyn Fn(Slot) -> RewardCurve,
        allowance: &mut Allowance,
    ) -> Fits {
        allowance.reserve(&mut self.cached, end)?;
        let more = end.saturating_sub(self.covered());
        if more == 0 || !allowance.take(more * size_of::<AtomicU32>())? {
            return Ok(());
        }
        let mut bounds = Vec::new();
        buffers::grow(&mut bounds, end + 1)?;
        bounds.extend(self.bounds.iter().map(|bound| AtomicU32::new(bound.load(Relaxed))));
        bounds.resize_with(end + 1, || self.blank.1.0.into());
        if self.small_ids_hashed > 0 {
            self.cached.resize(end, self.blank.0);
            self.hashed.take_each(|Cell { key, slot, word }| {
                let Some(bound) = bounds[..end].get_mut(index_of(key)) else { return false };
                (*bound, self.cached[key as usize]) =
                    (word.into(), RewardCacheEntry::new(curve_of(slot), slot));
                self.small_ids_hashed -= 1;
                true
            });
        }
        self.bounds = Arc::new(bounds.into_boxed_slice());
        Ok(())
    }

    /// Makes room for so many agents in all, whatever their ids.
    pub fn reserve(
        &mut self,
        agents: usize,
        curve_of: impl Fn(Slot) -> RewardCurve,
        allowance: &mut Allowance,
    ) -> Fits {
        self.cover(most_covered(agents), &curve_of, allowance)?;
        self.hashed.reserve(agents, allowance)
    }

    pub fn memory_bytes(&self) -> usize {
        buffers::bytes(&self.cached)
            + self.bounds.len() * size_of::<AtomicU32>()
            + self.hashed.memory_bytes()
    }
}
