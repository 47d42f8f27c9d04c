//! The vector passes, sixteen entries at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use crate::weight::{Line, MAX_WEIGHT, MIN_WEIGHT, Scale};

pub(super) const LANES: usize = 16;

/// The reward of an entry that must not be shown. Its score is below every other.
pub(crate) const HIDDEN: f32 = f32::NEG_INFINITY;

/// Sixteen entries. Every weight is positive, so that a hidden entry's score is −∞ and not NaN.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Block {
    pub weights: [f32; LANES],
    pub rewards: [f32; LANES],
}

impl Block {
    pub const EMPTY: Block = Block { weights: [1.0; LANES], rewards: [HIDDEN; LANES] };

    #[inline(always)]
    pub fn scores<S: Simd>(&self, simd: S, value: f32) -> f32x16<S> {
        let rewards = f32x16::load_array_ref(simd, &self.rewards);
        f32x16::load_array_ref(simd, &self.weights) * (rewards - value)
    }
}

/// How to get, from the number that comes with each weight, a reward or a bound on it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ceiling {
    /// The number is the reward.
    Exact,
    /// The number is a weight back w, and the reward is at most that of a candidate with no load:
    /// `relevance + (1 − relevance)·w / (outside + w)`.
    Unloaded { outside: f32, relevance: f32 },
}

/// Fills `blocks`, and tells whether every number was plainly from 0 to [`MAX_WEIGHT`].
#[inline(always)]
pub(super) fn fill<S: Simd>(
    simd: S,
    blocks: &mut [Block],
    weights: &[f32],
    numbers: &[f32],
    ceiling: Ceiling,
) -> bool {
    let (whole_weights, last_weights) = weights.as_chunks::<LANES>();
    let (whole_numbers, last_numbers) = numbers.as_chunks::<LANES>();
    // As integers, negative numbers and NaN are above every weight.
    let mut highest = u32x16::splat(simd, 0);
    for ((block, weights), numbers) in blocks.iter_mut().zip(whole_weights).zip(whole_numbers) {
        highest = highest.max(fill_block(simd, block, weights, numbers, ceiling));
    }
    if !last_weights.is_empty() {
        let (mut weights, mut numbers) = ([0.0; LANES], [0.0; LANES]);
        weights[..last_weights.len()].copy_from_slice(last_weights);
        numbers[..last_numbers.len()].copy_from_slice(last_numbers);
        let block = &mut blocks[whole_weights.len()];
        highest = highest.max(fill_block(simd, block, &weights, &numbers, ceiling));
    }
    highest.reduce_max() <= MAX_WEIGHT.to_bits()
}

#[inline(always)]
fn fill_block<S: Simd>(
    simd: S,
    block: &mut Block,
    weights: &[f32; LANES],
    numbers: &[f32; LANES],
    ceiling: Ceiling,
) -> u32x16<S> {
    let splat = |value: f32| f32x16::splat(simd, value);
    let weights = f32x16::load_array_ref(simd, weights);
    let numbers = f32x16::load_array_ref(simd, numbers);
    let number = numbers.simd_ge(MIN_WEIGHT).select(numbers.min(MAX_WEIGHT), splat(0.0));
    let rewards = match ceiling {
        Ceiling::Exact => number,
        Ceiling::Unloaded { outside, relevance } => {
            number / (number + outside).max(MIN_WEIGHT) * (1.0 - relevance) + relevance
        }
    };
    let liked = weights.simd_ge(MIN_WEIGHT);
    liked.select(weights.min(MAX_WEIGHT), splat(1.0)).store_array(&mut block.weights);
    liked.select(rewards, splat(HIDDEN)).store_array(&mut block.rewards);
    weights.to_bits().max(numbers.to_bits())
}

/// The best entry in each lane.
pub(super) struct Leaders<S: Simd> {
    pub scores: f32x16<S>,
    pub blocks: u32x16<S>,
}

/// Finds each lane's first highest score at `value`.
#[inline(always)]
pub(super) fn leaders<S: Simd>(simd: S, blocks: &[Block], value: f32) -> Leaders<S> {
    let mut leaders =
        Leaders { scores: f32x16::splat(simd, HIDDEN), blocks: u32x16::splat(simd, 0) };
    for (index, block) in (0..).zip(blocks) {
        let index = u32x16::splat(simd, index);
        let scores = block.scores(simd, value);
        leaders.blocks = scores.simd_gt(leaders.scores).select(index, leaders.blocks);
        leaders.scores = leaders.scores.max(scores);
    }
    leaders
}

/// One bit for each entry of up to four blocks whose score at `value` is above `cut`.
#[inline(always)]
pub(super) fn above<S: Simd>(simd: S, blocks: &[Block], value: f32, cut: f32) -> u64 {
    let mut bits = 0;
    for (index, block) in blocks.iter().enumerate() {
        bits |= block.scores(simd, value).simd_gt(cut).to_bitmask() << (index * LANES);
    }
    bits
}

/// The `k`-th highest of the first `len` scores; the rest must be [`HIDDEN`].
///
/// Counting, for all entries at once, how many are higher takes no branch that depends on them.
#[inline(always)]
pub(super) fn kth_highest<S: Simd, const N: usize>(
    simd: S,
    scores: &[[f32; LANES]; N],
    len: usize,
    k: usize,
) -> f32 {
    let mut higher = [u32x16::splat(simd, 0); N];
    for &other in &scores.as_flattened()[..len] {
        for (higher, scores) in higher.iter_mut().zip(scores) {
            let beaten = f32x16::load_array_ref(simd, scores).simd_lt(other);
            *higher = beaten.select(*higher + 1, *higher);
        }
    }
    let mut lowest = f32x16::splat(simd, f32::INFINITY);
    for (higher, scores) in higher.iter().zip(scores) {
        let scores = f32x16::load_array_ref(simd, scores);
        lowest = higher.simd_lt(k as u32).select(lowest.min(scores), lowest);
    }
    lowest.reduce_min()
}

/// The indexes of the set bits, lowest first.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

/// Turns `values` into `weights`, and tells whether all of them were on the scale.
#[inline(always)]
pub(crate) fn convert(scale: Scale, line: Line, values: &[f32], weights: &mut Vec<f32>) -> bool {
    #[inline(always)]
    fn pass(scale: Scale, line: Line, values: &[f32], weights: &mut [f32]) -> bool {
        let mut admitted = true;
        for (weight, &value) in weights.iter_mut().zip(values) {
            admitted &= scale.admits(value);
            *weight = scale.convert(value, line);
        }
        admitted
    }

    weights.resize(values.len(), 0.0);
    // A constant scale in each arm leaves loops that the compiler can vectorise.
    match scale {
        Scale::Weights => pass(Scale::Weights, line, values, weights),
        Scale::Logits => pass(Scale::Logits, line, values, weights),
        Scale::Probabilities => pass(Scale::Probabilities, line, values, weights),
        Scale::Scores => pass(Scale::Scores, line, values, weights),
    }
}
