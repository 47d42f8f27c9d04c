//! The engine's state as the search sees it.

use fearless_simd::Level;

use super::context::{OfferContext, blend, worth};
use super::each;
use super::weights::{Weights, convert};
use crate::choice::mnl::{HIDDEN, LANES, Rewards, prefetch};
use crate::choice::on_path;
use crate::engine::lock::SharedLedger;
use crate::engine::state::{RewardCurve, State};
use crate::engine::store::Slot;
use crate::engine::types::Arrival;
use crate::weight::in_range;
use crate::{MIN_WEIGHT, Picks};

/// Candidates whose look-ups are under way together.
const BATCH: usize = 3 * LANES;

#[repr(align(64))]
struct Batch {
    slots: [Slot; BATCH],
    weights_back: [f32; BATCH],
    rewards: [f32; BATCH],
    /// The fields of each one's curve.
    curves: [[f32; BATCH]; 3],
}

/// Runs `step` on whole vectors of lanes, at least `count` of them, so that it vectorises.
#[inline(always)]
fn for_lanes(count: usize, mut step: impl FnMut(usize)) {
    for start in (0..count.min(BATCH)).step_by(LANES) {
        for lane in start..start + LANES {
            step(lane);
        }
    }
}

/// Positions are those of the candidates, and from `first_request` on those of her backlog.
pub(super) struct RewardLookup<'a> {
    pub ledger: &'a SharedLedger,
    pub level: Level,
    pub arrival: &'a Arrival<'a>,
    pub context: &'a OfferContext,
    pub weights: Weights<'a>,
    pub first_request: u32,
}

impl RewardLookup<'_> {
    /// Looks up the rewards of at most [`BATCH`] candidates.
    #[inline(always)]
    fn look_up(&self, state: &State, positions: &[u32], weights: &mut [f32], rewards: &mut [f32]) {
        let mut batch = Batch {
            slots: [0; BATCH],
            weights_back: [0.0; BATCH],
            rewards: [0.0; BATCH],
            curves: [[0.0; BATCH]; 3],
        };
        let others = state.table(self.arrival.agent.side.other());
        let is_plain = self.context.uses_stored_rewards();
        let relevance = if is_plain { self.arrival.relevance } else { 0.0 };
        let (ids, count) = (self.arrival.candidates, positions.len().min(BATCH));
        if self.context.bound_table(self.arrival).as_direct().is_none() {
            others.prefetch_ids(positions.iter().map(|&at| ids[at as usize]));
        }
        // The loops are short, so that their cache misses overlap.
        for (lane, &at) in positions[..count].iter().enumerate() {
            batch.slots[lane] = others.find(ids[at as usize]);
            batch.weights_back[lane] = self.weights.back[at as usize];
            prefetch(&others.scoring[batch.slots[lane]]);
        }
        let surplus = self.context.surplus.filter(|_| is_plain).zip(others.seating.as_ref());
        if let Some((_, seating)) = surplus {
            seating.prefetch(batch.slots[..count].iter().copied());
        }
        if self.weights.bounds.is_some() {
            self.weigh(positions, weights, &mut batch.weights_back);
        }
        let [gains, offsets, displaced] = &mut batch.curves;
        for (lane, &slot) in batch.slots[..count].iter().enumerate() {
            let curve = others.scoring[slot].curve;
            (gains[lane], offsets[lane], displaced[lane]) =
                (curve.gain, curve.offset, curve.displaced);
        }
        let curve_of = |lane: usize| RewardCurve {
            gain: gains[lane],
            offset: offsets[lane],
            displaced: displaced[lane],
        };
        for_lanes(
            count,
            #[inline(always)]
            |lane| {
                batch.rewards[lane] = curve_of(lane).reward(in_range(batch.weights_back[lane]));
            },
        );
        if let Some((surplus, seating)) = surplus {
            let [mut outsides, mut per_seat] = [[0.0; BATCH]; 2];
            for (lane, &slot) in batch.slots[..count].iter().enumerate() {
                let scoring = &others.scoring[slot];
                (outsides[lane], per_seat[lane]) =
                    (scoring.outside, seating[slot].requests_per_seat(scoring));
            }
            for_lanes(
                count,
                #[inline(always)]
                |lane| {
                    let request = [in_range(batch.weights_back[lane]), batch.rewards[lane]];
                    batch.rewards[lane] =
                        curve_of(lane).adjust(surplus, request, [outsides[lane], per_seat[lane]]);
                },
            );
        }
        if relevance > 0.0 {
            for reward in batch.rewards[..count].iter_mut().filter(|reward| **reward != HIDDEN) {
                *reward = blend(*reward, relevance);
            }
        }
        rewards.copy_from_slice(&batch.rewards[..count]);
        if !is_plain {
            self.correct(state, positions, &batch, rewards);
        }
        if self.weights.bounds.is_some() {
            for (weight, reward) in
                weights.iter_mut().zip(rewards).filter(|(weight, _)| **weight == 0.0)
            {
                (*weight, *reward) = (MIN_WEIGHT, HIDDEN);
            }
        }
    }

    /// Finds the true `weights`, and turns the call's `numbers_back` into weights.
    #[inline(always)]
    fn weigh(&self, positions: &[u32], weights: &mut [f32], numbers_back: &mut [f32; BATCH]) {
        let (mut numbers, padded) = ([0.0; BATCH], positions.len().next_multiple_of(LANES));
        for (number, &at) in numbers.iter_mut().zip(positions) {
            *number = self.arrival.weights[at as usize];
        }
        for (list, conversion) in [&mut *numbers_back, &mut numbers]
            .into_iter()
            .zip(self.context.conversions.iter().rev())
        {
            convert(self.level, *conversion, &mut list[..padded]);
        }
        if self.context.picks == Picks::Each {
            numbers[..padded]
                .iter_mut()
                .for_each(|number| *number = each::chance(*number, self.context.outside));
        }
        weights.copy_from_slice(&numbers[..positions.len()]);
    }

    /// Turns the rewards that stored curves gave into those that this offer counts.
    #[inline(never)]
    fn correct(&self, state: &State, positions: &[u32], batch: &Batch, rewards: &mut [f32]) {
        let linked = self.context.linked_agent(state, self.arrival);
        for (lane, (reward, &at)) in rewards.iter_mut().zip(positions).enumerate() {
            let known = (batch.slots[lane], in_range(batch.weights_back[lane]), *reward);
            let corrected =
                self.context.corrected((state, linked), self.arrival, at as usize, known);
            *reward = corrected.map_or(HIDDEN, |reward| worth(self.arrival, at, reward));
        }
    }
}

impl Rewards for RewardLookup<'_> {
    fn rewards(&self, positions: &[u32], weights: &mut [f32], rewards: &mut [f32]) {
        // A broken engine is reported when the offer is handed over.
        let Ok(ledger) = self.ledger.read() else { return rewards.fill(HIDDEN) };
        // Those from her backlog come last.
        let requests = positions.iter().rev().take_while(|&&at| at >= self.first_request).count();
        let (rewards, certain) = rewards.split_at_mut(positions.len() - requests);
        for (reward, &at) in certain.iter_mut().zip(&positions[rewards.len()..]) {
            *reward = worth(
                self.arrival,
                self.context.backlog[(at - self.first_request) as usize].listed,
                1.0,
            );
        }
        let positions = &positions[..rewards.len()];
        on_path!(self.level, _ => {
            let lists = weights[..positions.len()].chunks_mut(BATCH).zip(rewards.chunks_mut(BATCH));
            for (positions, (weights, rewards)) in positions.chunks(BATCH).zip(lists) {
                self.look_up(&ledger.state, positions, weights, rewards);
            }
        });
    }

    fn ids(&self, positions: &[u32], ids: &mut [u64]) {
        for (id, &position) in ids.iter_mut().zip(positions) {
            *id = match position.checked_sub(self.first_request) {
                Some(request) => self.context.backlog[request as usize].id,
                None => self.arrival.candidates[position as usize],
            };
        }
    }
}
