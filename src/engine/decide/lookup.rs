//! The engine's state as the search sees it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, u32x16};

use super::context::{OfferContext, blend, worth};
use crate::choice::mnl::{HIDDEN, LANES, Rewards, pack};
use crate::choice::on_path;
use crate::engine::lock::SharedLedger;
use crate::engine::state::{AgentTable, RewardCacheBlock, RewardCacheEntry, State};
use crate::engine::types::Arrival;
use crate::weight::in_range;

/// Candidates whose look-ups are under way together.
const BATCH: usize = 3 * LANES;

#[repr(align(64))]
struct Batch {
    /// The words of each one's [`RewardCacheEntry`].
    cached: [[u32; 4]; BATCH],
    /// Weights back, and then rewards.
    numbers: [f32; BATCH],
}

/// Positions are those of the candidates, and from `first_request` on those of her backlog.
pub(super) struct RewardLookup<'a> {
    pub ledger: &'a SharedLedger,
    pub level: Level,
    pub arrival: &'a Arrival<'a>,
    pub context: &'a OfferContext,
    pub weights_back: &'a [f32],
    pub first_request: u32,
}

impl RewardLookup<'_> {
    /// False if any id is hashed.
    #[inline(always)]
    fn gather_covered(&self, others: &AgentTable, positions: &[u32], batch: &mut Batch) -> bool {
        let (ids, cached) = (self.arrival.candidates, others.reward_cache());
        let weights_back = &self.weights_back[..ids.len()];
        // The loop is short, so that its cache misses overlap.
        for ((words, number), &at) in batch.cached.iter_mut().zip(&mut batch.numbers).zip(positions)
        {
            let index = usize::try_from(ids[at as usize]).unwrap_or(usize::MAX);
            let Some(cached) = cached.get(index) else { return false };
            (*words, *number) = (cached.0, weights_back[at as usize]);
        }
        true
    }

    #[inline(never)]
    fn gather_any(&self, others: &AgentTable, positions: &[u32], batch: &mut Batch) {
        let cached = &mut [RewardCacheEntry::default(); BATCH][..positions.len()];
        let ids = positions.iter().map(|&at| self.arrival.candidates[at as usize]);
        others.cache_entries_of(ids, cached);
        for (lane, (cached, &at)) in cached.iter().zip(positions).enumerate() {
            (batch.cached[lane], batch.numbers[lane]) = (cached.0, self.weights_back[at as usize]);
        }
    }

    /// Looks up the rewards of at most [`BATCH`] candidates.
    #[inline(always)]
    fn look_up<S: Simd>(
        &self,
        simd: S,
        state: &State,
        positions: &[u32],
        bar: f32,
        rewards: &mut [f32],
    ) {
        let mut batch = Batch { cached: [[0; 4]; BATCH], numbers: [0.0; BATCH] };
        let others = state.table(self.arrival.agent.side.other());
        let is_plain = self.context.uses_stored_rewards();
        let relevance = if is_plain { self.arrival.relevance } else { 0.0 };
        if !self.gather_covered(others, positions, &mut batch) {
            self.gather_any(others, positions, &mut batch);
        }
        let (mut promising, mut count) = ([0; BATCH], 0);
        let blocks =
            batch.numbers.as_chunks_mut::<LANES>().0.iter_mut().zip(batch.cached.as_chunks().0);
        for (numbers, words) in blocks.take(positions.len().div_ceil(LANES)) {
            let cached = RewardCacheBlock::new(simd, words);
            for (lane, number) in numbers.iter_mut().enumerate() {
                let reward = cached.curve(lane).reward(in_range(*number));
                let blended = blend(reward, relevance);
                *number = if reward == HIDDEN { HIDDEN } else { blended };
            }
            let is_above = f32x16::load_array_ref(simd, numbers).simd_gt(bar);
            let slots = u32x16::load_array_ref(simd, cached.slots());
            count += pack(slots, is_above, &mut promising[count..]);
        }
        rewards.copy_from_slice(&batch.numbers[..rewards.len()]);
        // Opening the offer will write to these agents, which arrive during the search.
        others.scoring.prefetch(promising[..count].iter().copied());
        if !is_plain {
            self.correct(state, positions, &batch, rewards);
        }
    }

    /// Turns the rewards that stored curves gave into those that this offer counts.
    #[inline(never)]
    fn correct(&self, state: &State, positions: &[u32], batch: &Batch, rewards: &mut [f32]) {
        let agent = state.find(self.arrival.agent);
        for ((reward, &at), &words) in rewards.iter_mut().zip(positions).zip(&batch.cached) {
            let known =
                (RewardCacheEntry(words).slot(), in_range(self.weights_back[at as usize]), *reward);
            let corrected =
                self.context.corrected((state, agent), self.arrival, at as usize, known);
            *reward = corrected.map_or(HIDDEN, |reward| worth(self.arrival, at, reward));
        }
    }
}

impl Rewards for RewardLookup<'_> {
    fn rewards(&self, positions: &[u32], bar: f32, rewards: &mut [f32]) {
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
        on_path!(self.level, simd => {
            for (rewards, positions) in rewards.chunks_mut(BATCH).zip(positions.chunks(BATCH)) {
                self.look_up(simd, &ledger.state, positions, bar, rewards);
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
