//! The multinomial logit in double precision, over any source of weights.

use super::fixed_point::{MnlProblem, highest};
use super::{ChoiceModel, Quality, Selection, checks};
use crate::{Limit, Result};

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
        let problem = MnlProblem { weights: &weights, rewards, outside: self.outside, limit };
        let (best, value) = problem.best_set();
        Ok(Selection::new(best.iter().map(|&(at, _)| ids[at]).collect(), value, Quality::Exact))
    }

    fn acceptable(&self) -> Option<&[u64]> {
        Some(self.ids)
    }
}
