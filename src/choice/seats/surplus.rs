//! Rewards in a market whose agents ask more people than they have seats for.
//!
//! A reward counts every waiting request in full, though many will be withdrawn when their makers
//! match elsewhere. It then stays high until the agent looks nearly full, and falls too steeply after.
//! Her plain count of requests errs the other way, and a geometric mean of the two beats both. The
//! constants were chosen by simulation.

use crate::{Seats, math};

/// So few spare requests say nothing of a market's habits, so a small market keeps its exact rewards.
const IGNORED_REQUESTS: f64 = 64.0;

/// The count's weight in the mean is this many times the share of spare requests, up to the most.
const WEIGHT_PER_SHARE: f64 = 1.5;
const MOST_WEIGHT: f64 = 0.7;

/// By the count, a reward is its chance alone over `1 + requests / free seats` to this power.
const POWER: f64 = 0.9;

/// How far the waiting requests exceed what their makers can hold, as the count's weight in the mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Surplus(f64);

impl Surplus {
    /// For so many waiting `requests` of so many `makers`, who are taken to have these `seats` each.
    #[inline]
    pub fn new(requests: usize, makers: usize, seats: Seats) -> Self {
        let held = makers as f64 * f64::from(seats.to_count());
        let spare = requests as f64 - held - IGNORED_REQUESTS;
        if spare <= 0.0 {
            return Self::default();
        }
        Self((WEIGHT_PER_SHARE * spare / requests as f64).min(MOST_WEIGHT))
    }

    #[inline]
    pub fn is_none(self) -> bool {
        self.0 == 0.0
    }

    /// Adjusts the `reward` of a request that would succeed with the chance `alone` by itself, to an
    /// agent with so many `requests` and `free` seats. The result is never above `alone`.
    #[inline]
    pub fn adjust(self, reward: f32, alone: f32, requests: f64, free: u32) -> f32 {
        if requests == 0.0 || reward == 0.0 {
            return reward;
        }
        let by_load = math::ln(f64::from(reward) / f64::from(alone));
        let by_count = -POWER * math::ln(1.0 + requests / f64::from(free));
        let share = math::exp((1.0 - self.0) * by_load + self.0 * by_count).min(1.0);
        crate::weight::in_range((f64::from(alone) * share) as f32)
    }
}
