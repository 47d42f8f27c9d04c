//! Both kinds of check, around a whole model.

use super::answers::{ask, in_range, selection};
use super::arguments::{paired, problem};
use crate::choice::{ChoiceModel, Selection};
use crate::{Limit, Result, buffers};

/// Sizes `chances` and has `model` fill it, then checks them.
pub(crate) fn probabilities<M: ChoiceModel + ?Sized>(
    model: &M,
    shown: &[u64],
    chances: &mut Vec<f64>,
) -> Result<()> {
    buffers::grow(chances, shown.len())?;
    chances.resize(shown.len(), 0.0);
    ask(|shown, chances| model.probabilities(shown, chances), shown, chances)
}

/// A model whose every answer is checked before it is believed.
#[derive(Debug)]
pub(crate) struct Checked<'a, M: ?Sized>(pub(crate) &'a M);

impl<M: ChoiceModel + ?Sized> ChoiceModel for Checked<'_, M> {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()> {
        paired(shown, "probabilities", probabilities)?;
        ask(|shown, chances| self.0.probabilities(shown, chances), shown, probabilities)
    }

    fn demand(&self, shown: &[u64]) -> Result<f64> {
        in_range("the demand", self.0.demand(shown)?, 1.0)
    }

    fn limited_demand(&self, among: &[u64], limit: Limit) -> Result<Selection> {
        selection(self.0.limited_demand(among, limit)?, among, limit, 1.0)
    }

    fn best_assortment(&self, ids: &[u64], rewards: &[f64], limit: Limit) -> Result<Selection> {
        problem(ids, rewards)?;
        let highest = rewards.iter().copied().fold(0.0, f64::max);
        selection(self.0.best_assortment(ids, rewards, limit)?, ids, limit, highest)
    }

    fn acceptable(&self) -> Option<&[u64]> {
        self.0.acceptable()
    }
}
