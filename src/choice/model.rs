//! The one trait behind every choice model, and what its oracles return.

use std::fmt::{self, Debug};

use super::{checks, search};
use crate::{Agent, Limit, Result};

/// How one agent picks at most one of those shown to her, named by their ids.
///
/// Only [`probabilities`](Self::probabilities) is required. An id that the model does not know is
/// never picked and sways nothing. No list may hold an id twice.
///
/// The guarantees of the policies need *substitutability* (showing more never raises the chance of
/// someone already shown) and a demand that is monotone and submodular.
pub trait ChoiceModel: Debug + Send + Sync {
    /// Writes the chance that she picks each of `shown`. With what is left of 1 she picks nobody.
    ///
    /// # Errors
    /// The lists must be equally long. A caller's model reports its own failure with
    /// [`Error::model`](crate::Error::model).
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()>;

    /// The chance that she picks any of `shown`.
    ///
    /// # Errors
    /// As [`probabilities`](Self::probabilities).
    fn demand(&self, shown: &[u64]) -> Result<f64> {
        let mut probabilities = Vec::new();
        checks::probabilities(self, shown, &mut probabilities)?;
        Ok(probabilities.iter().fold(0.0, |sum, chance| sum + chance).min(1.0))
    }

    /// The subset of `among`, within `limit`, with the highest demand.
    ///
    /// By default this is all of `among` if it fits, as demand is taken to be monotone, and else
    /// the best assortment for rewards of 1.
    ///
    /// # Errors
    /// As [`probabilities`](Self::probabilities).
    fn limited_demand(&self, among: &[u64], limit: Limit) -> Result<Selection> {
        if limit.cap(among.len()) == among.len() {
            return Ok(Selection::new(among.to_vec(), self.demand(among)?, Quality::Exact));
        }
        self.best_assortment(among, &vec![1.0; among.len()], limit)
    }

    /// The subset of `candidates`, within `limit`, that maximises `Σ probability·reward`.
    ///
    /// By default this tries every subset if there are at most
    /// [`MAX_ENUMERATED`](super::MAX_ENUMERATED), and else is a heuristic of
    /// [`Quality::Unproven`].
    ///
    /// # Errors
    /// There must be one reward for each candidate, finite and at least 0.
    fn best_assortment(
        &self,
        candidates: &[u64],
        rewards: &[f64],
        limit: Limit,
    ) -> Result<Selection> {
        search::best_assortment(self, candidates, rewards, limit)
    }

    /// Everyone whom she might pick, by rising id, if the model can tell. It saves asking about
    /// the rest.
    fn acceptable(&self) -> Option<&[u64]> {
        None
    }
}

impl<M: ChoiceModel + ?Sized> ChoiceModel for &M {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()> {
        (**self).probabilities(shown, probabilities)
    }

    fn demand(&self, shown: &[u64]) -> Result<f64> {
        (**self).demand(shown)
    }

    fn limited_demand(&self, among: &[u64], limit: Limit) -> Result<Selection> {
        (**self).limited_demand(among, limit)
    }

    fn best_assortment(&self, ids: &[u64], rewards: &[f64], limit: Limit) -> Result<Selection> {
        (**self).best_assortment(ids, rewards, limit)
    }

    fn acceptable(&self) -> Option<&[u64]> {
        (**self).acceptable()
    }
}

/// Where an engine gets each agent's model during one call. A market is one such source.
pub trait Models {
    /// The model of `agent`. To lend a stored one, box a reference to it.
    ///
    /// # Errors
    /// Any error ends the engine's call, which passes it on.
    fn model(&self, agent: Agent) -> Result<Box<dyn ChoiceModel + '_>>;
}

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
