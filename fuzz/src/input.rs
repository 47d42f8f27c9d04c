//! The fuzzer's bytes as choices. Past their end every byte is 0.

use requite::{Agent, Limit, MAX_WEIGHT, MIN_WEIGHT, Scale, Seats, Side};

/// The bytes that are not used yet.
pub struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    pub fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn byte(&mut self) -> u8 {
        self.take(1).first().copied().unwrap_or(0)
    }

    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count
    }

    pub fn flag(&mut self) -> bool {
        self.below(2) == 1
    }

    /// True for one byte in sixteen, so that most calls get past their first checks.
    pub fn rarely(&mut self) -> bool {
        self.below(16) == 15
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Mostly one of a few small numbers, so that calls name the same agents and tickets.
    pub fn number(&mut self) -> u64 {
        match self.byte() {
            byte @ ..160 => u64::from(byte % 8),
            byte @ ..240 => u64::from(byte - 160),
            byte @ ..255 => u64::MAX - u64::from(byte % 4),
            255 => u64::from_le_bytes(self.array()),
        }
    }

    /// Mostly a number that is on every scale.
    pub fn float(&mut self) -> f32 {
        const EDGES: [f32; 8] = [MIN_WEIGHT, MAX_WEIGHT, f32::MAX, 1e-40, 1e-12, 1e12, -0.0, 3.0];
        match self.byte() {
            byte @ ..=200 => f32::from(byte) / 200.0,
            byte @ ..255 => EDGES[usize::from(byte) % EDGES.len()],
            255 => f32::from_le_bytes(self.array()),
        }
    }

    pub fn list<T>(&mut self, count: usize, item: fn(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| item(self)).collect()
    }

    /// Mostly short, but also past the lengths where the kernels change course.
    pub fn length(&mut self) -> usize {
        if self.rarely() { self.below(150) } else { self.below(6) }
    }

    pub fn agent(&mut self) -> Agent {
        Agent::new(self.one_of(&Side::BOTH), self.number())
    }

    pub fn limit(&mut self) -> Limit {
        Limit::at_most(self.number() as u32).unwrap_or(Limit::NONE)
    }

    pub fn seats(&mut self) -> Seats {
        Seats::new(self.number() as u32)
    }

    pub fn scale(&mut self) -> Scale {
        self.one_of(&[Scale::Weights, Scale::Logits, Scale::Probabilities, Scale::Scores])
    }

    /// Mostly chances that fall, as attention must.
    pub fn attention(&mut self) -> Vec<f32> {
        let count = self.length();
        let mut places = self.list(count, Self::float);
        if !self.rarely() {
            places.sort_by(|a, b| b.total_cmp(a));
        }
        places
    }

    /// Overwrites, inserts and removes a few bytes.
    pub fn edit(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..self.below(6) {
            let start = usize::from(u16::from_le_bytes(self.array())) % (bytes.len() + 1);
            let count = self.length();
            let end = bytes.len().min(start + count);
            match self.below(8) {
                0 => drop(bytes.drain(start..end)),
                1 => drop(bytes.splice(start..start, self.list(count, Self::byte))),
                _ => bytes[start..end].fill_with(|| self.byte()),
            }
        }
    }
}
