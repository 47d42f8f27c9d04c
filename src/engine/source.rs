//! The engine's state as the search sees it.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use super::event::{FROM_BACKLOG, Pick};
use super::offer::Decision;
use super::state::{Curve, Glance, Roster, Shown};
use super::store::Slot;
use super::{Arrival, Engine};
use crate::Result;
use crate::choice::mnl::{Best, HIDDEN, LANES, Rewards, pack, prefetch};
use crate::choice::on_path;
use crate::weight::in_range;

/// Candidates whose look-ups are under way together.
const BATCH: usize = 3 * LANES;

/// Their glances, field by field, as vectors want them.
#[repr(align(64))]
struct Batch {
    gains: [f32; BATCH],
    offsets: [f32; BATCH],
    displaced: [f32; BATCH],
    slots: [Slot; BATCH],
    /// Weights back, and then rewards.
    numbers: [f32; BATCH],
}

impl Batch {
    const EMPTY: Batch = Batch {
        gains: [0.0; BATCH],
        offsets: [0.0; BATCH],
        displaced: [0.0; BATCH],
        slots: [0; BATCH],
        numbers: [0.0; BATCH],
    };

    #[inline(always)]
    fn set(&mut self, lane: usize, &Glance { curve, slot }: &Glance, weight_back: f32) {
        (self.gains[lane], self.offsets[lane]) = (curve.gain, curve.offset);
        (self.displaced[lane], self.slots[lane]) = (curve.displaced, slot);
        self.numbers[lane] = weight_back;
    }

    #[inline(always)]
    fn reward(&self, lane: usize) -> f32 {
        let (gain, offset, displaced) =
            (self.gains[lane], self.offsets[lane], self.displaced[lane]);
        Curve { gain, offset, displaced }.reward(in_range(self.numbers[lane]))
    }
}

/// Positions are those of the candidates, and from `first_request` on those of her backlog.
pub(super) struct Source<'a> {
    pub engine: &'a Engine,
    pub arrival: &'a Arrival<'a>,
    pub weights_back: &'a [f32],
    pub backlog: &'a [(u64, f32)],
    pub first_request: u32,
    pub replaced: &'a [Shown],
}

impl Source<'_> {
    /// The offer that this one replaces must not count against it, or each refresh of her page
    /// would push aside those whom she has just seen.
    #[inline(never)]
    fn disregard_replaced(&self, others: &Roster, glances: &mut [Glance]) {
        for glance in glances {
            if let Ok(at) = self.replaced.binary_search_by_key(&glance.slot, |entry| entry.slot) {
                let mut standing = others.standings[glance.slot];
                standing.disregard(&self.replaced[at]);
                glance.curve = standing.curve;
            }
        }
    }

    /// False if any id is hashed.
    #[inline(always)]
    fn gather_covered(&self, others: &Roster, positions: &[u32], batch: &mut Batch) -> bool {
        let (ids, glances) = (self.arrival.candidates, others.glances());
        let weights_back = &self.weights_back[..ids.len()];
        // The loop below has too many stores for all its cache misses to overlap.
        for &at in positions {
            prefetch(glances.as_ptr().wrapping_add((ids[at as usize] as usize).min(glances.len())));
        }
        for (lane, &at) in positions.iter().take(BATCH).enumerate() {
            let Some(glance) =
                ids[at as usize].try_into().ok().and_then(|id: usize| glances.get(id))
            else {
                return false;
            };
            batch.set(lane, glance, weights_back[at as usize]);
        }
        true
    }

    #[inline(never)]
    fn gather_any(&self, others: &Roster, positions: &[u32], batch: &mut Batch) {
        let glances = &mut [Glance::default(); BATCH][..positions.len()];
        let ids = positions.iter().map(|&at| self.arrival.candidates[at as usize]);
        others.glance_at_each(ids, glances);
        if !self.replaced.is_empty() {
            self.disregard_replaced(others, glances);
        }
        for (lane, (glance, &at)) in glances.iter().zip(positions).enumerate() {
            batch.set(lane, glance, self.weights_back[at as usize]);
        }
    }

    /// Looks up the rewards of at most [`BATCH`] candidates.
    #[inline(always)]
    fn look_up<S: Simd>(
        &self,
        simd: S,
        others: &Roster,
        positions: &[u32],
        bar: f32,
        rewards: &mut [f32],
    ) {
        let (mut batch, relevance) = (Batch::EMPTY, self.arrival.relevance);
        if !(self.replaced.is_empty() && self.gather_covered(others, positions, &mut batch)) {
            self.gather_any(others, positions, &mut batch);
        }
        let (mut promising, mut count) = ([0; BATCH], 0);
        for block in 0..positions.len().min(BATCH).div_ceil(LANES) {
            let lanes = block * LANES..(block + 1) * LANES;
            for lane in lanes.clone() {
                let reward = batch.reward(lane);
                let blended = reward * (1.0 - relevance) + relevance;
                batch.numbers[lane] = if reward == HIDDEN { HIDDEN } else { blended };
            }
            let is_above = f32x16::from_slice(simd, &batch.numbers[lanes.clone()]).simd_gt(bar);
            let slots = u32x16::from_slice(simd, &batch.slots[lanes]);
            count += pack(slots, is_above, &mut promising[count..]);
        }
        rewards.copy_from_slice(&batch.numbers[..rewards.len()]);
        // Opening the offer will write to these standings, which arrive during the search.
        others.standings.prefetch(promising[..count].iter().copied());
    }

    #[inline]
    pub fn describe(&self, best: &Best, decision: &mut Decision) {
        decision.expected_matches = best.value;
        decision.picks.resize(best.len, Pick::default());
        let (picks, weights_back) = (&mut decision.picks[..], self.weights_back);
        let per_weight = 1.0 / best.total;
        for entry in best.entries() {
            let weight_back = weights_back.get(entry.position as usize);
            picks[entry.place] = Pick {
                id: entry.id,
                weight_back: weight_back.map_or(FROM_BACKLOG, |&weight| in_range(weight)),
                probability: in_range((f64::from(entry.weight) * per_weight) as f32),
                reward: entry.reward,
            };
        }
    }

    /// Reports matches alone. Undoing the blend by arithmetic would fail at a relevance of 1.
    pub fn strip_relevance(&self, decision: &mut Decision) -> Result<()> {
        let state = &self.engine.read()?.state;
        let others = state.roster(self.arrival.agent.side.other());
        decision.expected_matches = 0.0;
        for pick in &mut decision.picks {
            if pick.weight_back != FROM_BACKLOG {
                let mut glance = [others.glance_at(others.find(pick.id))];
                self.disregard_replaced(others, &mut glance);
                pick.reward = glance[0].curve.reward(pick.weight_back).max(0.0);
            }
            decision.expected_matches += f64::from(pick.probability) * f64::from(pick.reward);
        }
        Ok(())
    }
}

impl Rewards for Source<'_> {
    fn rewards(&self, positions: &[u32], bar: f32, rewards: &mut [f32]) {
        // A broken engine is reported when the offer is handed over.
        let Ok(ledger) = self.engine.read() else { return rewards.fill(HIDDEN) };
        let others = ledger.state.roster(self.arrival.agent.side.other());
        // Those from her backlog come last.
        let requests = positions.iter().rev().take_while(|&&at| at >= self.first_request).count();
        let (rewards, certain) = rewards.split_at_mut(positions.len() - requests);
        certain.fill(1.0);
        let positions = &positions[..rewards.len()];
        on_path!(self.engine.level, simd => {
            for (rewards, positions) in rewards.chunks_mut(BATCH).zip(positions.chunks(BATCH)) {
                self.look_up(simd, others, positions, bar, rewards);
            }
        });
    }

    fn ids(&self, positions: &[u32], ids: &mut [u64]) {
        for (id, &position) in ids.iter_mut().zip(positions) {
            *id = match position.checked_sub(self.first_request) {
                Some(request) => self.backlog[request as usize].0,
                None => self.arrival.candidates[position as usize],
            };
        }
    }
}
