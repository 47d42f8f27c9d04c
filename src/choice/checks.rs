//! Checks on what goes into a model, and on what comes out of one.

use super::{ChoiceModel, Quality, Selection};
use crate::{Error, ErrorKind, Limit, Result};

/// How far past 1 chances may add up: a caller may have worked in single precision.
pub(super) const ROUNDING: f64 = 1e-6;

/// Refuses a list that holds an id twice.
pub(crate) fn distinct(ids: &[u64]) -> Result<()> {
    let repeated = if ids.is_sorted_by(|a, b| a < b) {
        None
    } else if ids.len() <= 32 {
        (1..ids.len()).find(|&at| ids[..at].contains(&ids[at])).map(|at| ids[at])
    } else {
        sorted(ids).windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    };
    repeated.map_or(Ok(()), |id| Err(Error::invalid(format!("the id {id} is listed twice"))))
}

pub(super) fn sorted(ids: &[u64]) -> Vec<u64> {
    let mut ids = ids.to_vec();
    ids.sort_unstable();
    ids
}

/// Checks that `ids` are distinct, and that each has one of `values`, which are called `name`.
fn paired(ids: &[u64], name: &str, values: &[f64]) -> Result<()> {
    if ids.len() != values.len() {
        let (ids, values) = (ids.len(), values.len());
        return Err(Error::invalid(format!("there are {ids} ids but {values} {name}")));
    }
    distinct(ids)
}

/// Checks the arguments of [`ChoiceModel::probabilities`], and gives each of `shown` its `value`.
pub(super) fn fill(shown: &[u64], values: &mut [f64], value: impl Fn(u64) -> f64) -> Result<()> {
    paired(shown, "probabilities", values)?;
    values.iter_mut().zip(shown).for_each(|(place, &id)| *place = value(id));
    Ok(())
}

/// Checks the arguments of [`ChoiceModel::best_assortment`].
pub(super) fn problem(candidates: &[u64], rewards: &[f64]) -> Result<()> {
    paired(candidates, "rewards", rewards)?;
    let Some(at) = rewards.iter().position(|reward| !(0.0..f64::INFINITY).contains(reward)) else {
        return Ok(());
    };
    let message =
        format!("rewards[{at}] is {}: a reward must be finite and at least 0", rewards[at]);
    Err(Error::new(ErrorKind::InvalidWeight, message).at(at))
}

/// Sizes `chances` and has `model` fill it, then checks them.
pub(crate) fn probabilities<M: ChoiceModel + ?Sized>(
    model: &M,
    shown: &[u64],
    chances: &mut Vec<f64>,
) -> Result<()> {
    chances.resize(shown.len(), 0.0);
    Checked(model).fill(shown, chances)
}

/// A model whose every answer is checked before it is believed.
#[derive(Debug)]
pub(crate) struct Checked<'a, M: ?Sized>(pub(crate) &'a M);

impl<M: ChoiceModel + ?Sized> Checked<'_, M> {
    fn fill(&self, shown: &[u64], chances: &mut [f64]) -> Result<()> {
        if shown.is_empty() {
            return Ok(());
        }
        chances.fill(0.0);
        self.0.probabilities(shown, chances)?;
        for (id, &chance) in shown.iter().zip(&*chances) {
            in_range(format_args!("the probability of {id}"), chance, 1.0)?;
        }
        in_range("the sum of the probabilities", chances.iter().sum(), 1.0).map(drop)
    }
}

impl<M: ChoiceModel + ?Sized> ChoiceModel for Checked<'_, M> {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()> {
        paired(shown, "probabilities", probabilities)?;
        self.fill(shown, probabilities)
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

fn in_range(name: impl std::fmt::Display, value: f64, highest: f64) -> Result<f64> {
    if (0.0..=highest * (1.0 + ROUNDING)).contains(&value) {
        return Ok(value.min(highest));
    }
    Err(Error::model(format!("it gave {value} as {name}, which must be from 0 to {highest}")))
}

fn selection(mut found: Selection, among: &[u64], limit: Limit, highest: f64) -> Result<Selection> {
    let count = found.shown.len();
    if limit.cap(count) < count {
        let limit = limit.cap(count);
        return Err(Error::model(format!("it selected {count}, past the limit of {limit}")));
    }
    distinct(&found.shown).map_err(|error| Error::model(format!("in its selection, {error}")))?;
    let among = sorted(among);
    if let Some(id) = found.shown.iter().find(|id| among.binary_search(id).is_err()) {
        return Err(Error::model(format!("it selected {id}, who is not among the candidates")));
    }
    if let Quality::AtLeast(share) = found.quality {
        in_range("the proven share of the best", share, 1.0)?;
    }
    found.value = in_range("the value of its selection", found.value, highest)?;
    Ok(found)
}
