//! Seeded draws for property tests.

#![allow(dead_code, reason = "each test binary uses its own part")]

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};

pub struct Draws(Pcg64Mcg);

impl Draws {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    pub fn uniform(&mut self) -> f32 {
        self.below(1 << 24) as f32 / (1 << 24) as f32
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// From 10^−`decades` to 10^`decades`, evenly in the logarithm.
    pub fn magnitude(&mut self, decades: f32) -> f32 {
        10f32.powf(decades * (2.0 * self.uniform() - 1.0))
    }

    /// Weights of one kind a list: alike, spread over 24 decades, or full of ties; some are 0.
    pub fn weights(&mut self, count: usize) -> Vec<f32> {
        let kind = self.below(4);
        let weight = |_| match kind {
            _ if self.one_in(8) => 0.0,
            0 => self.magnitude(1.0),
            1 => self.magnitude(12.0),
            2 => self.one_of(&[0.5, 1.0, 2.0]),
            _ => self.one_of(&[1e-12, 1.0, 1e12]),
        };
        (0..count).map(weight).collect()
    }
}
