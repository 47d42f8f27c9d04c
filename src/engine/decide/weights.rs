//! A call's two lists of numbers as the search takes them.
//!
//! Where weights cost an exponential, the search gets bounds on them, and only the few candidates
//! whom it looks up get their true ones.

use fearless_simd::Level;

use super::context::OfferContext;
use super::each;
use crate::buffers::{self, Fits};
use crate::choice::mnl::{self, LANES, WeightBounds};
use crate::choice::on_path;
use crate::engine::types::{Arrival, OfferEntry};
use crate::weight::{Conversion, NO_LOGIT};
use crate::{Picks, Result};

/// The memory behind [`Weights`].
#[derive(Debug, Default)]
pub(super) struct WeightBuffers {
    converted: [Vec<f32>; 2],
    chances: Vec<f32>,
}

#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    /// Her weights, or her chances if she picks each.
    pub hers: &'a [f32],
    pub back: &'a [f32],
    /// Whether either list has only bounds.
    pub are_bounds: bool,
}

impl WeightBuffers {
    pub fn reserve(&mut self, candidates: usize) -> Fits {
        let mut lists = self.converted.iter_mut().chain([&mut self.chances]);
        lists.try_for_each(|list| buffers::grow(list, candidates + LANES))
    }

    pub fn memory_bytes(&self) -> usize {
        self.converted.iter().chain([&self.chances]).map(buffers::bytes).sum()
    }

    /// The weights of the first `count` candidates. It checks the numbers that it changes.
    #[inline]
    pub fn read<'a>(
        &'a mut self,
        level: Level,
        (arrival, context): (&Arrival<'a>, &OfferContext),
        count: usize,
    ) -> Result<Weights<'a>> {
        let mut lists = [&arrival.weights[..count], &arrival.weights_back[..count]];
        let (mut is_valid, mut are_bounds) = (true, false);
        // Her outside weight, until her list has been turned into chances.
        let mut outside = (context.picks == Picks::Each).then_some(context.outside);
        for (side, (list, buffer)) in lists.iter_mut().zip(&mut self.converted).enumerate() {
            let conversion = context.conversions[side];
            if conversion.is_identity() {
                continue;
            }
            let weights = whole_vectors(buffer, count)?;
            let bounds = WeightBounds::of(conversion, outside.filter(|_| side == 0));
            if bounds
                .is_some_and(|bounds| on_path!(level, simd => bounds.fill(simd, list, weights)))
            {
                (are_bounds, outside) = (true, outside.filter(|_| side != 0));
            } else {
                weights[..count].copy_from_slice(list);
                is_valid &= convert(level, conversion, &mut weights[..count]);
            }
            *list = &weights[..count];
        }
        if let Some(outside) = outside {
            let chances = &mut whole_vectors(&mut self.chances, count)?[..count];
            is_valid &= on_path!(level, _ => each::chances(lists[0], outside, chances));
            lists[0] = chances;
        }
        if !is_valid {
            arrival.check_entries()?;
        }
        Ok(Weights { hers: lists[0], back: lists[1], are_bounds })
    }
}

#[inline]
fn whole_vectors(buffer: &mut Vec<f32>, count: usize) -> Result<&mut [f32]> {
    let padded = count.next_multiple_of(LANES);
    if buffer.len() < padded {
        buffers::grow(buffer, padded)?;
        buffer.resize(padded, 0.0);
    }
    Ok(&mut buffer[..padded])
}

/// Out of line, as it has a loop for each scale and CPU path.
#[inline(never)]
pub(super) fn convert(level: Level, conversion: Conversion, numbers: &mut [f32]) -> bool {
    on_path!(level, _ => mnl::convert(conversion, numbers))
}

/// Gives the candidates among `entries` their true weights back, and where the engine learns, the
/// logits that it learns from.
pub(super) fn complete(
    level: Level,
    (arrival, context): (&Arrival<'_>, &OfferContext),
    entries: &mut [OfferEntry],
) {
    let [hers, theirs] = context.conversions;
    for entries in entries.chunks_mut(LANES) {
        let [mut own, mut back] = [[0.0; LANES]; 2];
        for (lane, entry) in entries.iter().enumerate().filter(|(_, entry)| entry.is_candidate()) {
            let at = entry.position as usize;
            (own[lane], back[lane]) = (arrival.weights[at], arrival.weights_back[at]);
        }
        let (mut weights, mut logits) = (back, [[NO_LOGIT; LANES]; 2]);
        match theirs.learned {
            Some(line) => on_path!(level, _ => {
                logits = [own, back];
                mnl::to_logits(hers, &mut logits[0]);
                mnl::to_logits(theirs, &mut logits[1]);
                for (weight, &logit) in weights.iter_mut().zip(&logits[1]) {
                    *weight = line.learned_weight(logit);
                }
            }),
            None => _ = convert(level, theirs, &mut weights),
        }
        for (lane, entry) in
            entries.iter_mut().enumerate().filter(|(_, entry)| entry.is_candidate())
        {
            (entry.weight_back, entry.logits) = (weights[lane], [logits[0][lane], logits[1][lane]]);
        }
    }
}
