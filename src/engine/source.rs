//! The engine's state as the search sees it.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::event::{FROM_BACKLOG, Pick};
use super::offer::Decision;
use super::state::{Glance, Roster, Shown};
use super::{Arrival, Engine};
use crate::Result;
use crate::choice::mnl::{Best, HIDDEN, LANES, Rewards, ones, prefetch};
use crate::choice::on_path;
use crate::weight::in_range;

/// Candidates whose look-ups are under way together.
const BATCH: usize = 3 * LANES;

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
        let (count, relevance) = (rewards.len().min(BATCH), self.arrival.relevance);
        let (ids, all_back) = (self.arrival.candidates, self.weights_back);
        let (positions, all_back) = (&positions[..count], &all_back[..ids.len()]);
        let (mut glances, mut numbers) = ([Glance::default(); BATCH], [0.0; BATCH]);
        let mut any_hashed = false;
        // A short loop that only loads lets the cache misses overlap.
        for (lane, &at) in positions.iter().enumerate() {
            numbers[lane] = all_back[at as usize];
            match others.covered(ids[at as usize]) {
                Some(&glance) => glances[lane] = glance,
                None => any_hashed = true,
            }
        }
        if any_hashed {
            others.glance_at_hashed(positions.iter().map(|&at| ids[at as usize]), &mut glances);
        }
        if !self.replaced.is_empty() {
            self.disregard_replaced(others, &mut glances[..count]);
        }
        let blocks =
            numbers.as_chunks_mut::<LANES>().0.iter_mut().zip(glances.as_chunks::<LANES>().0);
        for (numbers, glances) in blocks.take(count.div_ceil(LANES)) {
            for lane in 0..LANES {
                let reward = glances[lane].curve.reward(in_range(numbers[lane]));
                let blended = reward * (1.0 - relevance) + relevance;
                numbers[lane] = if reward == HIDDEN { HIDDEN } else { blended };
            }
            // Opening the offer will write to these standings, which arrive during the search.
            for lane in ones(f32x16::load_array_ref(simd, numbers).simd_gt(bar).to_bitmask()) {
                prefetch(&others.standings[glances[lane % LANES].slot]);
            }
        }
        rewards.copy_from_slice(&numbers[..count]);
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
