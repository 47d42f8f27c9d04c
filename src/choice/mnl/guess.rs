//! A cheap guess of which entries will matter, so that one round of look-ups is usually enough.
//!
//! It solves a rough stand-in for the problem: the bounds take the place of the rewards, and the
//! best entry of each lane that of the top scores. A wrong guess costs time, never exactness.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::kernels::{LANES, kth_highest, sum};
use super::pool::{Block, Test};
use super::shortlist::Rules;

/// One pair of leading blocks stands in for this many places of the assortment.
pub(super) const PLACES: usize = 10;

/// Each stage reads this many times the blocks of the one before, at the value that that one found.
const STAGE_GROWTH: usize = 3;

/// In a pool of this many pairs, the last stage seldom raises the value by this factor.
const LONG_POOL: usize = 8;
const MISLED: f32 = 1.5;

/// Sixteen leaders would be too small a sample: the entrants would vary twice as much.
pub(super) type Pair = [Block; 2];

/// A test that about three entries for each place pass. `leaders` is scratch memory.
#[inline(always)]
pub(super) fn guess<S: Simd>(
    simd: S,
    pool: &[Pair],
    rules: Rules,
    leaders: &mut Vec<Pair>,
) -> Test {
    if pool.len() <= 1 {
        return Test::at_start(rules);
    }
    let groups = rules.limit.div_ceil(PLACES).min(pool.len());
    let places = (rules.limit / groups).min(2 * LANES);
    // The leaders are more than the places, and about half of them have less than their bound.
    let outside = rules.outside * (24.0 / places as f32).max(2.4);
    leaders.clear();
    leaders.extend_from_slice(&pool[..groups]);

    let (mut bar, mut start) = (0.0, groups);
    loop {
        let earlier = bar;
        bar = raised(simd, leaders, outside, earlier);
        if start == pool.len() {
            if bar <= MISLED * earlier || pool.len() < LONG_POOL * groups {
                break;
            }
            // The best entries came last, as in a sorted list, and were judged at too low a bar.
            start = 0;
        }
        // The last stage takes what is left, so that it is never a short one.
        let is_last = start == 0 || 3 * STAGE_GROWTH * start > 2 * pool.len();
        let end = if is_last { pool.len() } else { STAGE_GROWTH * start };
        for (group, leader) in leaders.iter_mut().enumerate() {
            challenge(simd, leader, &pool[end.min(start + group)..end], groups, bar);
        }
        start = end;
    }

    let rank = 4 + 3 * places / 2;
    let sample = if rank > 2 * LANES { &[][..] } else { &leaders[..groups.min(2)] };
    let mut cut = 0.0;
    for [first, second] in sample {
        let scores = [first.scores(simd, bar).to_array(), second.scores(simd, bar).to_array()];
        let score = kth_highest(simd, &scores, 2 * LANES, rank);
        cut += if score > 0.0 { score.next_down() / sample.len() as f32 } else { 0.0 };
    }
    Test { bar, cut }
}

/// In each lane, the entry with the highest score so far.
struct Leader<S: Simd> {
    weights: f32x16<S>,
    rewards: f32x16<S>,
    scores: f32x16<S>,
}

impl<S: Simd> Leader<S> {
    #[inline(always)]
    fn of(simd: S, block: &Block, bar: f32) -> Self {
        let (weights, rewards) = block.load(simd);
        Self { weights, rewards, scores: block.scores(simd, bar) }
    }

    #[inline(always)]
    fn meet(&mut self, other: Self) {
        let loses = other.scores.simd_gt(self.scores);
        self.weights = loses.select(other.weights, self.weights);
        self.rewards = loses.select(other.rewards, self.rewards);
        self.scores = self.scores.max(other.scores);
    }

    #[inline(always)]
    fn to_block(&self) -> Block {
        Block { weights: self.weights.to_array(), rewards: self.rewards.to_array() }
    }
}

/// Gives each lane of `leader` to the entry with the highest score at `bar`, in every `step`-th pair.
#[inline(always)]
fn challenge<S: Simd>(simd: S, leader: &mut Pair, pairs: &[Pair], step: usize, bar: f32) {
    let mut first = Leader::of(simd, &leader[0], bar);
    let mut second = Leader::of(simd, &leader[1], bar);
    let mut at = 0;
    while let Some(pair) = pairs.get(at) {
        first.meet(Leader::of(simd, &pair[0], bar));
        second.meet(Leader::of(simd, &pair[1], bar));
        at += step;
    }
    *leader = [first.to_block(), second.to_block()];
}

/// About the best value of any set of `leaders`, from a lower value.
#[inline(always)]
fn raised<S: Simd>(simd: S, leaders: &[Pair], outside: f32, mut value: f32) -> f32 {
    let zero = f32x16::splat(simd, 0.0);
    loop {
        let (mut earned, mut total) = (zero, zero);
        for leader in leaders.as_flattened() {
            let (weights, rewards) = leader.load(simd);
            let counts = rewards.simd_gt(value);
            earned += counts.select(weights * rewards, zero);
            total += counts.select(weights, zero);
        }
        let next = sum(earned) / (outside + sum(total));
        if !next.is_normal() {
            return value;
        }
        if leaders.len() == 1 || next < 1.03 * value {
            return next;
        }
        value = next;
    }
}
