//! Policies: the rules for whom to serve next and what to show.

mod backlogs;
mod baseline;
mod class;
pub(crate) mod integral;
mod plan;
mod planner;
pub(crate) mod relaxation;
mod tu;
mod value;

use std::fmt;
use std::str::FromStr;

pub(crate) use baseline::Ranking;
pub use class::{Class, Guarantee};
pub use plan::Plan;
pub use planner::{PlanOptions, Planned, plan};
pub use value::PlanValue;

use crate::{Error, Result};

/// A rule for whom to serve next and what to show.
///
/// The three baselines show each agent of the first side her best-scoring candidates, up to her
/// limit. They break ties at random and never show a score of 0. Below, `v` is her weight for a
/// candidate and `w` the weight back, each divided by its owner's outside weight.
///
/// ```
/// # use requite::policy::Policy;
/// assert_eq!("by-score".parse(), Ok(Policy::ByScore));
/// assert_eq!(Policy::Greedy.to_string(), "greedy");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Policy {
    /// The baseline that scores by `v`: what most platforms do.
    ByScore,
    /// The baseline that scores by `v/(1+v) · w/(1+w)`.
    Reciprocal,
    /// The baseline that scores by the transferable-utility matching of Choo and Siow, as Tomita
    /// et al. (RecSys 2023) use it for recommendation.
    Tu,
    /// The engine's offer: the assortment that adds the most expected matches to the requests made
    /// so far. It is the paper's Algorithm 1.
    Greedy,
}

impl Policy {
    /// Every policy.
    pub const ALL: &[Policy] = &[Policy::ByScore, Policy::Reciprocal, Policy::Tu, Policy::Greedy];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Policy::ByScore => "by-score",
            Policy::Reciprocal => "reciprocal",
            Policy::Tu => "tu",
            Policy::Greedy => "greedy",
        }
    }

    /// The narrowest class that it belongs to.
    pub const fn class(self) -> Class {
        match self {
            Policy::ByScore | Policy::Reciprocal | Policy::Tu => Class::OneSidedStatic,
            Policy::Greedy => Class::OneSidedAdaptive,
        }
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Policy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|policy| policy.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|policy| policy.name()).collect();
            Error::invalid(format!("no policy is named {name:?}: use one of {}", names.join(", ")))
        })
    }
}
