//! Best assortments for any model, from its probabilities alone.

use super::fixed_point::{MARGIN, highest};
use super::{Quality, Selection, checks};
use crate::{Limit, Result};

/// The most subsets that an oracle tries one by one: all those of 12 candidates, or those of up to
/// 3 among 29.
pub const MAX_ENUMERATED: usize = 1 << 12;

/// Tries assortments, and keeps the best so far.
pub(super) struct Search<P> {
    /// The model's `probabilities`.
    probabilities: P,
    /// The candidates worth showing, with their rewards, highest first.
    entries: Vec<(u64, f64)>,
    /// The most entries in an assortment.
    room: usize,
    shown: Vec<u64>,
    rewards: Vec<f64>,
    chances: Vec<f64>,
    best: Vec<u64>,
    value: f64,
}

impl<P: Fn(&[u64], &mut [f64]) -> Result<()>> Search<P> {
    /// Leaves out those of reward 0: under substitutability they only draw choices from the rest.
    pub(super) fn new(
        probabilities: P,
        acceptable: Option<&[u64]>,
        ids: &[u64],
        rewards: &[f64],
        limit: Limit,
    ) -> Result<Self> {
        checks::problem(ids, rewards)?;
        let mut entries: Vec<_> = (ids.iter().copied().zip(rewards.iter().copied()))
            .filter(|(id, reward)| {
                *reward > 0.0 && acceptable.is_none_or(|known| known.binary_search(id).is_ok())
            })
            .collect();
        entries.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Self {
            probabilities,
            room: limit.cap(entries.len()),
            entries,
            shown: Vec::new(),
            rewards: Vec::new(),
            chances: Vec::new(),
            best: Vec::new(),
            value: 0.0,
        })
    }

    /// The default oracle: enumeration if the case is small, else the better of two heuristics.
    pub(super) fn solve(mut self) -> Result<Selection> {
        if self.is_small() {
            self.enumerate()?;
            return Ok(self.finish(Quality::Exact));
        }
        self.by_reward()?;
        self.greedily()?;
        Ok(self.finish(Quality::Unproven))
    }

    /// Whether there are at most [`MAX_ENUMERATED`] assortments, or only single entries to try.
    pub(super) fn is_small(&self) -> bool {
        let (mut of_size, mut total) = (1, 1);
        self.room <= 1
            || (1..=self.room).all(|size| {
                of_size = of_size * (self.entries.len() + 1 - size) as u64 / size as u64;
                total += of_size;
                total <= MAX_ENUMERATED as u64
            })
    }

    /// Tries every assortment.
    pub(super) fn enumerate(&mut self) -> Result<()> {
        self.clear();
        self.extend_from(0)
    }

    fn extend_from(&mut self, start: usize) -> Result<()> {
        for at in start..self.entries.len() {
            self.push(at);
            self.evaluate()?;
            if self.shown.len() < self.room {
                self.extend_from(at + 1)?;
            }
            self.pop();
        }
        Ok(())
    }

    /// Tries the highest reward alone, then the two highest, and so on.
    fn by_reward(&mut self) -> Result<()> {
        self.clear();
        for at in 0..self.room {
            self.push(at);
            self.evaluate()?;
        }
        Ok(())
    }

    /// Adds the entry that gains most until none gains. An entry's last gain stands in for its
    /// present one, which it bounds if the value is submodular, so few are tried again.
    fn greedily(&mut self) -> Result<()> {
        self.clear();
        let mut gains = vec![f64::INFINITY; self.entries.len()];
        let mut waiting: Vec<usize> = (0..self.entries.len()).collect();
        let mut value = 0.0;
        while self.shown.len() < self.room {
            waiting.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
            let (mut best_place, mut best_gain) = (None, 0.0);
            for (place, &at) in waiting.iter().enumerate() {
                if gains[at] <= best_gain {
                    break;
                }
                self.push(at);
                gains[at] = self.evaluate()? - value;
                self.pop();
                if gains[at] > best_gain {
                    (best_place, best_gain) = (Some(place), gains[at]);
                }
            }
            let Some(place) = best_place else { break };
            self.push(waiting.remove(place));
            value += best_gain;
        }
        Ok(())
    }

    /// Tries this assortment, which must be within the limit.
    pub(super) fn consider(&mut self, shown: &[u64]) -> Result<()> {
        self.clear();
        let shown = checks::sorted(shown)?;
        for at in 0..self.entries.len() {
            if shown.binary_search(&self.entries[at].0).is_ok() {
                self.push(at);
            }
        }
        self.evaluate().map(drop)
    }

    /// Runs the heuristics, and proves their result against `bound`, which no assortment passes.
    /// The model must be substitutable, with a monotone and submodular demand.
    pub(super) fn approach(mut self, bound: f64) -> Result<Selection> {
        let reaches = |value: f64, bound: f64| value * (1.0 + MARGIN) >= bound;
        if reaches(self.value, bound) {
            return Ok(self.finish(Quality::Exact));
        }
        self.by_reward()?;
        self.greedily()?;

        // Nobody brings more in company than alone.
        let mut alone = Vec::with_capacity(self.entries.len());
        for at in 0..self.entries.len() {
            self.clear();
            self.push(at);
            alone.push(self.evaluate()?);
        }
        let top = highest(alone.into_iter(), Limit::from_count(self.room as u32));
        let bound = bound.min(top.iter().map(|&(_, value)| value).sum());
        let mut share = self.value / bound;
        if self.entries.iter().all(|entry| entry.1 == self.entries[0].1) {
            // With equal rewards the value is submodular, and greedy has its classical factor.
            share = share.max(1.0 - (-1.0f64).exp());
        }
        let exact = reaches(self.value, bound);
        Ok(self.finish(if exact { Quality::Exact } else { Quality::AtLeast(share) }))
    }

    pub(super) fn finish(self, quality: Quality) -> Selection {
        Selection::new(self.best, self.value, quality)
    }

    fn evaluate(&mut self) -> Result<f64> {
        self.chances.resize(self.shown.len(), 0.0);
        checks::ask(&self.probabilities, &self.shown, &mut self.chances)?;
        let value = self.chances.iter().zip(&self.rewards).map(|(p, reward)| p * reward).sum();
        if value > self.value || (value == self.value && self.shown.len() < self.best.len()) {
            self.value = value;
            self.best.clone_from(&self.shown);
        }
        Ok(value)
    }

    fn push(&mut self, at: usize) {
        self.shown.push(self.entries[at].0);
        self.rewards.push(self.entries[at].1);
    }

    fn pop(&mut self) {
        self.shown.pop();
        self.rewards.pop();
    }

    fn clear(&mut self) {
        self.shown.clear();
        self.rewards.clear();
    }
}
