//! What the solver of each class returns.

use crate::Agent;

/// A search gives up on plans that could beat its best by less than this share.
pub(super) const TOLERANCE: f64 = 1e-10;

/// The optimum of one group.
pub(super) struct Solution {
    pub matches: f64,
    /// The assortments of a static plan: those of the first side, or else of the customers.
    pub shown: Vec<(Agent, Vec<u64>)>,
}
