//! An agent who is to be served, and what the ranker knows about her candidates.

use crate::{Agent, Error, Result, Scale, limits};

/// An agent to serve, with her candidates.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<'a> {
    pub(in crate::engine) agent: Agent,
    pub(in crate::engine) candidates: &'a [u64],
    pub(in crate::engine) weights: &'a [f32],
    pub(in crate::engine) weights_back: &'a [f32],
    pub(in crate::engine) scale: Scale,
    pub(in crate::engine) min_length: u32,
    pub(in crate::engine) relevance: f32,
}

impl<'a> Arrival<'a> {
    /// An arrival with no candidates, which shows the agent her backlog.
    pub fn new(agent: Agent) -> Self {
        Self {
            agent,
            candidates: &[],
            weights: &[],
            weights_back: &[],
            scale: Scale::Weights,
            min_length: 0,
            relevance: 0.0,
        }
    }

    /// Sets the candidates' ids, how much she likes each, and how much each likes her.
    ///
    /// Of a candidate listed twice, the entry that adds more counts.
    #[must_use]
    pub fn candidates(self, ids: &'a [u64], weights: &'a [f32], weights_back: &'a [f32]) -> Self {
        Self { candidates: ids, weights, weights_back, ..self }
    }

    /// Says what both lists of numbers stand for. By default they are weights.
    #[must_use]
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Asks for at least this many entries, as far as her limit and her candidates allow.
    #[must_use]
    pub fn min_length(self, min_length: u32) -> Self {
        Self { min_length, ..self }
    }

    /// Gives a request some worth of its own, from 0 (the default) to 1.
    ///
    /// Each reward becomes `relevance + (1 − relevance)·reward`. At 0 the list makes the most
    /// matches; at 1 it is her favourites among those who are still there.
    #[must_use]
    pub fn relevance(self, relevance: f32) -> Self {
        Self { relevance, ..self }
    }

    /// Checks the lengths of the lists. The scoring pass checks their entries as it reads them.
    #[inline]
    pub(in crate::engine) fn check_lengths(&self) -> Result<()> {
        let count = self.candidates.len();
        let (weights, weights_back) = (self.weights.len(), self.weights_back.len());
        if weights != count || weights_back != count {
            return Err(Error::invalid(format!(
                "there are {count} candidates, {weights} weights and {weights_back} weights back: \
                 the three lists must be equally long"
            )));
        }
        Ok(())
    }

    /// Checks what does not depend on the choice model.
    #[inline]
    pub(in crate::engine) fn check_controls(&self) -> Result<()> {
        limits::check_candidates(self.candidates.len())?;
        if !(0.0..=1.0).contains(&self.relevance) {
            let relevance = self.relevance;
            return Err(Error::invalid(format!(
                "relevance is {relevance}: it must be from 0 to 1"
            )));
        }
        Ok(())
    }

    pub(in crate::engine) fn check_entries(&self) -> Result<()> {
        self.scale.check_all("weights", self.weights)?;
        self.scale.check_all("weights_back", self.weights_back)
    }
}

/// An agent to serve under general choice models, with her candidates.
#[derive(Clone, Copy, Debug)]
pub struct ModelArrival<'a>(pub(in crate::engine) Arrival<'a>);

impl<'a> ModelArrival<'a> {
    /// An arrival with no candidates, which shows the agent the best of her backlog.
    pub fn new(agent: Agent) -> Self {
        Self(Arrival::new(agent))
    }

    /// Sets the candidates' ids. One listed twice counts once.
    #[must_use]
    pub fn candidates(self, ids: &'a [u64]) -> Self {
        Self(Arrival { candidates: ids, ..self.0 })
    }

    /// As [`Arrival::min_length`]. A list that is too short is filled up one entry at a time, and
    /// its [quality](crate::Offer::quality) is then unproven.
    #[must_use]
    pub fn min_length(self, min_length: u32) -> Self {
        Self(self.0.min_length(min_length))
    }

    /// As [`Arrival::relevance`].
    #[must_use]
    pub fn relevance(self, relevance: f32) -> Self {
        Self(self.0.relevance(relevance))
    }
}
