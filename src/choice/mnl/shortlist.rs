//! The entries whose true rewards are known, and the best set among them.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::duplicates::DuplicateIds;
use super::kernels::{HIDDEN, LANES, kth_highest, lanes, pack, wide_sum};
use super::pool::{Block, Threshold};
use super::problem::{Rewards, Rules};
use crate::buffers::{self, Fits};

/// Up to this many scores, counting finds a rank faster than partitioning does.
const COUNTED: usize = 6 * LANES;

/// Some of the entries: one bit for each, in one word for each block.
#[derive(Debug, Default)]
pub(super) struct Set {
    pub bits: Vec<u16>,
    pub len: usize,
}

/// Its lists never shrink. Only their first `len` entries count.
#[derive(Debug, Default)]
pub(super) struct Shortlist {
    rules: Rules,
    pub len: usize,
    /// How many entries every list has room for.
    room: usize,
    pub positions: Vec<u32>,
    pub weights: Vec<f32>,
    pub rewards: Vec<f32>,
    scores: Vec<f32>,
    packed: Vec<f32>,
    /// The top scores at the value last tried.
    top: Set,
    /// The best set so far, its value, and its weights plus the outside weight.
    pub best: Set,
    pub value: f64,
    pub total: f64,
    /// What an entry from outside must pass to matter. Its value is the one above, rounded up:
    /// rounded down, it would leave an entry of huge weight a huge score from the rounding error
    /// alone, and that entry would hide better ones.
    pub threshold: Threshold,
}

impl Shortlist {
    pub fn reserve(&mut self, entries: usize) -> Fits {
        for list in [&mut self.weights, &mut self.rewards, &mut self.scores, &mut self.packed] {
            buffers::grow(list, entries)?;
        }
        buffers::grow(&mut self.top.bits, entries / LANES)?;
        buffers::grow(&mut self.best.bits, entries / LANES)?;
        buffers::grow(&mut self.positions, entries)?;
        self.room = self.room.max(entries);
        Ok(())
    }

    #[inline(always)]
    pub fn has_room_for(&self, count: usize) -> bool {
        self.len + count + LANES <= self.room
    }

    pub fn memory_bytes(&self) -> usize {
        let numbers =
            [&self.weights, &self.rewards, &self.scores, &self.packed].map(buffers::bytes);
        let sets = buffers::bytes(&self.top.bits) + buffers::bytes(&self.best.bits);
        buffers::bytes(&self.positions) + numbers.iter().sum::<usize>() + sets
    }

    #[inline(always)]
    pub fn start(&mut self, rules: Rules) {
        (self.rules, self.len) = (rules, 0);
        self.forget_best();
    }

    #[inline(always)]
    pub fn forget_best(&mut self) {
        self.best.bits.clear();
        (self.best.len, self.value) = (0, 0.0);
        self.threshold = Threshold::at_start(self.rules);
    }

    /// Where the positions of `count` more entries go.
    #[inline(always)]
    pub fn next_positions(&mut self, count: usize) -> &mut [u32] {
        let needed = self.len + count + LANES;
        if self.positions.len() < needed {
            self.positions.resize(needed, 0);
            for list in [&mut self.weights, &mut self.rewards, &mut self.scores, &mut self.packed] {
                list.resize(needed, 0.0);
            }
        }
        &mut self.positions[self.len..][..count]
    }

    /// Moves the entries at the `count` new positions out of `pool`. If blocks were dropped from
    /// that, `origins` has the caller's number for each one left.
    #[inline(always)]
    pub fn admit(
        &mut self,
        (pool, origins): (&mut [Block], &[u32]),
        count: usize,
        source: &dyn Rewards,
    ) {
        let new = self.len..self.len + count;
        self.len = new.end;
        let positions = &mut self.positions[new.clone()];
        self.weights[new.end..][..LANES].fill(1.0);
        self.rewards[new.end..][..LANES].fill(HIDDEN);
        for (weight, position) in self.weights[new.clone()].iter_mut().zip(&mut *positions) {
            let (block, lane) = (*position as usize / LANES, *position as usize % LANES);
            (*weight, pool[block].rewards[lane]) = (pool[block].weights[lane], HIDDEN);
            if let Some(origin) = origins.get(block) {
                *position = origin * LANES as u32 + lane as u32;
            }
        }
        source.rewards(positions, &mut self.weights[new.clone()], &mut self.rewards[new]);
    }

    /// Raises `best` to the optimum among these entries. The top scores likely pass `trial`.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        mut trial: Threshold,
        mut duplicates: Option<&mut DuplicateIds>,
    ) {
        self.top.bits.resize(self.len.div_ceil(LANES), 0);
        let mut is_first = true;
        loop {
            let numbers = lanes(simd, &self.weights).zip(lanes(simd, &self.rewards));
            let scores = &mut self.scores.as_chunks_mut().0[..self.top.bits.len()];
            for (scores, (weights, rewards)) in scores.iter_mut().zip(numbers) {
                (weights * (rewards - trial.value)).store_array(scores);
            }
            if let Some(duplicates) = &mut duplicates {
                duplicates.hide_all_but_best(&mut self.scores);
            }
            let was_full = !is_first && self.top.len == self.rules.limit;
            let lowest = if was_full { self.lowest_of_top(simd) } else { 0.0 };
            let floor = if is_first { trial.cutoff } else { lowest.next_down() };
            self.mark_above(simd, if floor > 0.0 { floor } else { 0.0 });
            if floor > 0.0 && !is_first && self.top.len == self.rules.limit {
                self.threshold.cutoff = lowest;
                return;
            }
            self.trim_top(simd);
            self.keep_if_better(simd);
            if trial.value == self.threshold.value {
                return;
            }
            (trial.value, is_first) = (self.threshold.value, false);
        }
    }

    #[inline(always)]
    fn keep_if_better<S: Simd>(&mut self, simd: S) {
        let zero = f32x16::splat(simd, 0.0);
        let (mut earned, mut total) = zero.widen();
        let numbers = lanes(simd, &self.weights).zip(lanes(simd, &self.rewards));
        for (&bits, (weights, rewards)) in self.top.bits.iter().zip(numbers) {
            let is_in = mask32x16::from_bitmask(simd, bits.into());
            let weights = is_in.select(weights, zero).widen();
            let rewards = is_in.select(rewards, zero).widen();
            earned += weights.0 * rewards.0 + weights.1 * rewards.1;
            total += weights.0 + weights.1;
        }
        let (earned, total) = (wide_sum(earned), f64::from(self.rules.outside) + wide_sum(total));
        let value = if self.top.len == 0 { 0.0 } else { earned / total };
        let was_short = self.best.len < self.rules.min_length.min(self.top.len);
        if value > self.value || was_short {
            self.best.bits.clone_from(&self.top.bits);
            (self.best.len, self.value, self.total) = (self.top.len, value, total);
            self.threshold.value = round_up(value);
        }
    }

    #[inline(always)]
    fn lowest_of_top<S: Simd>(&self, simd: S) -> f32 {
        let mut lowest = f32x16::splat(simd, f32::INFINITY);
        for (&bits, scores) in self.top.bits.iter().zip(lanes(simd, &self.scores)) {
            lowest = mask32x16::from_bitmask(simd, bits.into()).select(lowest.min(scores), lowest);
        }
        lowest.reduce_min()
    }

    /// Makes `top` the entries whose scores are above `cutoff`.
    #[inline(always)]
    fn mark_above<S: Simd>(&mut self, simd: S, cutoff: f32) {
        let mut len = 0;
        for (bits, scores) in self.top.bits.iter_mut().zip(lanes(simd, &self.scores)) {
            *bits = scores.simd_gt(cutoff).to_bitmask() as u16;
            len += bits.count_ones() as usize;
        }
        (self.threshold.cutoff, self.top.len) = (cutoff, len);
    }

    /// Turns `top` from those above some cutoff into the best allowed set for these scores.
    #[inline(always)]
    fn trim_top<S: Simd>(&mut self, simd: S) {
        let Rules { limit, min_length, .. } = self.rules;
        if self.top.len < limit && self.threshold.cutoff > 0.0 {
            self.mark_above(simd, 0.0);
        }
        if (min_length..limit).contains(&self.top.len) {
            return;
        }
        let length = self.top.len.clamp(min_length, limit);
        if self.top.len < length {
            self.mark_above(simd, HIDDEN);
            if self.top.len < length {
                return;
            }
        }
        let cutoff = self.score_of_rank(simd, length);
        self.mark_above(simd, cutoff);
        // The earlier entry wins a tie.
        for (bits, scores) in self.top.bits.iter_mut().zip(lanes(simd, &self.scores)) {
            let mut ties = scores.simd_eq(cutoff).to_bitmask() as u16;
            while ties.count_ones() as usize > length - self.top.len {
                ties ^= 1 << ties.ilog2();
            }
            *bits |= ties;
            self.top.len += ties.count_ones() as usize;
        }
    }

    /// The `rank`-th highest score in `top`.
    #[inline(always)]
    fn score_of_rank<S: Simd>(&mut self, simd: S, rank: usize) -> f32 {
        let (mut count, cutoff) = (0, self.threshold.cutoff);
        for scores in lanes(simd, &self.scores).take(self.top.bits.len()) {
            count += pack(scores, scores.simd_gt(cutoff), &mut self.packed[count..]);
        }
        if count > COUNTED {
            return partition(&mut self.packed[..count], rank);
        }
        self.packed[count..][..LANES].fill(HIDDEN);
        kth_highest(simd, &self.packed.as_chunks().0[..count.div_ceil(LANES)], count, rank)
    }
}

fn partition(scores: &mut [f32], rank: usize) -> f32 {
    *scores.select_nth_unstable_by(rank - 1, |a, b| b.total_cmp(a)).1
}

/// An `f32` just above `value`, by more than the error in `value`, and clear of denormals.
#[inline(always)]
pub(super) fn round_up(value: f64) -> f32 {
    // Far too small to change any reward that counts.
    const LEAST_VALUE: f32 = 1e-30;
    let up = f32::from_bits((value as f32).to_bits() + 1);
    if value > 0.0 { up.max(LEAST_VALUE) } else { 0.0 }
}
