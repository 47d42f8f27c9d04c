//! How one of Requite's own adaptive policies fared against the paper's greedy.

use crate::market::Market;
use crate::policy::Guarantee;
use crate::sim::Scenario;

/// The comparison that lets `look-ahead` and `two-way` keep greedy's guarantee: both are tried on
/// the market, and the better is played. Where a policy goes for value, its matches here are their value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// The expected matches of the policy that was kept.
    pub matches: f64,
    /// Those of greedy: from the same side for `look-ahead`, and the better side for `two-way`.
    pub greedy_matches: f64,
    /// Whether greedy was kept.
    pub kept_greedy: bool,
    /// Whether both values are exact. Otherwise they are simulated, and the guarantee holds up to
    /// their sampling error.
    pub is_exact: bool,
    /// Greedy's guarantee, if its conditions hold: the market is turn-based, every agent is MNL, no
    /// offer is in flight, both controls are off, no values count, and the policy may decide who waits.
    pub guarantee: Option<Guarantee>,
}

/// `guarantee`, if greedy has it in this scenario.
pub(super) fn if_proven(
    guarantee: Guarantee,
    market: &Market,
    scenario: &Scenario,
) -> Option<Guarantee> {
    let is_plain =
        scenario.in_flight == 0.0 && scenario.min_length == 0 && scenario.relevance == 0.0;
    let is_papers_model = market.is_mnl() && !market.is_ongoing() && !scenario.uses_values(market);
    (is_plain && is_papers_model).then_some(guarantee)
}
