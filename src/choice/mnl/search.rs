//! The best set among many entries, asking for few of their true rewards.
//!
//! The pool holds a bound on each reward. Each round moves the entries whose bounds could still
//! change the top scores to the shortlist, with their true rewards, and solves the shortlist. When
//! no entry in the pool could, the shortlist's optimum is everyone's.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::kernels::{Block, Ceiling, HIDDEN, LANES, above, fill, leaders, ones};
use super::shortlist::{Entry, Rules, Shortlist};
use crate::choice::on_path;
use crate::room;

/// Rounds that take only each lane's leader. They raise the value cheaply, but where the bounds
/// are loose they could go on for ever, so later rounds take every contender.
const LEADER_ROUNDS: usize = 4;

/// Where true rewards and ids come from.
pub(crate) trait Rewards {
    /// Lowers each entry's reward from its bound to the truth, or to [`HIDDEN`].
    fn resolve(&self, entries: &mut [Entry]);

    /// Entries with the same id are never in one set.
    fn id(&self, position: u32) -> u64;
}

/// Scratch memory for one search at a time.
#[derive(Debug, Default)]
pub(crate) struct Search {
    pool: Vec<Block>,
    /// How many blocks of `pool` are in use. The rest are kept so as not to clear them again.
    blocks: usize,
    entrants: Vec<Entry>,
    shortlist: Shortlist,
    ids: Vec<u64>,
}

impl Search {
    pub fn reserve(&mut self, entries: usize) {
        room::ensure(&mut self.pool, entries.div_ceil(LANES) + 1);
        room::ensure(&mut self.entrants, entries);
        room::ensure(&mut self.ids, entries);
        self.shortlist.reserve(entries);
    }

    pub fn memory_bytes(&self) -> usize {
        let lists = room::bytes(&self.entrants) + room::bytes(&self.ids);
        room::bytes(&self.pool) + lists + self.shortlist.memory_bytes()
    }

    /// Starts a problem. On `false` some number may be bad: the caller must check them all.
    pub fn load(
        &mut self,
        level: Level,
        weights: &[f32],
        numbers: &[f32],
        ceiling: Ceiling,
    ) -> bool {
        self.blocks = weights.len().div_ceil(LANES);
        if self.pool.len() < self.blocks {
            self.pool.resize(self.blocks, Block::EMPTY);
        }
        on_path!(level, simd => fill(simd, &mut self.pool, weights, numbers, ceiling))
    }

    /// Adds entries of positive weight and reward 1, and returns the position of the first.
    pub fn add_certain(&mut self, weights: impl Iterator<Item = f32>) -> u32 {
        let first = self.blocks * LANES;
        for (index, weight) in weights.enumerate() {
            if index.is_multiple_of(LANES) {
                self.pool.truncate(self.blocks);
                self.pool.push(Block::EMPTY);
                self.blocks += 1;
            }
            let block = &mut self.pool[self.blocks - 1];
            block.weights[index % LANES] = weight;
            block.rewards[index % LANES] = 1.0;
        }
        first as u32
    }

    /// The best set, largest `weight·reward` first, and its value.
    pub fn run(&mut self, level: Level, rules: Rules, source: &dyn Rewards) -> (&[Entry], f64) {
        on_path!(level, simd => self.run_on(simd, rules, source));
        (&self.shortlist.best, self.shortlist.value)
    }

    #[inline(always)]
    fn run_on<S: Simd>(&mut self, simd: S, rules: Rules, source: &dyn Rewards) {
        self.shortlist.start(rules);
        for round in 0.. {
            self.find_entrants(simd, round);
            if self.entrants.is_empty() {
                // Repeats are rare, and a best set without one is also best among such sets.
                if self.shortlist.distinct || !self.may_repeat_an_id(source) {
                    break;
                }
                self.shortlist.distinct = true;
                self.shortlist.forget_best();
            } else {
                source.resolve(&mut self.entrants);
                for &entrant in &self.entrants {
                    let position = entrant.position as usize;
                    self.pool[position / LANES].rewards[position % LANES] = HIDDEN;
                    self.shortlist.push(entrant);
                }
            }
            self.shortlist.solve(simd, source);
            // An entry that lost to its twin can score above the cut, and would come back for ever.
            if !self.shortlist.distinct {
                self.shortlist.shrink(&mut self.pool);
            }
        }
        self.sort_best();
    }

    #[inline(always)]
    fn find_entrants<S: Simd>(&mut self, simd: S, round: usize) {
        let pool = &self.pool[..self.blocks];
        let (bar, cut) = (self.shortlist.bar, self.shortlist.cut);
        self.entrants.clear();
        let mut enter = |position: usize| {
            let block = &pool[position / LANES];
            let (weight, reward) =
                (block.weights[position % LANES], block.rewards[position % LANES]);
            self.entrants.push(Entry { position: position as u32, weight, reward });
        };
        if round < LEADER_ROUNDS {
            let leaders = leaders(simd, pool, bar);
            let blocks = leaders.blocks.to_array();
            for lane in ones(leaders.scores.simd_gt(cut).to_bitmask()) {
                enter(blocks[lane] as usize * LANES + lane);
            }
        } else {
            for (group, blocks) in pool.chunks(4).enumerate() {
                for index in ones(above(simd, blocks, bar, cut)) {
                    enter(group * 4 * LANES + index);
                }
            }
        }
    }

    /// Never `false` when an id repeats in the best set.
    #[inline(always)]
    fn may_repeat_an_id(&mut self, source: &dyn Rewards) -> bool {
        let best = &self.shortlist.best;
        if best.len() <= LANES {
            let mut ids = [u64::MAX; LANES];
            for (id, entry) in ids.iter_mut().zip(best) {
                *id = source.id(entry.position);
            }
            let mut equal = 0;
            for id in &ids[..best.len()] {
                equal += ids.iter().filter(|other| *other == id).count();
            }
            return equal > best.len();
        }
        self.ids.clear();
        self.ids.extend(best.iter().map(|entry| source.id(entry.position)));
        self.ids.sort_unstable();
        self.ids.windows(2).any(|pair| pair[0] == pair[1])
    }

    #[inline(always)]
    fn sort_best(&mut self) {
        // Contributions are not negative, so their bits are in the same order as they are.
        let key = |entry: &Entry| {
            u64::from(!(entry.weight * entry.reward).to_bits()) << 32 | u64::from(entry.position)
        };
        let best = &mut self.shortlist.best;
        if best.len() > LANES {
            return best.sort_unstable_by_key(key);
        }
        // Counting the smaller keys avoids the mispredicted branches of a comparison sort.
        let mut keys = [u64::MAX; LANES];
        for (slot, entry) in keys.iter_mut().zip(best.iter()) {
            *slot = key(entry);
        }
        self.entrants.clone_from(best);
        for (entry, key) in self.entrants.iter().zip(keys) {
            best[keys.iter().filter(|&&other| other < key).count()] = *entry;
        }
    }
}
