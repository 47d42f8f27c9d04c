//! The four classes of policy, and what an algorithm can promise about one.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// How much a policy may learn from choices before it shows the next assortment.
///
/// Each class contains those before it, so their optima rise in this order.
///
/// ```
/// # use requite::policy::{Class, Policy};
/// assert_eq!("one-sided-adaptive".parse(), Ok(Policy::Greedy.class()));
/// assert!(Class::FullyStatic < Class::FullyAdaptive);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    /// Both sides are shown assortments fixed in advance, at the same time.
    FullyStatic,
    /// The first side is shown assortments fixed in advance; the other side then answers.
    OneSidedStatic,
    /// The first side is served one by one, in view of earlier choices; the other side then answers.
    OneSidedAdaptive,
    /// Anyone may be served next, in view of all earlier choices.
    FullyAdaptive,
}

impl Class {
    /// Every class, from the narrowest to the widest.
    pub const ALL: [Class; 4] =
        [Class::FullyStatic, Class::OneSidedStatic, Class::OneSidedAdaptive, Class::FullyAdaptive];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Class::FullyStatic => "fully-static",
            Class::OneSidedStatic => "one-sided-static",
            Class::OneSidedAdaptive => "one-sided-adaptive",
            Class::FullyAdaptive => "fully-adaptive",
        }
    }

    /// Whether its assortments are fixed in advance, as a [`Plan`](super::Plan).
    pub const fn is_static(self) -> bool {
        matches!(self, Class::FullyStatic | Class::OneSidedStatic)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|class| class.name() == name).ok_or_else(|| {
            let names = Self::ALL.map(Class::name).join(", ");
            Error::invalid(format!("no class is named {name:?}: use one of {names}"))
        })
    }
}

/// What is proven of an algorithm on the market that it ran on.
///
/// Each [`Policy`](super::Policy) says whether it holds for the very plan, or in expectation over
/// the algorithm's draws. A model of the caller's own is taken to have a monotone, submodular
/// demand, as every random-utility model has.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The algorithm gets at least this share of the optimum.
    pub share: f64,
    /// The class of that optimum. For a one-sided class, the same side goes first.
    pub class: Class,
}

impl Guarantee {
    pub(crate) const fn new(share: f64, class: Class) -> Self {
        Self { share, class }
    }

    /// What a `bound` on the optimum of `class` proves of a plan with exactly these matches.
    pub(crate) fn below(matches: f64, bound: f64, class: Class) -> Self {
        Self::new(if bound > 0.0 { (matches / bound).min(1.0) } else { 1.0 }, class)
    }
}
