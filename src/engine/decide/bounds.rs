//! A close bound on every candidate's reward, read with no lock held.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, u32x16};

use super::context::OfferContext;
use crate::buffers;
use crate::choice::mnl::{Bounds, HIDDEN, LANES, Search, rest_of};
use crate::choice::on_path;
use crate::engine::state::{RewardBound, RewardBounds};
use crate::engine::types::Arrival;
use crate::{MAX_WEIGHT, MIN_WEIGHT, Result};

/// Loads the candidates that these weights are for, as [`Search::load`] does. `gathered` is scratch
/// memory.
#[inline]
pub(super) fn load(
    (search, level): (&mut Search, Level),
    (arrival, context): (&Arrival<'_>, &OfferContext),
    [weights, weights_back]: [&[f32]; 2],
    gathered: &mut Vec<u32>,
) -> Result<bool> {
    let (ids, table) = (&arrival.candidates[..weights.len()], context.bound_table(arrival));
    let is_plain =
        arrival.values.is_empty() && arrival.loads.is_empty() && arrival.relevance == 0.0;
    if is_plain && table.is_direct() && context.own_bounds.is_empty() {
        return Ok(on_path!(level, simd => {
            let bounds = Direct { ids, bound_of: table.small_bound() };
            search.load(simd, weights, weights_back, &bounds)
        }));
    }
    let padded = ids.len().next_multiple_of(LANES);
    buffers::grow(gathered, padded)?;
    gathered.resize(padded, 0);
    Ok(on_path!(level, simd => {
        table.gather(ids, gathered);
        replace(&context.own_bounds, ids, gathered);
        let bounds = Gathered { bounds: gathered.as_chunks().0, arrival, is_plain };
        search.load(simd, weights, weights_back, &bounds)
    }))
}

/// Gives those candidates who are among `own`, which is in order of id, the bounds from there.
#[inline(always)]
fn replace(own: &[(u64, RewardBound)], ids: &[u64], bounds: &mut [u32]) {
    if own.is_empty() {
        return;
    }
    let place = |id: u64| (id.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize;
    let mut may_be_own = [false; 1 << 12];
    own.iter().for_each(|&(id, _)| may_be_own[place(id)] = true);
    for (bound, id) in bounds.iter_mut().zip(ids).filter(|&(_, &id)| may_be_own[place(id)]) {
        if let Ok(at) = own.binary_search_by_key(id, |&(id, _)| id) {
            *bound = own[at].1.0;
        }
    }
}

/// Reads each bound in the search's own pass, whose arithmetic then costs nothing beside the reads.
struct Direct<'a, F> {
    ids: &'a [u64],
    bound_of: F,
}

impl<F: Fn(u64) -> u32> Direct<'_, F> {
    #[inline(always)]
    fn of<S: Simd>(&self, ids: &[u64; LANES], weights: f32x16<S>) -> f32x16<S> {
        let mut bounds = [0; LANES];
        for lane in 0..LANES {
            bounds[lane] = (self.bound_of)(ids[lane]);
        }
        RewardBounds(u32x16::load_array_ref(weights.simd, &bounds)).rewards(weights)
    }
}

impl<S: Simd, F: Fn(u64) -> u32> Bounds<S> for Direct<'_, F> {
    #[inline(always)]
    fn of_block(&self, block: usize, weights: f32x16<S>) -> f32x16<S> {
        self.of(&self.ids.as_chunks().0[block], weights)
    }

    #[inline(always)]
    fn of_rest(&self, _: usize, weights: f32x16<S>) -> f32x16<S> {
        self.of(&rest_of(self.ids), weights)
    }
}

/// Bounds that were read beforehand, with all that an arrival can do to a reward.
struct Gathered<'a> {
    bounds: &'a [[u32; LANES]],
    arrival: &'a Arrival<'a>,
    is_plain: bool,
}

impl Gathered<'_> {
    #[inline(always)]
    fn of<S: Simd>(
        &self,
        block: usize,
        weights: f32x16<S>,
        lanes_of: impl Fn(&[f32]) -> [f32; LANES],
    ) -> f32x16<S> {
        let Arrival { values, loads, relevance, .. } = *self.arrival;
        let bounds = RewardBounds(u32x16::load_array_ref(weights.simd, &self.bounds[block]));
        if self.is_plain {
            return bounds.rewards(weights);
        }
        let rewards = match loads {
            [] => bounds.rewards(weights),
            _ => bounds.rewards_under(weights, in_range(weights.simd, lanes_of(loads))),
        };
        let valued = match values {
            [] => rewards,
            _ => rewards * in_range(weights.simd, lanes_of(values)),
        };
        rewards.simd_eq(HIDDEN).select(rewards, valued * (1.0 - relevance) + relevance)
    }
}

#[inline(always)]
fn in_range<S: Simd>(simd: S, numbers: [f32; LANES]) -> f32x16<S> {
    let numbers = f32x16::load_array_ref(simd, &numbers);
    numbers.simd_ge(MIN_WEIGHT).select(numbers.min(MAX_WEIGHT), f32x16::splat(simd, 0.0))
}

impl<S: Simd> Bounds<S> for Gathered<'_> {
    #[inline(always)]
    fn of_block(&self, block: usize, weights: f32x16<S>) -> f32x16<S> {
        self.of(block, weights, |list| list.as_chunks().0[block])
    }

    #[inline(always)]
    fn of_rest(&self, block: usize, weights: f32x16<S>) -> f32x16<S> {
        self.of(block, weights, rest_of)
    }
}
