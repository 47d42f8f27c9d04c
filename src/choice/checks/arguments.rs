//! Checks on what goes into a model.

use crate::{Error, ErrorKind, Result, buffers};

/// Refuses a list that holds an id twice.
pub(crate) fn distinct(ids: &[u64]) -> Result<()> {
    let repeated = if ids.is_sorted_by(|a, b| a < b) {
        None
    } else if ids.len() <= 32 {
        (1..ids.len()).find(|&at| ids[..at].contains(&ids[at])).map(|at| ids[at])
    } else {
        sorted(ids)?.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    };
    repeated.map_or(Ok(()), |id| Err(Error::invalid(format!("the id {id} is listed twice"))))
}

pub(in crate::choice) fn sorted(ids: &[u64]) -> Result<Vec<u64>> {
    let mut ids = buffers::collect(ids.len(), ids.iter().copied())?;
    ids.sort_unstable();
    Ok(ids)
}

/// Checks that `ids` are distinct, and that each has one of `values`, which are called `name`.
pub(super) fn paired(ids: &[u64], name: &str, values: &[f64]) -> Result<()> {
    if ids.len() != values.len() {
        let (ids, values) = (ids.len(), values.len());
        return Err(Error::invalid(format!("there are {ids} ids but {values} {name}")));
    }
    distinct(ids)
}

/// Checks the arguments of a model's `probabilities`, and gives each of `shown` its `value`.
pub(in crate::choice) fn fill(
    shown: &[u64],
    values: &mut [f64],
    value: impl Fn(u64) -> f64,
) -> Result<()> {
    paired(shown, "probabilities", values)?;
    values.iter_mut().zip(shown).for_each(|(place, &id)| *place = value(id));
    Ok(())
}

/// Checks the arguments of a model's `best_assortment`.
pub(in crate::choice) fn problem(candidates: &[u64], rewards: &[f64]) -> Result<()> {
    paired(candidates, "rewards", rewards)?;
    let Some(at) = rewards.iter().position(|reward| !(0.0..f64::INFINITY).contains(reward)) else {
        return Ok(());
    };
    let message =
        format!("rewards[{at}] is {}: a reward must be finite and at least 0", rewards[at]);
    Err(Error::new(ErrorKind::InvalidWeight, message).at(at))
}
