//! Seeded draws. Every seed has many independent streams.

use rand_pcg::Pcg64Dxsm;
use rand_pcg::rand_core::Rng;

use crate::hash::split_mix;

/// The stream that markets are drawn from. Runs count theirs up from 0, so a market and its
/// simulation may share a seed.
pub(crate) const MARKET_STREAM: u64 = u64::MAX;

/// The stream from which the value of a plan is sampled.
pub(crate) const VALUE_STREAM: u64 = u64::MAX - 101;

/// The stream from which a platform's mistakes are drawn.
pub(crate) const MISTAKE_STREAM: u64 = u64::MAX - 202;

/// The stream from which hidden keenness is drawn.
pub(crate) const KEENNESS_STREAM: u64 = u64::MAX - 303;

/// With a run's number, the stream of its arrivals and answers in a running market.
pub(crate) const CLOCK_STREAM: u64 = 1 << 60;

/// With a run's number, the stream that divides the market for an experiment.
pub(crate) const ARMS_STREAM: u64 = 1 << 59;

/// The first of the streams from which plans are drawn.
pub(crate) const PLAN_STREAM: u64 = 1 << 61;

/// The first of the streams of the runs that pick the better side.
pub(crate) const SAMPLING_STREAM: u64 = 1 << 62;

#[derive(Clone, Debug)]
pub(crate) struct Random(Pcg64Dxsm);

impl Random {
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        // PCG sequences from similar states are correlated, so both halves are scrambled.
        let high = split_mix(seed);
        let low = split_mix(high ^ stream);
        Self(Pcg64Dxsm::new(u128::from(high) << 64 | u128::from(low), u128::from(split_mix(low))))
    }

    /// Uniform on [0, 1).
    pub(crate) fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform on `0..count`, with a bias below `count` / 2⁶⁴.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        debug_assert!(count > 0);
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    /// Exponential with mean 1.
    pub(crate) fn exponential(&mut self) -> f64 {
        -(1.0 - self.uniform()).ln()
    }

    /// Standard normal, by the Box–Muller transform.
    pub(crate) fn normal(&mut self) -> f64 {
        (2.0 * self.exponential()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        self.draw_to_front(items, items.len());
    }

    /// Moves a uniform sample of `count` items to the front, in random order.
    pub(crate) fn draw_to_front<T>(&mut self, items: &mut [T], count: usize) {
        for next in 0..count {
            items.swap(next, next + self.below(items.len() - next));
        }
    }

    /// An index drawn with these chances, or `None` with the chance that they leave over.
    pub(crate) fn pick(&mut self, chances: impl IntoIterator<Item = f64>) -> Option<usize> {
        let mut rest = self.uniform();
        chances.into_iter().position(|chance| {
            rest -= chance;
            rest < 0.0
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use super::*;

    #[test]
    fn no_two_seeds_or_streams_start_alike() {
        let starts: HashSet<u64> = (0..100)
            .flat_map(|seed| (0..100).map(move |stream| Random::new(seed, stream).0.next_u64()))
            .collect();
        assert_eq!(starts.len(), 10_000);
    }

    #[test]
    fn every_order_is_equally_likely_across_streams() {
        let mut counts = HashMap::new();
        for stream in 0..60_000 {
            let mut items = [0, 1, 2];
            Random::new(1, stream).shuffle(&mut items);
            *counts.entry(items).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 6);
        assert!(counts.values().all(|count| (9_600..10_400).contains(count)), "{counts:?}");
    }
}
