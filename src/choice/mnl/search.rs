//! The best set among many entries, asking for few of their true rewards.
//!
//! The pool holds a bound on each reward. Each round looks up the true rewards of entries whose
//! bounds could change the top scores, moves them to the shortlist, and solves that.
//! When no entry in the pool could, the shortlist's optimum is everyone's.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::best::Best;
use super::constrained::{ConstrainedSearch, Constraints};
use super::duplicates::DuplicateIds;
use super::guess::{BlockPair, PLACES, guess};
use super::kernels::{HIDDEN, LANES};
use super::pool::{Block, Bounds, GROUP, Threshold, fill, passing};
use super::problem::{Rewards, Rules};
use super::shortlist::Shortlist;
use crate::Result;
use crate::buffers::{self, Fits};
use crate::choice::cpu::on_path;

/// A round looks up about this many entries for each place at most, and each later round four
/// times more. Where bounds are loose or tied, a few look-ups then rule out most of the rest.
const LOOKUPS_PER_PLACE: usize = 6;

/// Scratch memory for one search at a time.
#[derive(Debug, Default)]
pub(crate) struct Search {
    pool: Vec<Block>,
    /// How many blocks of `pool` are in use. The rest are kept so as not to clear them again.
    blocks: usize,
    /// No reward in the pool is higher.
    top_reward: f32,
    /// Whether a weight of the last problem may have been cut off at the top of the range.
    pub has_top_weight: bool,
    sample: Vec<BlockPair>,
    shortlist: Shortlist,
    duplicates: DuplicateIds,
    constrained: ConstrainedSearch,
    best: Best,
}

impl Search {
    pub fn reserve(&mut self, entries: usize) -> Fits {
        let blocks = entries.div_ceil(LANES) + 2;
        buffers::grow(&mut self.pool, blocks)?;
        buffers::grow(&mut self.sample, blocks / 2)?;
        self.reserve_shortlist((blocks + 1) * LANES + GROUP)
    }

    fn reserve_shortlist(&mut self, entries: usize) -> Fits {
        self.duplicates.reserve(entries)?;
        self.best.reserve(entries + LANES)?;
        // Last, as its room stands for that of all three.
        self.shortlist.reserve(entries)
    }

    /// Also makes room for [`Search::run_constrained`].
    pub fn reserve_constrained(&mut self, entries: usize) -> Fits {
        self.constrained.reserve(entries + 2 * LANES + GROUP)
    }

    pub fn memory_bytes(&self) -> usize {
        let parts = self.shortlist.memory_bytes()
            + self.duplicates.memory_bytes()
            + self.constrained.memory_bytes();
        buffers::bytes(&self.pool) + buffers::bytes(&self.sample) + parts + self.best.memory_bytes()
    }

    /// Makes room for a problem of so many entries, and so many more that are certain.
    #[inline]
    pub fn make_room(&mut self, entries: usize, certain: usize) -> Fits {
        let blocks = entries.div_ceil(LANES) + certain.div_ceil(LANES) + 1;
        if self.pool.len() < blocks {
            buffers::grow(&mut self.pool, blocks)?;
            buffers::grow(&mut self.sample, blocks / 2)?;
            // Otherwise the first long shortlist would allocate, however late it came.
            self.reserve((entries + certain).min(1 << 12))?;
            self.pool.resize(blocks, Block::EMPTY);
        }
        Ok(())
    }

    /// Starts a problem that has room. On `false` some number may be bad: the caller must check all.
    #[inline(always)]
    pub fn load<S: Simd>(
        &mut self,
        simd: S,
        weights: &[f32],
        numbers: &[f32],
        bounds: &impl Bounds<S>,
    ) -> bool {
        self.blocks = weights.len().div_ceil(LANES);
        let filled = fill(simd, &mut self.pool, weights, numbers, bounds);
        (self.top_reward, self.has_top_weight) = (filled.top_reward, filled.has_top_weight);
        filled.is_plain
    }

    /// Gives a loaded entry another bound, unless she is hidden.
    #[inline]
    pub fn set_bound(&mut self, position: usize, bound: f32) {
        let reward = &mut self.pool[position / LANES].rewards[position % LANES];
        if *reward != HIDDEN {
            (*reward, self.top_reward) = (bound, self.top_reward.max(bound));
        }
    }

    /// Adds entries whose positive weights and rewards are known, and returns the first's position.
    pub fn add_certain(&mut self, entries: impl Iterator<Item = (f32, f32)>) -> u32 {
        let first = self.blocks * LANES;
        for (index, (weight, reward)) in entries.enumerate() {
            if index.is_multiple_of(LANES) {
                self.add_block();
            }
            self.top_reward = self.top_reward.max(reward);
            let block = &mut self.pool[self.blocks - 1];
            block.weights[index % LANES] = weight;
            block.rewards[index % LANES] = reward;
        }
        first as u32
    }

    #[inline(always)]
    fn add_block(&mut self) {
        self.pool[self.blocks] = Block::EMPTY;
        self.blocks += 1;
    }

    pub fn run(&mut self, level: Level, rules: Rules, source: &dyn Rewards) -> Result<&Best> {
        on_path!(level, simd => self.run_on(simd, rules, source))?;
        Ok(&self.best)
    }

    /// As [`Search::run`], among the sets that also meet `constraints`.
    pub fn run_constrained(
        &mut self,
        level: Level,
        rules: Rules,
        constraints: &Constraints<'_>,
        source: &dyn Rewards,
    ) -> Result<&Best> {
        self.reserve_constrained((self.blocks * LANES).min(1 << 12))?;
        on_path!(level, simd => {
            let first_round = self.first_round(simd, rules);
            let pool = (&mut self.pool[..self.blocks], self.top_reward);
            self.constrained.run(simd, pool, first_round, (rules, constraints), source, &mut self.best)
        })?;
        Ok(&self.best)
    }

    /// The threshold to start with, and how many of those who pass it to look up.
    #[inline(always)]
    fn first_round<S: Simd>(&mut self, simd: S, rules: Rules) -> (Threshold, usize) {
        if !self.blocks.is_multiple_of(2) {
            self.add_block();
        }
        let threshold =
            guess(simd, self.pool[..self.blocks].as_chunks().0, rules, &mut self.sample);
        (threshold, LOOKUPS_PER_PLACE.saturating_mul(rules.limit.max(PLACES)))
    }

    #[inline(always)]
    fn run_on<S: Simd>(&mut self, simd: S, rules: Rules, source: &dyn Rewards) -> Fits {
        self.shortlist.start(rules);
        let (mut threshold, mut most) = self.first_round(simd, rules);
        let (mut is_first, mut has_duplicates) = (true, false);
        // If the last round took all who passed its threshold, nobody left can pass a stricter one.
        let mut exhausted = None;
        loop {
            let capacity = most.min(self.blocks * LANES - self.shortlist.len) + GROUP;
            let mut count = 0;
            if !exhausted.is_some_and(|earlier| threshold.is_as_strict_as(earlier, self.top_reward))
            {
                if !self.shortlist.has_room_for(capacity) {
                    self.reserve_shortlist(self.shortlist.len + capacity + LANES)?;
                }
                let pool = &mut self.pool[..self.blocks];
                self.shortlist.hide_in(pool);
                let found = self.shortlist.next_positions(capacity);
                count = passing(simd, pool, threshold.for_bounds(rules), found);
                exhausted = (count <= most).then_some(threshold);
                most = most.saturating_mul(4);
            }
            if count == 0 && !is_first {
                self.best.copy_from(simd, &self.shortlist, source);
                // Duplicates are rare, and a best set without any is also best among such sets.
                if has_duplicates || !self.duplicates.any_among(simd, self.best.ids()) {
                    return Ok(());
                }
                has_duplicates = true;
                self.shortlist.forget_best();
            }
            self.shortlist.admit(&self.pool, count, source);
            if has_duplicates {
                self.duplicates.find_among(&self.shortlist.positions[..self.shortlist.len], source);
            }
            self.shortlist.solve(simd, threshold, has_duplicates.then_some(&mut self.duplicates));
            (threshold, is_first) = (self.shortlist.threshold, false);
        }
    }
}
