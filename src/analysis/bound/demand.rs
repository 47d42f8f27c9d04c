//! Two facts that every dual starts from.

use crate::market::Market;
use crate::{Agent, Side};

/// The chance that an MNL agent picks anyone, at this load in outside weights.
#[inline]
pub(super) fn demand(load: f64) -> f64 {
    load / (1.0 + load)
}

/// Nobody is in two matches, so they are at most the agents of either side who could match.
pub(super) fn most_matches(market: &Market) -> f64 {
    let can_match = |&agent: &Agent| market.row(agent).iter().any(|pair| pair.1.min(pair.2) > 0.0);
    let [customers, suppliers] =
        Side::BOTH.map(|side| market.agents(side).filter(can_match).count());
    customers.min(suppliers) as f64
}
