//! Rewards in a market whose agents ask more people than they have seats for.
//!
//! A reward counts every waiting request in full, though many will be withdrawn when their makers
//! match elsewhere. It then stays high until the agent looks nearly full, and falls too steeply after.
//! Her plain count of requests errs the other way, and a geometric mean of the two beats both. The
//! constants were chosen by simulation.

use crate::Seats;
use crate::weight::{exp, in_range, ln};

/// So few spare requests say nothing of a market's habits, so a small market keeps its exact rewards.
const IGNORED_REQUESTS: f64 = 64.0;

/// The count's weight in the mean is this many times the share of spare requests, up to the most.
const WEIGHT_PER_SHARE: f64 = 1.5;
const MOST_WEIGHT: f64 = 0.7;

/// By the count, a reward is its chance alone over `1 + requests / free seats` to this power.
const POWER: f32 = 0.9;

/// How far the waiting requests exceed what their makers can hold, as the count's weight in the mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Surplus(f32);

impl Surplus {
    /// For so many waiting `requests` of so many `makers`, who are taken to have these `seats` each.
    #[inline]
    pub fn new(requests: usize, makers: usize, seats: Seats) -> Self {
        let held = makers as f64 * f64::from(seats.to_count());
        let spare = requests as f64 - held - IGNORED_REQUESTS;
        if spare <= 0.0 {
            return Self::default();
        }
        Self((WEIGHT_PER_SHARE * spare / requests as f64).min(MOST_WEIGHT) as f32)
    }

    #[inline]
    pub fn is_none(self) -> bool {
        self.0 == 0.0
    }

    /// The count's weight in the mean.
    #[inline(always)]
    pub fn weight(self) -> f32 {
        self.0
    }

    /// Adjusts the positive `reward` of a request that would succeed with the chance `alone` by
    /// itself, to an agent with so many requests for each free seat. It is never above `alone`.
    #[inline(always)]
    pub fn adjust(self, reward: f32, alone: f32, requests_per_seat: f32) -> f32 {
        let (by_load, by_count) = (ln(reward / alone), -POWER * ln(1.0 + requests_per_seat));
        let log_share = (1.0 - self.0) * by_load + self.0 * by_count;
        in_range(alone * exp(if log_share < 0.0 { log_share } else { 0.0 }))
    }
}
