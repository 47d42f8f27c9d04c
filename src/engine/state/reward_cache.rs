//! All that scoring needs of a candidate, alone and by the vector.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::reward_curve::RewardCurve;
use crate::choice::mnl::LANES;
use crate::engine::store::Slot;

/// A copy of her curve, and her slot. Four fit in a cache line, and plain words move as one.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
pub(in crate::engine) struct RewardCacheEntry(pub [u32; 4]);

impl RewardCacheEntry {
    #[inline(always)]
    pub fn new(curve: RewardCurve, slot: Slot) -> Self {
        Self([curve.gain.to_bits(), curve.offset.to_bits(), curve.displaced.to_bits(), slot])
    }

    #[inline(always)]
    pub fn curve(self) -> RewardCurve {
        let [gain, offset, displaced, _] = self.0.map(f32::from_bits);
        RewardCurve { gain, offset, displaced }
    }

    #[inline(always)]
    pub fn slot(self) -> Slot {
        self.0[3]
    }

    #[inline(always)]
    pub fn set_curve(&mut self, curve: RewardCurve) {
        self.0[..3].copy_from_slice(&Self::new(curve, 0).0[..3]);
    }

    #[inline(always)]
    pub fn set_slot(&mut self, slot: Slot) {
        self.0[3] = slot;
    }
}

/// One entry for each lane, word by word.
pub(in crate::engine) struct RewardCacheBlock([[u32; LANES]; 4]);

impl RewardCacheBlock {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, words: &[[u32; 4]; LANES]) -> Self {
        let words = words.as_flattened();
        let [a, b] = [&words[..LANES], &words[LANES..2 * LANES]];
        let [c, d] = [&words[2 * LANES..3 * LANES], &words[3 * LANES..]];
        let low = u32x16::from_slice(simd, a).deinterleave(u32x16::from_slice(simd, b));
        let high = u32x16::from_slice(simd, c).deinterleave(u32x16::from_slice(simd, d));
        let (even, odd) = (low.0.deinterleave(high.0), low.1.deinterleave(high.1));
        Self([even.0.to_array(), odd.0.to_array(), even.1.to_array(), odd.1.to_array()])
    }

    #[inline(always)]
    pub fn curve(&self, lane: usize) -> RewardCurve {
        RewardCacheEntry([self.0[0][lane], self.0[1][lane], self.0[2][lane], 0]).curve()
    }

    #[inline(always)]
    pub fn slots(&self) -> &[Slot; LANES] {
        &self.0[3]
    }
}
