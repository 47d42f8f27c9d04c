//! A cheap guess of which entries will matter, so that one round of look-ups is usually enough.
//!
//! It solves a rough stand-in for the problem: the bounds take the place of the rewards, and the
//! best entry of each lane that of the top scores. A wrong guess costs time, never exactness.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::kernels::{Block, LANES, Test, kth_highest, sum};
use super::shortlist::Rules;

/// One block of leaders stands in for this many places of the assortment.
pub(super) const PLACES: usize = 10;

/// Each stage reads this many times the blocks of the one before, at the value that that one found.
const STAGE_GROWTH: usize = 3;

/// A test that about three entries for each place pass. `leaders` is scratch memory.
#[inline(always)]
pub(super) fn guess<S: Simd>(
    simd: S,
    pool: &[Block],
    rules: Rules,
    leaders: &mut Vec<Block>,
) -> Test {
    let groups = rules.limit.div_ceil(PLACES).min(pool.len());
    if pool.len() <= 1 {
        return Test::at_start(rules);
    }
    let places = (rules.limit / groups).min(LANES);
    // The leaders are more than the places, and about half of them have less than their bound.
    let outside = rules.outside * (20.0 / places as f32).max(2.0);
    leaders.clear();
    leaders.extend_from_slice(&pool[..groups]);

    let (mut bar, mut start) = (0.0, groups);
    loop {
        bar = raised(simd, leaders, outside, bar);
        if start == pool.len() {
            break;
        }
        // The last stage takes what is left, so that it is never a short one.
        let is_last = 3 * STAGE_GROWTH * start > 2 * pool.len();
        let end = if is_last { pool.len() } else { STAGE_GROWTH * start };
        for (group, leader) in leaders.iter_mut().enumerate() {
            challenge(simd, leader, pool[..end].iter().skip(start + group).step_by(groups), bar);
        }
        start = end;
    }

    let rank = 3 + places;
    let sample = if rank > LANES { &[][..] } else { &leaders[..groups.min(4)] };
    let mut cut = 0.0;
    for leader in sample {
        let score = kth_highest(simd, &[leader.scores(simd, bar).to_array()], LANES, rank);
        cut += if score > 0.0 { score.next_down() / sample.len() as f32 } else { 0.0 };
    }
    Test { bar, cut }
}

/// Gives each lane of `leader` to the entry with the highest score at `bar`.
#[inline(always)]
fn challenge<'a, S: Simd>(
    simd: S,
    leader: &mut Block,
    blocks: impl Iterator<Item = &'a Block>,
    bar: f32,
) {
    let (mut weights, mut rewards) = leader.load(simd);
    let mut highest = leader.scores(simd, bar);
    for block in blocks {
        let (scores, (new_weights, new_rewards)) = (block.scores(simd, bar), block.load(simd));
        let wins = scores.simd_gt(highest);
        (weights, rewards) = (wins.select(new_weights, weights), wins.select(new_rewards, rewards));
        highest = highest.max(scores);
    }
    weights.store_array(&mut leader.weights);
    rewards.store_array(&mut leader.rewards);
}

/// About the best value of any set of `leaders`, from a lower value.
#[inline(always)]
fn raised<S: Simd>(simd: S, leaders: &[Block], outside: f32, mut value: f32) -> f32 {
    let zero = f32x16::splat(simd, 0.0);
    loop {
        let (mut earned, mut total) = (zero, zero);
        for leader in leaders {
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
