//! The multinomial logit in double precision, over any source of weights.

use super::{ChoiceModel, Quality, Selection, checks};
use crate::{Limit, Result};

/// A value is raised by this share before it is challenged. Otherwise its rounding error, times a
/// huge weight, could pass for a score and stall the search.
pub(super) const MARGIN: f64 = 1e-12;

/// Weights over rising ids, and the outside weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Logit<'a, W> {
    pub(crate) ids: &'a [u64],
    pub(crate) weights: &'a [W],
    pub(crate) outside: f64,
}

impl<W: Copy + Into<f64>> Logit<'_, W> {
    pub(super) fn weight(&self, id: u64) -> f64 {
        self.ids.binary_search(&id).map_or(0.0, |at| self.weights[at].into())
    }

    /// `part / (outside + total)`, where nothing shown is nothing picked even with no outside.
    pub(super) fn share(&self, part: f64, total: f64) -> f64 {
        if total > 0.0 { part / (self.outside + total) } else { 0.0 }
    }
}

impl<W: Copy + Into<f64> + std::fmt::Debug + Sync> ChoiceModel for Logit<'_, W> {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()> {
        checks::fill(shown, probabilities, |id| self.weight(id))?;
        let total = probabilities.iter().sum();
        probabilities.iter_mut().for_each(|chance| *chance = self.share(*chance, total));
        Ok(())
    }

    fn demand(&self, shown: &[u64]) -> Result<f64> {
        checks::distinct(shown)?;
        let total = shown.iter().map(|&id| self.weight(id)).sum();
        Ok(self.share(total, total))
    }

    fn limited_demand(&self, among: &[u64], limit: Limit) -> Result<Selection> {
        checks::distinct(among)?;
        let top = highest(among.iter().map(|&id| self.weight(id)), limit);
        let total = top.iter().map(|&(_, weight)| weight).sum();
        let shown = top.iter().map(|&(at, _)| among[at]).collect();
        Ok(Selection::new(shown, self.share(total, total), Quality::Exact))
    }

    fn best_assortment(&self, ids: &[u64], rewards: &[f64], limit: Limit) -> Result<Selection> {
        checks::problem(ids, rewards)?;
        let weights: Vec<f64> = match ids == self.ids {
            true => self.weights.iter().map(|&weight| weight.into()).collect(),
            false => ids.iter().map(|&id| self.weight(id)).collect(),
        };
        let (mut best, mut value) = (Vec::new(), 0.0);
        loop {
            let bar = value * (1.0 + MARGIN);
            let top = highest(weights.iter().zip(rewards).map(|(w, r)| w * (r - bar)), limit);
            let total = top.iter().map(|&(at, _)| weights[at]).sum();
            let next =
                top.iter().map(|&(at, _)| self.share(weights[at], total) * rewards[at]).sum();
            if next <= value {
                return Ok(Selection::new(best, value, Quality::Exact));
            }
            (best, value) = (top.iter().map(|&(at, _)| ids[at]).collect(), next);
        }
    }

    fn acceptable(&self) -> Option<&[u64]> {
        Some(self.ids)
    }
}

/// The positions and values of the highest positive `scores` within `limit`, highest first. Ties
/// go to the earlier.
pub(super) fn highest(scores: impl Iterator<Item = f64>, limit: Limit) -> Vec<(usize, f64)> {
    let mut top: Vec<_> = scores.enumerate().filter(|&(_, score)| score > 0.0).collect();
    let order = |a: &(usize, f64), b: &(usize, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
    let room = limit.cap(top.len());
    if room < top.len() {
        top.select_nth_unstable_by(room, order);
        top.truncate(room);
    }
    top.sort_unstable_by(order);
    top
}
