//! Checks on what comes out of a model.

use super::arguments::{distinct, sorted};
use crate::choice::{Quality, Selection};
use crate::{Error, ErrorKind, Limit, Result};

/// How far past 1 chances may add up: a caller may have worked in single precision.
pub(in crate::choice) const ROUNDING: f64 = 1e-6;

/// Has a model's `probabilities` fill `chances`, and checks them.
pub(in crate::choice) fn ask(
    probabilities: impl FnOnce(&[u64], &mut [f64]) -> Result<()>,
    shown: &[u64],
    chances: &mut [f64],
) -> Result<()> {
    if shown.is_empty() {
        return Ok(());
    }
    chances.fill(0.0);
    probabilities(shown, chances)?;
    for (id, &chance) in shown.iter().zip(&*chances) {
        in_range(format_args!("the probability of {id}"), chance, 1.0)?;
    }
    in_range("the sum of the probabilities", chances.iter().sum(), 1.0).map(drop)
}

pub(super) fn in_range(name: impl std::fmt::Display, value: f64, highest: f64) -> Result<f64> {
    if (0.0..=highest * (1.0 + ROUNDING)).contains(&value) {
        return Ok(value.min(highest));
    }
    Err(Error::model(format!("it gave {value} as {name}, which must be from 0 to {highest}")))
}

pub(super) fn selection(
    mut found: Selection,
    among: &[u64],
    limit: Limit,
    highest: f64,
) -> Result<Selection> {
    let count = found.shown.len();
    if limit.cap(count) < count {
        let limit = limit.cap(count);
        return Err(Error::model(format!("it selected {count}, past the limit of {limit}")));
    }
    distinct(&found.shown).map_err(|error| match error.kind() {
        ErrorKind::OutOfMemory => error,
        _ => Error::model(format!("in its selection, {error}")),
    })?;
    let among = sorted(among)?;
    if let Some(id) = found.shown.iter().find(|id| among.binary_search(id).is_err()) {
        return Err(Error::model(format!("it selected {id}, who is not among the candidates")));
    }
    if let Quality::AtLeast(share) = found.quality {
        in_range("the proven share of the best", share, 1.0)?;
    }
    found.value = in_range("the value of its selection", found.value, highest)?;
    Ok(found)
}
