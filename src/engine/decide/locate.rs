//! Finding a few ids among many candidates.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use crate::choice::mnl::LANES;

/// Up to this many are each compared with every candidate.
const FEW: usize = 24;

/// How many runs of 32 candidates are compared before any is reported.
const RUNS: usize = 32;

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
    for (batch, runs) in runs.chunks(RUNS).enumerate() {
        // Noted first and called later, as a branch on each run would often be mispredicted.
        let (mut hits, mut hit_count) = ([(0, 0); RUNS], 0);
        for (number, run) in (RUNS * batch..).zip(runs) {
            let mut folded = [0; 2 * LANES];
            folded.iter_mut().zip(run).for_each(|(to, &id)| *to = fold(id));
            let (first, second) = (
                u32x16::from_slice(simd, &folded[..LANES]),
                u32x16::from_slice(simd, &folded[LANES..]),
            );
            let mut differ = [!first.simd_eq(few[0]), !second.simd_eq(few[0])];
            for &id in few[..count].iter().skip(1) {
                differ = [differ[0] & !first.simd_eq(id), differ[1] & !second.simd_eq(id)];
            }
            let bits = !(differ[0].to_bitmask() | differ[1].to_bitmask() << LANES) as u32;
            hits[hit_count % RUNS] = (bits, number as u32);
            hit_count += usize::from(bits != 0);
        }
        for &(bits, number) in &hits[..hit_count] {
            for_ones(bits.into(), 2 * LANES * number as usize, found);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::CpuPath;
    use crate::choice::on_path;

    #[test]
    fn every_wanted_id_is_found_in_a_list_of_any_length() {
        for length in [5, 32, 1_023, 1_024, 1_056, 3_001] {
            // Ids come again, so that nearly every run has one who is wanted.
            let ids: Vec<u64> = (0..length).map(|at| ((at % 41) << 35) + at % 41).collect();
            for count in [1, FEW, FEW + 1] {
                let wanted = &ids[..count.min(ids.len())];
                let mut found = vec![false; ids.len()];
                on_path!(CpuPath::best_level(), simd => {
                    for_likely(simd, &ids, wanted.iter().copied(), &mut |at| found[at] = true);
                });
                let missed = (0..ids.len()).find(|&at| wanted.contains(&ids[at]) && !found[at]);
                assert_eq!(missed, None, "{count} wanted among {length}");
            }
        }
    }
}
