//! A cheap guess of which entries will matter, so that one round of look-ups is usually enough.
//!
//! It solves a rough stand-in for the problem: the bounds take the place of the rewards, and the
//! best entry of each lane that of the top scores. A wrong guess costs time, never exactness.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::kernels::{LANES, kth_highest, sum};
use super::pool::{Block, Threshold};
use super::problem::Rules;

/// One pair of blocks in the sample stands in for this many places of the assortment.
pub(super) const PLACES: usize = 10;

/// Each stage reads this many times the blocks of the one before, at the value that that one found.
const STAGE_GROWTH: usize = 3;

/// In a pool of this many pairs, the last stage seldom raises the value by this factor.
const LONG_POOL: usize = 8;
const RESCAN_FACTOR: f32 = 1.5;

/// Sixteen lanes would be too small a sample: the number that pass would vary twice as much.
pub(super) type BlockPair = [Block; 2];

/// A threshold that about three entries for each place pass. `sample` is scratch memory
/// for the best entry of each lane.
#[inline(always)]
pub(super) fn guess<S: Simd>(
    simd: S,
    pool: &[BlockPair],
    rules: Rules,
    sample: &mut Vec<BlockPair>,
) -> Threshold {
    if pool.len() <= 1 {
        return Threshold::at_start(rules);
    }
    let groups = rules.limit.div_ceil(PLACES).min(pool.len());
    let places = (rules.limit / groups).min(2 * LANES);
    // The sample is larger than the set, and about half of its rewards are below their bounds.
    let outside = rules.outside * (24.0 / places as f32).max(2.4);
    sample.clear();
    sample.extend_from_slice(&pool[..groups]);

    let (mut value, mut start) = (0.0, groups);
    loop {
        let earlier = value;
        value = approximate_value(simd, sample, outside, earlier);
        if start == pool.len() {
            if value <= RESCAN_FACTOR * earlier || pool.len() < LONG_POOL * groups {
                break;
            }
            // The best entries came last, as in a sorted list, and were judged at too low a value.
            start = 0;
        }
        // The last stage takes what is left, so that it is never a short one.
        let is_last = start == 0 || 3 * STAGE_GROWTH * start > 2 * pool.len();
        let end = if is_last { pool.len() } else { STAGE_GROWTH * start };
        for (group, bests) in sample.iter_mut().enumerate() {
            keep_highest(simd, bests, &pool[end.min(start + group)..end], groups, value);
        }
        start = end;
    }

    let rank = 4 + 3 * places / 2;
    let ranked = if rank > 2 * LANES { &[][..] } else { &sample[..groups.min(2)] };
    let mut cutoff = 0.0;
    for [first, second] in ranked {
        let scores = [first.scores(simd, value).to_array(), second.scores(simd, value).to_array()];
        let score = kth_highest(simd, &scores, 2 * LANES, rank);
        cutoff += if score > 0.0 { score.next_down() / ranked.len() as f32 } else { 0.0 };
    }
    Threshold { value, cutoff }
}

/// In each lane, the entry with the highest score so far.
struct LaneBest<S: Simd> {
    weights: f32x16<S>,
    rewards: f32x16<S>,
    scores: f32x16<S>,
}

impl<S: Simd> LaneBest<S> {
    #[inline(always)]
    fn of(simd: S, block: &Block, value: f32) -> Self {
        let (weights, rewards) = block.load(simd);
        Self { weights, rewards, scores: block.scores(simd, value) }
    }

    #[inline(always)]
    fn keep_higher(&mut self, other: Self) {
        let is_higher = other.scores.simd_gt(self.scores);
        self.weights = is_higher.select(other.weights, self.weights);
        self.rewards = is_higher.select(other.rewards, self.rewards);
        self.scores = self.scores.max(other.scores);
    }

    #[inline(always)]
    fn to_block(&self) -> Block {
        Block { weights: self.weights.to_array(), rewards: self.rewards.to_array() }
    }
}

/// Gives each lane of `bests` to the entry with the highest score at `value`, in every `step`-th pair.
#[inline(always)]
fn keep_highest<S: Simd>(
    simd: S,
    bests: &mut BlockPair,
    pairs: &[BlockPair],
    step: usize,
    value: f32,
) {
    let mut first = LaneBest::of(simd, &bests[0], value);
    let mut second = LaneBest::of(simd, &bests[1], value);
    let mut at = 0;
    while let Some(pair) = pairs.get(at) {
        first.keep_higher(LaneBest::of(simd, &pair[0], value));
        second.keep_higher(LaneBest::of(simd, &pair[1], value));
        at += step;
    }
    *bests = [first.to_block(), second.to_block()];
}

/// About the best value of any set of `sample`, from a lower value.
#[inline(always)]
fn approximate_value<S: Simd>(simd: S, sample: &[BlockPair], outside: f32, mut value: f32) -> f32 {
    let zero = f32x16::splat(simd, 0.0);
    loop {
        let (mut earned, mut total) = (zero, zero);
        for block in sample.as_flattened() {
            let (weights, rewards) = block.load(simd);
            let counts = rewards.simd_gt(value);
            earned += counts.select(weights * rewards, zero);
            total += counts.select(weights, zero);
        }
        let next = sum(earned) / (outside + sum(total));
        if !next.is_normal() {
            return value;
        }
        if sample.len() == 1 || next < 1.03 * value {
            return next;
        }
        value = next;
    }
}
