//! The engine's state as the search sees it.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use super::event::{FROM_BACKLOG, Pick};
use super::offer::Decision;
use super::state::{Glance, Glances, Roster, Shown};
use super::{Arrival, Engine};
use crate::Result;
use crate::choice::mnl::{Best, HIDDEN, LANES, Rewards, pack};
use crate::choice::on_path;
use crate::weight::in_range;

/// Candidates whose look-ups are under way together.
const BATCH: usize = 3 * LANES;

#[repr(align(64))]
struct Batch {
    /// The words of each one's [`Glance`].
    glances: [[u32; 4]; BATCH],
    /// Weights back, and then rewards.
    numbers: [f32; BATCH],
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
            if let Ok(at) = self.replaced.binary_search_by_key(&glance.slot(), |entry| entry.slot) {
                let mut standing = others.standings[glance.slot()];
                standing.disregard(&self.replaced[at]);
                glance.set_curve(standing.curve);
            }
        }
    }

    /// False if any id is hashed.
    #[inline(always)]
    fn gather_covered(&self, others: &Roster, positions: &[u32], batch: &mut Batch) -> bool {
        let (ids, glances) = (self.arrival.candidates, others.glances());
        let weights_back = &self.weights_back[..ids.len()];
        // The loop is short, so that its cache misses overlap.
        for ((words, number), &at) in
            batch.glances.iter_mut().zip(&mut batch.numbers).zip(positions)
        {
            let index = usize::try_from(ids[at as usize]).unwrap_or(usize::MAX);
            let Some(glance) = glances.get(index) else { return false };
            (*words, *number) = (glance.0, weights_back[at as usize]);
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
            (batch.glances[lane], batch.numbers[lane]) = (glance.0, self.weights_back[at as usize]);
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
        let mut batch = Batch { glances: [[0; 4]; BATCH], numbers: [0.0; BATCH] };
        let relevance = self.arrival.relevance;
        if !(self.replaced.is_empty() && self.gather_covered(others, positions, &mut batch)) {
            self.gather_any(others, positions, &mut batch);
        }
        let (mut promising, mut count) = ([0; BATCH], 0);
        let blocks =
            batch.numbers.as_chunks_mut::<LANES>().0.iter_mut().zip(batch.glances.as_chunks().0);
        for (numbers, words) in blocks.take(positions.len().div_ceil(LANES)) {
            let glances = Glances::new(simd, words);
            for (lane, number) in numbers.iter_mut().enumerate() {
                let reward = glances.curve(lane).reward(in_range(*number));
                let blended = reward * (1.0 - relevance) + relevance;
                *number = if reward == HIDDEN { HIDDEN } else { blended };
            }
            let is_above = f32x16::load_array_ref(simd, numbers).simd_gt(bar);
            let slots = u32x16::load_array_ref(simd, glances.slots());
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
                pick.reward = glance[0].curve().reward(pick.weight_back).max(0.0);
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
