//! Who makes the lists of those who arrive.

use crate::policy::Damped;
use crate::policy::baseline::Scores;

/// A policy that is ready for a running market.
#[derive(Clone, Debug)]
pub(crate) enum Lists {
    /// The engine, with the weights as they are given.
    Greedy,
    /// The engine, with learning on.
    Learning,
    /// A baseline, which leaves out those who are away. One with fixed scores has a power of 0.
    Baseline(Damped, Scores),
}
