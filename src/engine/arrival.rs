//! An agent who is to be served, and what the ranker knows about her candidates.

use crate::{Agent, Error, Result, Scale, limits};

/// An agent to serve, with her candidates.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<'a> {
    pub(super) agent: Agent,
    pub(super) candidates: &'a [u64],
    pub(super) weights: &'a [f32],
    pub(super) weights_back: &'a [f32],
    pub(super) scale: Scale,
    pub(super) min_length: u32,
    pub(super) relevance: f32,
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

    /// Checks all but the entries of the lists, which the scoring pass checks as it reads them.
    pub(super) fn check_shape(&self) -> Result<()> {
        let count = self.candidates.len();
        limits::check_candidates(count)?;
        let (weights, weights_back) = (self.weights.len(), self.weights_back.len());
        if weights != count || weights_back != count {
            return Err(Error::invalid(format!(
                "there are {count} candidates, {weights} weights and {weights_back} weights back: \
                 the three lists must be equally long"
            )));
        }
        if !(0.0..=1.0).contains(&self.relevance) {
            let relevance = self.relevance;
            return Err(Error::invalid(format!(
                "relevance is {relevance}: it must be from 0 to 1"
            )));
        }
        Ok(())
    }

    pub(super) fn check_entries(&self) -> Result<()> {
        self.scale.check_all("weights", self.weights)?;
        self.scale.check_all("weights_back", self.weights_back)
    }
}
