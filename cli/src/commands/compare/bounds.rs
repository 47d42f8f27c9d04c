//! The upper bound on each policy's class.

use std::num::NonZeroUsize;

use anyhow::Result;
use indexmap::IndexSet;
use requite::Side;
use requite::analysis::{Effort, best_bound};
use requite::market::Market;
use requite::policy::{Class, Policy};

use super::entry::Entry;
use crate::parallel;
use crate::progress::Watch;

/// Past this many pairs a one-sided static bound is the adaptive one, so that is worked out once.
const LARGE_MARKET: usize = 10_000;

pub fn add(
    entries: &mut [Entry],
    market: &Market,
    first: Side,
    threads: Option<NonZeroUsize>,
    watch: &Watch,
) -> Result<()> {
    let is_ongoing = market.is_ongoing();
    let question = |policy: Policy| match policy.class() {
        // An ongoing market has only one-sided bounds, and `coin-flip` is one-sided in each run.
        Class::FullyAdaptive if is_ongoing => (Class::OneSidedAdaptive, None),
        Class::OneSidedStatic if is_ongoing || market.pair_count() > LARGE_MARKET => {
            (Class::OneSidedAdaptive, Some(first))
        }
        class => (class, (policy != Policy::BetterSide).then_some(first)),
    };
    let questions: IndexSet<_> = entries.iter().map(|entry| question(entry.policy)).collect();
    let bounds = parallel::map(questions.len(), threads, |index| {
        let (class, first) = questions[index];
        watch.run(|budget| best_bound(market, class, first, Effort::Quick, budget))
    })?;
    for entry in entries {
        let asked @ (class, _) = question(entry.policy);
        entry.bound = questions.get_index_of(&asked).map(|index| {
            let mut bound = bounds[index];
            bound.is_optimum &= class == entry.policy.class();
            bound
        });
    }
    Ok(())
}
