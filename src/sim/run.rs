//! The record of one simulated run.

use crate::market::Market;
use crate::{Agent, Side};

/// What one run achieved, and what its agents saw.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The expected matches, given the requests that were made in this run.
    ///
    /// Each answer to a request counts by its chance of a match, not by how it fell: the mean is the
    /// same, with less noise.
    pub matches: f64,
    /// The side that made the requests, or `None` if both could.
    pub first: Option<Side>,
    /// The rewards of the requests that were made, less their expected rewards. Its mean is 0.
    pub(super) noise: f64,
    requests: [Vec<u32>; 2],
    list_lengths: [Vec<u32>; 2],
}

impl Run {
    /// A run in which nothing has happened yet.
    pub(super) fn new(market: &Market, first: Option<Side>) -> Self {
        let zeros = || Side::BOTH.map(|side| vec![0; market.count(side)]);
        Self { matches: 0.0, first, noise: 0.0, requests: zeros(), list_lengths: zeros() }
    }

    /// How many requests each agent of `side` got, by id. In a fully static run every pick counts.
    pub fn requests(&self, side: Side) -> &[u32] {
        &self.requests[side.index()]
    }

    /// How many entries each agent of `side` was shown, by id. One who answers is shown the best of
    /// her backlog.
    pub fn list_lengths(&self, side: Side) -> &[u32] {
        &self.list_lengths[side.index()]
    }

    /// The same mean as the matches, with much less noise. It tells close policies apart.
    pub(crate) fn matches_less_noise(&self) -> f64 {
        self.matches - self.noise
    }

    pub(super) fn note_request(&mut self, chosen: Agent) {
        self.requests[chosen.side.index()][chosen.id as usize] += 1;
    }

    pub(super) fn note_list(&mut self, agent: Agent, length: usize) {
        self.list_lengths[agent.side.index()][agent.id as usize] = length as u32;
    }
}
