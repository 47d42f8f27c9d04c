//! How much work a bound may take.

/// How much work [`best_bound`](super::best_bound) and [`gaps`](crate::analysis::gaps()) do. It is
/// counted in steps, not in time, so a result is the same on every run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// About a second for a bound on half a million MNL pairs, and more in proportion to the pairs.
    #[default]
    Quick,
    /// Up to ten times as much, and every exact optimum that is not refused.
    Thorough,
}

impl Effort {
    pub(in crate::analysis) const fn factor(self) -> u64 {
        match self {
            Effort::Quick => 1,
            Effort::Thorough => 10,
        }
    }
}
