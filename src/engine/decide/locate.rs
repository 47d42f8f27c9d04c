//! Finding a few ids among many candidates.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use crate::choice::mnl::LANES;

/// Up to this many are each compared with every candidate.
const FEW: usize = 24;

/// Calls `found` with every position of `ids` that has one of `wanted`, and with some others.
#[inline(always)]
pub(super) fn for_likely<S: Simd>(
    simd: S,
    ids: &[u64],
    wanted: impl ExactSizeIterator<Item = u64>,
    found: &mut dyn FnMut(usize),
) {
    if wanted.len() > FEW {
        return by_table(ids, wanted, found);
    }
    let (mut few, count) = ([0; FEW], wanted.len());
    few.iter_mut().zip(wanted).for_each(|(to, id)| *to = fold(id));
    let (runs, rest) = ids.as_chunks::<{ 2 * LANES }>();
    for (number, run) in runs.iter().enumerate() {
        let mut folded = [0; 2 * LANES];
        folded.iter_mut().zip(run).for_each(|(to, &id)| *to = fold(id));
        let (first, second) = (
            u32x16::from_slice(simd, &folded[..LANES]),
            u32x16::from_slice(simd, &folded[LANES..]),
        );
        let mut equal = [first.simd_eq(few[0]), second.simd_eq(few[0])];
        for &id in few[..count].iter().skip(1) {
            equal = [equal[0] | first.simd_eq(id), equal[1] | second.simd_eq(id)];
        }
        if (equal[0] | equal[1]).any_true() {
            for_ones(
                equal[0].to_bitmask() | equal[1].to_bitmask() << LANES,
                2 * LANES * number,
                found,
            );
        }
    }
    for (position, &id) in ids.iter().enumerate().skip(ids.len() - rest.len()) {
        if few[..count].contains(&fold(id)) {
            found(position);
        }
    }
}

#[inline(always)]
fn fold(id: u64) -> u32 {
    id as u32 ^ (id >> 32) as u32
}

#[inline(never)]
fn by_table(ids: &[u64], wanted: impl Iterator<Item = u64>, found: &mut dyn FnMut(usize)) {
    let place = |id: u64| (id.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 51) as usize;
    let mut may_be_wanted = [false; 1 << 13];
    wanted.for_each(|id| may_be_wanted[place(id)] = true);
    for (number, run) in ids.chunks(64).enumerate() {
        let marked = run.iter().rev().map(|&id| u64::from(may_be_wanted[place(id)]));
        for_ones(marked.fold(0, |bits, bit| 2 * bits + bit), 64 * number, found);
    }
}

#[inline(always)]
fn for_ones(mut bits: u64, first: usize, found: &mut dyn FnMut(usize)) {
    while bits != 0 {
        found(first + bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}
