//! The best list under the multinomial logit, from the weights that came with the call.

use fearless_simd::Level;

use super::context::{Method, OfferContext};
use super::each;
use super::lookup::RewardLookup;
use crate::choice::mnl::{self, Ceiling, Rules, Search};
use crate::choice::on_path;
use crate::engine::ledger::SharedLedger;
use crate::engine::types::{Arrival, Decision, FROM_BACKLOG, OfferEntry};
use crate::weight::{Line, in_range};
use crate::{Error, Picks, Result, Scale, buffers};

/// The working memory of [`ByLogit`].
#[derive(Debug, Default)]
pub(in crate::engine) struct LogitBuffers {
    search: Search,
    /// The call's weights and weights back, when they came on another scale.
    converted: [Vec<f32>; 2],
    /// Her chances, if she picks each.
    chances: Vec<f32>,
}

impl LogitBuffers {
    pub(super) fn reserve(&mut self, candidates: usize, offer_length: usize) {
        self.search.reserve(candidates + offer_length);
        buffers::ensure(&mut self.chances, candidates);
        self.converted.iter_mut().for_each(|list| buffers::ensure(list, candidates));
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.search.memory_bytes()
            + buffers::bytes(&self.chances)
            + self.converted.iter().map(buffers::bytes).sum::<usize>()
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
            show_backlog(context, decision);
            return Ok(());
        }
        let (ledger, level, scale) = (self.ledger, self.level, arrival.scale);
        let LogitBuffers { search, converted, chances } = &mut *self.buffers;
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
        let [mut weights, weights_back] = lists;
        let (picks_each, outside) = (context.picks == Picks::Each, context.outside);
        if picks_each {
            if !on_path!(level, _ => each::chances(weights, outside, chances)) {
                arrival.check_entries()?;
            }
            weights = chances;
        }
        let ceiling =
            Ceiling::Unloaded { outside: context.lowest_outside, relevance: arrival.relevance };
        if !search.load(level, weights, weights_back, ceiling) {
            arrival.check_entries()?;
        }
        let first_request =
            search.add_certain(context.backlog.iter().map(|&(_, weight)| {
                if picks_each { each::chance(weight, outside) } else { weight }
            }));
        let lookup = RewardLookup { ledger, level, arrival, context, weights_back, first_request };
        let limit = context.limit.cap(usize::MAX);
        let outside = if picks_each { each::OUTSIDE } else { outside };
        let rules = Rules { outside, limit, min_length: context.min_length };
        let best = search.run(level, rules, &lookup);
        lookup.describe(best, if picks_each { 1.0 } else { 1.0 / best.total }, decision);
        if arrival.relevance > 0.0 {
            lookup.strip_relevance(decision)?;
        }
        if picks_each {
            each::place(context, decision);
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
fn show_backlog(context: &OfferContext, decision: &mut Decision) {
    let (backlog, outside) = (&context.backlog, context.outside);
    let load: f64 = backlog.iter().map(|&(_, weight)| f64::from(weight)).sum();
    let total = f64::from(outside) + load;
    decision.expected_matches = if backlog.is_empty() { 0.0 } else { load / total };
    decision.entries.clear();
    decision.entries.extend(backlog.iter().map(|&(id, weight)| OfferEntry {
        id,
        weight_back: FROM_BACKLOG,
        probability: match context.picks {
            Picks::One => in_range((f64::from(weight) / total) as f32),
            Picks::Each => each::chance(weight, outside),
        },
        reward: 1.0,
    }));
    if context.picks == Picks::Each {
        each::place(context, decision);
    }
}
