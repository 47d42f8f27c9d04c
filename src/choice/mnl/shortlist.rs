//! The entries whose true rewards are known, and the best set among them.

use fearless_simd::prelude::*;

use super::kernels::{Block, HIDDEN, LANES, above, kth_highest, leaders, ones};
use super::search::Rewards;

/// One entry of a list.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    /// Where the caller listed it.
    pub position: u32,
    pub weight: f32,
    pub reward: f32,
}

/// Which sets are allowed, and what they compete with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub outside: f32,
    /// The most entries.
    pub limit: usize,
    /// The fewest entries, if that many can be shown. At most `limit`.
    pub min_length: usize,
}

#[derive(Debug, Default)]
pub(super) struct Shortlist {
    rules: Rules,
    blocks: Vec<Block>,
    positions: Vec<u32>,
    /// The top scores at `bar`.
    pub top: Vec<Entry>,
    /// The best set so far, and its value.
    pub best: Vec<Entry>,
    pub value: f64,
    /// `value`, rounded up. Rounded down, it would leave an entry of huge weight a huge score from
    /// the rounding error alone, and that entry would hide better ones.
    pub bar: f32,
    /// An entry from outside changes `top` only if its score at `bar` is above this.
    pub cut: f32,
    /// Whether to take at most one entry for each id.
    pub distinct: bool,
    ranked: Vec<Ranked>,
}

#[derive(Clone, Copy, Debug)]
struct Ranked {
    score: f32,
    index: u32,
    id: u64,
}

impl Ranked {
    /// Best first; the earlier entry wins a tie.
    fn order(&self, other: &Self) -> std::cmp::Ordering {
        other.score.total_cmp(&self.score).then(self.index.cmp(&other.index))
    }
}

impl Shortlist {
    pub fn reserve(&mut self, entries: usize) {
        crate::room::ensure(&mut self.blocks, entries.div_ceil(LANES));
        crate::room::ensure(&mut self.positions, entries);
        crate::room::ensure(&mut self.top, entries);
        crate::room::ensure(&mut self.best, entries);
        crate::room::ensure(&mut self.ranked, entries);
    }

    pub fn memory_bytes(&self) -> usize {
        use crate::room::bytes;
        let lists = bytes(&self.top) + bytes(&self.best) + bytes(&self.ranked);
        bytes(&self.blocks) + bytes(&self.positions) + lists
    }

    #[inline(always)]
    pub fn start(&mut self, rules: Rules) {
        self.rules = rules;
        self.distinct = false;
        self.clear();
        self.forget_best();
    }

    #[inline(always)]
    pub fn forget_best(&mut self) {
        self.top.clear();
        self.best.clear();
        self.value = 0.0;
        self.bar = 0.0;
        self.cut = if self.rules.min_length == 0 { 0.0 } else { HIDDEN };
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.blocks.clear();
        self.positions.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, entry: Entry) {
        let index = self.positions.len();
        if index.is_multiple_of(LANES) {
            self.blocks.push(Block::EMPTY);
        }
        let block = &mut self.blocks[index / LANES];
        block.weights[index % LANES] = entry.weight;
        block.rewards[index % LANES] = entry.reward;
        self.positions.push(entry.position);
    }

    #[inline(always)]
    fn entry(&self, index: usize) -> Entry {
        let block = &self.blocks[index / LANES];
        let (weight, reward) = (block.weights[index % LANES], block.rewards[index % LANES]);
        Entry { position: self.positions[index], weight, reward }
    }

    /// Moves all but `top` back to `pool`, with their true rewards, to keep later steps small.
    #[inline(always)]
    pub fn shrink(&mut self, pool: &mut [Block]) {
        let mut put = |position: u32, reward: f32| {
            pool[position as usize / LANES].rewards[position as usize % LANES] = reward;
        };
        for (index, &position) in self.positions.iter().enumerate() {
            put(position, self.blocks[index / LANES].rewards[index % LANES]);
        }
        self.clear();
        for index in 0..self.top.len() {
            put(self.top[index].position, HIDDEN);
            self.push(self.top[index]);
        }
    }

    /// Raises `best` to the optimum among these entries.
    #[inline(always)]
    pub fn solve<S: Simd>(&mut self, simd: S, source: &dyn Rewards) {
        loop {
            self.pick_top(simd, source);
            let (mut earned, mut total) = (0.0, f64::from(self.rules.outside));
            for entry in &self.top {
                earned += f64::from(entry.weight) * f64::from(entry.reward);
                total += f64::from(entry.weight);
            }
            let value = if self.top.is_empty() { 0.0 } else { earned / total };
            let was_short = self.best.len() < self.rules.min_length.min(self.top.len());
            if value <= self.value && !was_short {
                return;
            }
            self.best.clone_from(&self.top);
            self.value = value;
            let bar = round_up(value);
            if bar == self.bar {
                return;
            }
            self.bar = bar;
        }
    }

    /// Sets `top` and `cut`.
    #[inline(always)]
    fn pick_top<S: Simd>(&mut self, simd: S, source: &dyn Rewards) {
        self.top.clear();
        let plain = !self.distinct && self.rules.min_length == 0;
        match self.blocks.len() {
            1 if plain => self.pick_among_few::<S, 1>(simd),
            2 if plain => self.pick_among_few::<S, 2>(simd),
            3 if plain => self.pick_among_few::<S, 3>(simd),
            4 if plain => self.pick_among_few::<S, 4>(simd),
            _ => {
                self.rank(simd, plain);
                self.pick_ranked(source);
            }
        }
    }

    #[inline(always)]
    fn pick_among_few<S: Simd, const N: usize>(&mut self, simd: S) {
        let (blocks, limit) = (&self.blocks[..N], self.rules.limit);
        let mut picked = above(simd, blocks, self.bar, 0.0);
        self.cut = 0.0;
        if picked.count_ones() as usize >= limit {
            let mut scores = [[0.0; LANES]; N];
            for (scores, block) in scores.iter_mut().zip(blocks) {
                block.scores(simd, self.bar).store_array(scores);
            }
            self.cut = kth_highest(simd, &scores, self.positions.len(), limit);
            picked = above(simd, blocks, self.bar, self.cut.next_down());
            if picked.count_ones() as usize > limit {
                let clear = above(simd, blocks, self.bar, self.cut);
                let ties = ones(picked & !clear).take(limit - clear.count_ones() as usize);
                picked = ties.fold(clear, |bits, index| bits | 1 << index);
            }
        }
        for index in ones(picked) {
            self.top.push(self.entry(index));
        }
    }

    /// Lists in `ranked` every entry that could be among the top.
    #[inline(always)]
    fn rank<S: Simd>(&mut self, simd: S, plain: bool) {
        let mut floor = if self.rules.min_length == 0 { 0.0 } else { HIDDEN };
        if plain && self.rules.limit <= LANES {
            // The lanes' leaders alone put `limit` entries at or above this.
            let best = [leaders(simd, &self.blocks, self.bar).scores.to_array()];
            floor = floor.max(kth_highest(simd, &best, LANES, self.rules.limit).next_down());
        }
        self.ranked.clear();
        for (group, blocks) in self.blocks.chunks(4).enumerate() {
            for index in ones(above(simd, blocks, self.bar, floor)) {
                let index = group * 4 * LANES + index;
                let entry = self.entry(index);
                // Adding 0 turns −0 into 0, which `total_cmp` would tell apart.
                let score = entry.weight * (entry.reward - self.bar) + 0.0;
                self.ranked.push(Ranked { score, index: index as u32, id: 0 });
            }
        }
    }

    fn pick_ranked(&mut self, source: &dyn Rewards) {
        let Rules { limit, min_length, .. } = self.rules;
        if self.distinct {
            for ranked in &mut self.ranked {
                ranked.id = source.id(self.positions[ranked.index as usize]);
            }
            self.ranked.sort_unstable_by(|a, b| a.id.cmp(&b.id).then(a.order(b)));
            self.ranked.dedup_by_key(|ranked| ranked.id);
        }
        let positive = self.ranked.iter().filter(|ranked| ranked.score > 0.0).count();
        let length = positive.clamp(min_length, limit);
        self.cut = if self.ranked.len() < length {
            HIDDEN
        } else if length == positive && length < limit {
            self.ranked.retain(|ranked| ranked.score > 0.0);
            0.0
        } else {
            let last = *self.ranked.select_nth_unstable_by(length - 1, Ranked::order).1;
            self.ranked.truncate(length);
            // The order after selecting is the standard library's affair, and sums depend on it.
            self.ranked.sort_unstable_by_key(|ranked| ranked.index);
            last.score
        };
        for index in 0..self.ranked.len() {
            self.top.push(self.entry(self.ranked[index].index as usize));
        }
    }
}

/// An `f32` just above `value`, by more than the error in `value`, and clear of denormals.
#[inline(always)]
fn round_up(value: f64) -> f32 {
    // Far too small to change any reward that counts.
    const LEAST_BAR: f32 = 1e-30;
    let up = f32::from_bits((value as f32).to_bits() + 1);
    if value > 0.0 { up.max(LEAST_BAR) } else { 0.0 }
}
