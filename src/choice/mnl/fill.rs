//! The one pass over the caller's lists: it checks them, and gives each entry a bound.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, mask32x16, u32x8, u32x16};

use super::kernels::{HIDDEN, LANES};
use super::pool::{Block, Threshold};
use super::weight_bounds::{Weighed, WeightBounds};

/// What gives the entries their bounds, a block at a time.
pub(crate) trait Bounds<S: Simd> {
    /// Reads from memory what a block's bounds depend on.
    fn fetch(&self, simd: S, block: usize, is_whole: bool) -> u32x16<S>;

    /// The bounds of a block, from that and from the numbers that came with its weights. Those have
    /// been brought into the range of weights, and above 0. Spare lanes may get anything.
    fn of(&self, block: usize, is_whole: bool, fetched: u32x16<S>, numbers: f32x16<S>)
    -> f32x16<S>;

    /// The highest bits, lane by lane, of any other numbers of the caller's that it reads.
    #[inline(always)]
    fn highest_bits(&self, _simd: S, _block: usize, _is_whole: bool) -> Option<u32x16<S>> {
        None
    }
}

/// The caller's two lists, and how to bound their weights if they are not weights already.
pub(crate) type Lists<'a> = ([&'a [f32]; 2], Option<&'a WeightBounds>);

/// What a [`Reader`] saw.
pub(super) struct Seen {
    /// Whether every number was plainly good.
    pub is_plain: bool,
    /// Whether a weight may have been cut off at the top of the range.
    pub has_top_weight: bool,
    /// No bound is higher.
    pub top_reward: f32,
}

/// Turns the caller's lists into blocks.
pub(super) struct Reader<'a, S: Simd, B> {
    whole: [&'a [[f32; LANES]]; 2],
    /// `None` if the lists are weights.
    weight_bounds: Option<&'a WeightBounds>,
    bounds: &'a B,
    /// The highest [key](Weighed::keys) so far.
    highest: u32x8<S>,
    top_rewards: f32x8<S>,
}

impl<'a, S: Simd, B: Bounds<S>> Reader<'a, S, B> {
    #[inline(always)]
    pub fn new(simd: S, (lists, weight_bounds): Lists<'a>, bounds: &'a B) -> Self {
        let (whole, zero) = (lists.map(|list| list.as_chunks().0), u32x8::splat(simd, 0));
        Self { whole, weight_bounds, bounds, highest: zero, top_rewards: zero.bitcast() }
    }

    /// Fills `blocks` with the first whole ones.
    #[inline(always)]
    pub fn fill(&mut self, blocks: &mut [Block]) {
        let Some(last) = blocks.len().checked_sub(1) else { return };
        let (simd, whole) = (self.highest.simd, self.whole[0].iter().zip(self.whole[1]));
        // A block ahead, so that the arithmetic does not wait for memory.
        let mut next = self.bounds.fetch(simd, 0, true);
        for (index, (block, (weights, numbers))) in blocks.iter_mut().zip(whole).enumerate() {
            let fetched = next;
            if index < last {
                next = self.bounds.fetch(simd, index + 1, true);
            }
            *block = self.block(index, LANES, fetched, [weights, numbers]);
        }
    }

    /// Keeps only the whole blocks in which someone passes `threshold`, notes where they came from,
    /// and counts them. So many at the start have been `filled`.
    #[inline(always)]
    pub fn fill_passing(
        &mut self,
        (blocks, origins): (&mut [Block], &mut [u32]),
        filled: usize,
        threshold: Threshold,
    ) -> usize {
        let (simd, mut kept) = (self.top_rewards.simd, 0);
        for index in 0..filled {
            let block = blocks[index];
            (blocks[kept], origins[kept]) = (block, index as u32);
            kept += usize::from(block.has_passing(simd, threshold));
        }
        let (origins, last) = (&mut origins[..blocks.len()], self.whole[0].len() - 1);
        let whole = self.whole[0][filled..].iter().zip(&self.whole[1][filled..]);
        let mut next = self.bounds.fetch(simd, filled, true);
        for (index, (weights, numbers)) in (filled..).zip(whole) {
            let fetched =
                std::mem::replace(&mut next, self.bounds.fetch(simd, last.min(index + 1), true));
            let block = self.block(index, LANES, fetched, [weights, numbers]);
            (blocks[kept], origins[kept]) = (block, index as u32);
            kept += usize::from(block.has_passing(simd, threshold));
        }
        kept
    }

    /// The block after the whole ones, from what `rest_of` gave for the `count` entries left.
    #[inline(always)]
    pub fn last(&mut self, rest: &[[f32; LANES]; 2], count: usize) -> Block {
        let index = self.whole[0].len();
        let fetched = self.bounds.fetch(self.highest.simd, index, false);
        self.block(index, count, fetched, rest.each_ref())
    }

    /// The block of the first `count` of these entries.
    #[inline(always)]
    fn block(
        &mut self,
        index: usize,
        count: usize,
        fetched: u32x16<S>,
        lists: [&[f32; LANES]; 2],
    ) -> Block {
        let simd = self.top_rewards.simd;
        let lists =
            [f32x16::load_array_ref(simd, lists[0]), f32x16::load_array_ref(simd, lists[1])];
        let Weighed { lists: [weights, numbers], mut is_wanted, mut keys } =
            match self.weight_bounds {
                Some(bounds) => bounds.weigh(lists),
                None => Weighed::as_they_are(lists),
            };
        if count < LANES {
            is_wanted &= mask32x16::from_bitmask(simd, (1 << count) - 1);
        }
        if let Some(bits) = self.bounds.highest_bits(simd, index, count == LANES) {
            keys |= bits.simd_gt(f32::MAX.to_bits()).to_vector().cast_unsigned();
        }
        let (low, high) = keys.split();
        self.highest = self.highest.max(low.max(high));
        let bounds = self.bounds.of(index, count == LANES, fetched, numbers);
        let rewards = is_wanted.select(bounds, f32x16::splat(simd, HIDDEN));
        let (low, high) = rewards.split();
        self.top_rewards = self.top_rewards.max(low.max(high));
        Block { weights: weights.to_array(), rewards: rewards.to_array() }
    }

    #[inline(always)]
    pub fn finish(self) -> Seen {
        let (highest, most) =
            (self.highest.reduce_max(), WeightBounds::top_key(self.weight_bounds));
        Seen {
            is_plain: highest <= most,
            has_top_weight: highest >= most,
            top_reward: self.top_rewards.reduce_max(),
        }
    }
}
