//! Small vector steps, sixteen entries at a time.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, i32x16, mask32x16, u32x16};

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

/// The entries after the last whole block, and then zeros.
#[inline(always)]
pub(crate) fn rest_of<T: Copy + Default>(list: &[T]) -> [T; LANES] {
    let (rest, mut padded) = (list.as_chunks::<LANES>().1, [T::default(); LANES]);
    padded[..rest.len()].copy_from_slice(rest);
    padded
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

/// The words of `table` at these indexes, and `absent` for any past its end.
#[inline(always)]
pub(crate) fn gather<S: Simd>(
    simd: S,
    table: &[AtomicU32],
    indexes: &[u64; LANES],
    absent: u32,
) -> u32x16<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(words) = gather_by_inserting(simd, table, indexes) {
        return words;
    }
    let (mut words, absent) = ([0; LANES], AtomicU32::new(absent));
    for (word, &index) in words.iter_mut().zip(indexes) {
        let index = usize::try_from(index).unwrap_or(usize::MAX);
        let cell = std::hint::select_unpredictable(
            index < table.len(),
            (table, index),
            (std::slice::from_ref(&absent), 0),
        );
        *word = cell.0[cell.1].load(Relaxed);
    }
    u32x16::load_array_ref(simd, &words)
}

/// Two instructions a word. The compiler takes five for atomic words, and the CPU's own gather is
/// several times slower on some models than on others.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn gather_by_inserting<S: Simd>(
    simd: S,
    table: &[AtomicU32],
    indexes: &[u64; LANES],
) -> Option<u32x16<S>> {
    use fearless_simd::u64x8;

    simd.level().as_avx2()?;
    // No index is above all their bits together.
    let together = u64x8::from_slice(simd, &indexes[..8]) | u64x8::from_slice(simd, &indexes[8..]);
    if (together & u64::MAX << table.len().checked_ilog2()?).simd_eq(0).any_false() {
        return None;
    }
    let four = |start: usize| {
        let words: std::arch::x86_64::__m128i;
        // SAFETY: the CPU has AVX2, and it reads four of `indexes`, each of which is within `table`.
        // An aligned load of four bytes is what a relaxed atomic load compiles to, so it may race
        // with stores. Any bits are valid as four words.
        let words: [u32; 4] = unsafe {
            std::arch::asm!(
                "mov {index}, [{indexes}]",
                "vmovd {words}, dword ptr [{table} + 4 * {index}]",
                "mov {index}, [{indexes} + 8]",
                "vpinsrd {words}, {words}, dword ptr [{table} + 4 * {index}], 1",
                "mov {index}, [{indexes} + 16]",
                "vpinsrd {words}, {words}, dword ptr [{table} + 4 * {index}], 2",
                "mov {index}, [{indexes} + 24]",
                "vpinsrd {words}, {words}, dword ptr [{table} + 4 * {index}], 3",
                table = in(reg) table.as_ptr(),
                indexes = in(reg) indexes[start..][..4].as_ptr(),
                index = out(reg) _,
                words = out(xmm_reg) words,
                options(pure, readonly, nostack, preserves_flags),
            );
            std::mem::transmute(words)
        };
        fearless_simd::u32x4::load_array_ref(simd, &words)
    };
    Some(four(0).combine(four(4)).combine(four(8).combine(four(12))))
}

/// One bit for each of `keys` that equals `key`.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn equal_keys<S: Simd>(simd: S, keys: &[AtomicU64; 4], key: &u64) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx2().is_some() {
        let bits;
        // SAFETY: the CPU has AVX2, and it reads only `key` and `keys`. A vector load may race with
        // atomic stores, as the compiler does not see it; at worst it gives a wrong bit.
        unsafe {
            std::arch::asm!(
                "vpbroadcastq ymm0, qword ptr [{key}]",
                "vpcmpeqq ymm0, ymm0, ymmword ptr [{keys}]",
                "vmovmskpd {bits:e}, ymm0",
                key = in(reg) key,
                keys = in(reg) keys,
                bits = lateout(reg) bits,
                out("ymm0") _,
                options(pure, readonly, nostack, preserves_flags),
            );
        }
        return bits;
    }
    let _ = simd;
    keys.iter().rev().fold(0, |bits, stored| 2 * bits + u32::from(stored.load(Relaxed) == *key))
}
