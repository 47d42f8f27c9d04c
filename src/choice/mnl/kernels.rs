//! Small vector steps, sixteen entries at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, i32x16, mask32x16, u32x16};

use crate::weight::{Conversion, Scale};

pub(crate) const LANES: usize = 16;

/// The reward of an entry that must not be shown. Its score is below every other.
pub(crate) const HIDDEN: f32 = f32::NEG_INFINITY;

/// The whole vectors in `numbers`.
#[inline(always)]
pub(super) fn lanes<S: Simd>(simd: S, numbers: &[f32]) -> impl Iterator<Item = f32x16<S>> {
    numbers.as_chunks().0.iter().map(
        #[inline(always)]
        move |block| f32x16::load_array_ref(simd, block),
    )
}

/// Writes the lanes that are `kept` to the start of `out`, and counts them. It may write sixteen.
#[inline(always)]
pub(crate) fn pack<S: Simd, V>(values: V, kept: mask32x16<S>, out: &mut [V::Element]) -> usize
where
    V: SimdBase<S, Mask = mask32x16<S>>,
{
    values.compress(kept).store_slice(&mut out[..LANES]);
    (kept.to_bitmask() as u16).count_ones() as usize
}

/// For each of `scores`, how many of `others` are higher.
#[inline(always)]
pub(super) fn count_higher<S: Simd>(simd: S, scores: f32x16<S>, others: &[f32]) -> u32x16<S> {
    let mut higher = i32x16::splat(simd, 0);
    for &other in others {
        higher -= scores.simd_lt(other).to_vector();
    }
    higher.cast_unsigned()
}

/// The `k`-th highest of the first `len` scores; the rest must be [`HIDDEN`].
///
/// Counting, for all entries at once, how many are higher takes no branch that depends on them.
#[inline(always)]
pub(super) fn kth_highest<S: Simd>(simd: S, scores: &[[f32; LANES]], len: usize, k: usize) -> f32 {
    let mut lowest = f32x16::splat(simd, f32::INFINITY);
    for block in scores {
        let block = f32x16::load_array_ref(simd, block);
        let higher = count_higher(simd, block, &scores.as_flattened()[..len]);
        lowest = higher.simd_lt(k as u32).select(lowest.min(block), lowest);
    }
    lowest.reduce_min()
}

/// The sum of the lanes, in one order on every path.
#[inline(always)]
pub(super) fn wide_sum<S: Simd>(lanes: f64x8<S>) -> f64 {
    let (low, high) = lanes.split();
    let (low, high) = (low + high).split();
    let [a, b] = (low + high).to_array();
    a + b
}

/// The sum of the lanes, in one order on every path.
#[inline(always)]
pub(super) fn sum<S: Simd>(lanes: f32x16<S>) -> f32 {
    let (low, high) = lanes.split();
    let (low, high) = (low + high).split();
    let [a, b, c, d] = (low + high).to_array();
    (a + c) + (b + d)
}

/// Asks the CPU to start fetching `item` from memory. Any address will do.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it neither faults nor changes memory.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// Turns `values` into `weights`, and tells whether all of them were on the scale.
#[inline(always)]
pub(crate) fn convert(conversion: Conversion, values: &[f32], weights: &mut Vec<f32>) -> bool {
    #[inline(always)]
    fn pass(conversion: Conversion, values: &[f32], weights: &mut [f32]) -> bool {
        let mut admitted = true;
        for (weight, &value) in weights.iter_mut().zip(values) {
            admitted &= conversion.scale.admits(value);
            *weight = conversion.weight(value);
        }
        admitted
    }

    #[inline(always)]
    fn on(scale: Scale, conversion: Conversion, values: &[f32], weights: &mut [f32]) -> bool {
        let conversion = Conversion { rescale: None, ..conversion };
        match conversion.learned {
            Some(line) => {
                pass(Conversion { scale, learned: Some(line), ..conversion }, values, weights)
            }
            None => pass(Conversion { scale, learned: None, ..conversion }, values, weights),
        }
    }

    #[cold]
    fn rescaled(conversion: Conversion, values: &[f32], weights: &mut [f32]) -> bool {
        pass(conversion, values, weights)
    }

    weights.resize(values.len(), 0.0);
    if conversion.rescale.is_some() {
        return rescaled(conversion, values, weights);
    }
    // A constant kind of conversion in each arm leaves loops that the compiler can vectorise.
    match conversion.scale {
        Scale::Weights => on(Scale::Weights, conversion, values, weights),
        Scale::Logits => on(Scale::Logits, conversion, values, weights),
        Scale::Probabilities => on(Scale::Probabilities, conversion, values, weights),
        Scale::Scores => on(Scale::Scores, conversion, values, weights),
    }
}
