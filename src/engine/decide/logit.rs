//! The best list under the multinomial logit, from the weights that came with the call.

use fearless_simd::Level;

use super::context::{Method, OfferContext};
use super::lookup::RewardLookup;
use crate::choice::mnl::{self, Ceiling, Rules, Search};
use crate::choice::on_path;
use crate::engine::ledger::SharedLedger;
use crate::engine::types::{Arrival, Decision, FROM_BACKLOG, OfferEntry};
use crate::weight::{Line, in_range};
use crate::{Error, Result, Scale, buffers};

/// The working memory of [`ByLogit`].
#[derive(Debug, Default)]
pub(in crate::engine) struct LogitBuffers {
    search: Search,
    /// The call's weights and weights back, when they came on another scale.
    converted: [Vec<f32>; 2],
}

impl LogitBuffers {
    pub(super) fn reserve(&mut self, candidates: usize, offer_length: usize) {
        self.search.reserve(candidates + offer_length);
        self.converted.iter_mut().for_each(|list| buffers::ensure(list, candidates));
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.search.memory_bytes() + self.converted.iter().map(buffers::bytes).sum::<usize>()
    }
}

/// Decides by the vector search.
pub(in crate::engine) struct ByLogit<'a> {
    pub ledger: &'a SharedLedger,
    pub level: Level,
    /// What turns her numbers, and those back, into weights; or why nothing does.
    pub lines: std::result::Result<[Line; 2], Error>,
    pub buffers: &'a mut LogitBuffers,
}

impl Method for ByLogit<'_> {
    const HEAVIEST_ARE_BEST: bool = true;

    #[inline]
    fn select(
        &mut self,
        arrival: &Arrival<'_>,
        context: &OfferContext,
        decision: &mut Decision,
    ) -> Result<()> {
        if !context.has_candidates {
            arrival.check_entries()?;
            show_backlog(&context.backlog, context.outside, decision);
            return Ok(());
        }
        let (ledger, level, scale) = (self.ledger, self.level, arrival.scale);
        let LogitBuffers { search, converted } = &mut *self.buffers;
        let mut lists = [arrival.weights, arrival.weights_back];
        if scale != Scale::Weights {
            for ((list, weights), line) in lists.iter_mut().zip(converted).zip(self.lines.clone()?)
            {
                if !on_path!(level, _ => mnl::convert(scale, line, list, weights)) {
                    arrival.check_entries()?;
                }
                *list = weights;
            }
        }
        let [weights, weights_back] = lists;
        let ceiling =
            Ceiling::Unloaded { outside: context.lowest_outside, relevance: arrival.relevance };
        if !search.load(level, weights, weights_back, ceiling) {
            arrival.check_entries()?;
        }
        let first_request = search.add_certain(context.backlog.iter().map(|&(_, weight)| weight));
        let lookup = RewardLookup { ledger, level, arrival, context, weights_back, first_request };
        let limit = context.limit.cap(usize::MAX);
        let rules = Rules { outside: context.outside, limit, min_length: context.min_length };
        lookup.describe(search.run(level, rules, &lookup), decision);
        if arrival.relevance > 0.0 {
            lookup.strip_relevance(decision)?;
        }
        Ok(())
    }

    #[cold]
    fn any_wanted(&self, arrival: &Arrival<'_>) -> bool {
        let Ok([hers, theirs]) = self.lines else { return false };
        arrival.weights.iter().zip(arrival.weights_back).any(|(&weight, &back)| {
            arrival.scale.convert(weight, hers) > 0.0
                && (arrival.scale.convert(back, theirs) > 0.0 || arrival.relevance > 0.0)
        })
    }
}

/// Every request has a reward of 1, so the heaviest that fit are best.
fn show_backlog(backlog: &[(u64, f32)], outside: f32, decision: &mut Decision) {
    let load: f64 = backlog.iter().map(|&(_, weight)| f64::from(weight)).sum();
    let total = f64::from(outside) + load;
    decision.expected_matches = if backlog.is_empty() { 0.0 } else { load / total };
    decision.entries.clear();
    decision.entries.extend(backlog.iter().map(|&(id, weight)| OfferEntry {
        id,
        weight_back: FROM_BACKLOG,
        probability: in_range((f64::from(weight) / total) as f32),
        reward: 1.0,
    }));
}
