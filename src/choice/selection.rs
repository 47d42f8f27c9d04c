//! What an oracle returns.

use std::fmt;

/// An assortment that an oracle found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The ids to show.
    pub shown: Vec<u64>,
    /// Their demand, or their expected reward.
    pub value: f64,
    /// How close `value` is known to be to the best.
    pub quality: Quality,
}

impl Selection {
    /// A selection, for a model with an oracle of its own.
    pub fn new(shown: Vec<u64>, value: f64, quality: Quality) -> Self {
        Self { shown, value, quality }
    }
}

/// How close a result is known to be to the best one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Quality {
    /// It is the best, up to rounding.
    #[default]
    Exact,
    /// It is proven to reach this share of the best, above 0 and at most 1.
    AtLeast(f64),
    /// Nothing is proven.
    Unproven,
}

impl Quality {
    /// The proven share of the best: 1 if exact, 0 if unproven.
    pub fn share(self) -> f64 {
        match self {
            Quality::Exact => 1.0,
            Quality::AtLeast(share) => share,
            Quality::Unproven => 0.0,
        }
    }

    /// The weaker of the two.
    #[must_use]
    pub fn min(self, other: Quality) -> Quality {
        if self == Quality::Exact || other.share() < self.share() { other } else { self }
    }
}

impl fmt::Display for Quality {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Quality::Exact => formatter.write_str("exact"),
            Quality::AtLeast(share) => write!(formatter, "at least {share:.3} of the best"),
            Quality::Unproven => formatter.write_str("approximate, with no proven factor"),
        }
    }
}
