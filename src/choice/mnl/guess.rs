//! A cheap guess of which entries will matter, so that one round of look-ups is usually enough.
//!
//! It solves a rough stand-in for the problem: the bounds take the place of the rewards, and the
//! best entry of each lane that of the top scores. A wrong guess costs time, never exactness.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use super::kernels::{LANES, count_higher, kth_highest, sum};
use super::pool::{Block, Threshold};
use super::problem::Rules;
use crate::MAX_WEIGHT;

/// One pair of blocks in the sample stands in for this many places of the assortment.
pub(super) const PLACES: usize = 10;

/// The pool is read in stages, each this many times the last, at the value that the last one gave.
/// A score depends on the value, so longer stages keep the wrong entries: 8 adds 40% to the look-ups.
const GROWTH: usize = 4;

/// The bounds overstate a value by half of their error of 2.5%, and a guess must not be above the
/// true value.
const VALUE_SHARE: f32 = 0.98;

/// The threshold is the score of this many lanes more than there are places, as the bounds overstate
/// the scores too. With 2, about one search in a hundred needs a second pass, at any load.
const SPARE_LANES: usize = 2;

/// From this many pairs on, a second pass costs more than a few look-ups do.
const COSTLY_PASS: usize = 128;

/// In a pool of this many pairs, the last stage seldom raises the value by this factor.
const LONG_POOL: usize = 8;
const RESCAN_FACTOR: f32 = 3.0;

/// Sixteen lanes would be too small a sample: the number that pass would vary twice as much.
pub(super) type BlockPair = [Block; 2];

/// A threshold that about three entries for every two places pass. The value is known to be about
/// `least` or more. `sample` is scratch memory for the best entry of each lane.
#[inline(always)]
pub(super) fn guess<S: Simd>(
    simd: S,
    pool: &[BlockPair],
    (rules, least): (Rules, f32),
    sample: &mut Vec<BlockPair>,
) -> Threshold {
    if pool.len() <= 1 {
        return Threshold::at_start(rules);
    }
    let groups = rules.limit.div_ceil(PLACES).min(pool.len());
    let places = (rules.limit / groups).min(2 * LANES);
    sample.clear();
    sample.extend_from_slice(&pool[..groups]);

    // Beside the largest outside weight every value is all but 0, so one stage will do.
    let has_value = rules.outside < MAX_WEIGHT;
    let mut stages = 0;
    while has_value && pool.len() / GROWTH.pow(stages + 1) >= groups {
        stages += 1;
    }
    let (mut value, mut start) = (least, groups);
    if least > 0.0 {
        stages = stages.min(1);
    }
    loop {
        let end = pool.len() / GROWTH.pow(stages);
        for (group, bests) in sample.iter_mut().enumerate() {
            keep_highest(simd, bests, &pool[end.min(start + group)..end], groups, value);
        }
        let earlier = value;
        if has_value {
            value = value.max(value_of_top(simd, sample, places, rules.outside, earlier));
        }
        if stages > 0 {
            (start, stages) = (end, stages - 1);
        } else if value > RESCAN_FACTOR * earlier && pool.len() >= LONG_POOL * groups {
            // The best entries came last, as in a sorted list, and were judged at too low a value.
            start = 0;
        } else {
            break;
        }
    }

    if has_value {
        value = VALUE_SHARE * value.max(value_of_top(simd, sample, places, rules.outside, value));
    }
    // With no value to subtract, the errors of the rewards' bounds count for less.
    let spare = if pool.len() < COSTLY_PASS { SPARE_LANES } else { 2 * SPARE_LANES };
    let rank = places + if has_value || rules.has_weight_bounds { spare } else { spare / 2 };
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

/// The value of the set that has the top `places` scores of each pair at `value`.
#[inline(always)]
fn value_of_top<S: Simd>(
    simd: S,
    sample: &[BlockPair],
    places: usize,
    outside: f32,
    value: f32,
) -> f32 {
    let zero = f32x16::splat(simd, 0.0);
    let (mut earned, mut total) = (zero, zero);
    for pair in sample {
        // With its lane in its lowest bits, no score ties with another.
        let lanes = u32x16::from_fn(simd, |lane| 2 * lane as u32);
        let mut scores = [[0.0; LANES]; 2];
        for (half, block) in pair.iter().enumerate() {
            let bits = block.scores(simd, value).max(f32::MIN_POSITIVE).to_bits() & !31
                | lanes
                | half as u32;
            bits.bitcast::<f32x16<S>>().store_array(&mut scores[half]);
        }
        for (block, own) in pair.iter().zip(&scores) {
            let (weights, rewards) = block.load(simd);
            let mut counts = rewards.simd_gt(value);
            if places < 2 * LANES {
                let higher =
                    count_higher(simd, f32x16::load_array_ref(simd, own), scores.as_flattened());
                counts &= higher.simd_lt(places as u32);
            }
            earned += counts.select(weights * rewards, zero);
            total += counts.select(weights, zero);
        }
    }
    Some(sum(earned) / (outside + sum(total))).filter(|next| next.is_normal()).unwrap_or(value)
}
