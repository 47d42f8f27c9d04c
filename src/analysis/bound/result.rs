//! A bound, and how far it is known.

use crate::Side;
use crate::policy::Class;
use crate::policy::relaxation::BoundStatus;

/// A number of expected matches that no policy of a class exceeds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// The bound. It is valid whatever the status.
    pub matches: f64,
    /// The most by which more work could lower it.
    pub gap: f64,
    /// Why the work ended.
    pub status: BoundStatus,
    /// The widest class that it bounds.
    pub class: Class,
    /// For a one-sided class, the side that goes first: the one with the larger bound, if none was
    /// asked for.
    pub first: Option<Side>,
    /// Whether it is the exact optimum of the class, which only [`best_bound`](super::best_bound)
    /// may find.
    pub is_optimum: bool,
}

impl Bound {
    pub(super) fn floor(&self) -> f64 {
        self.matches - self.gap
    }
}
