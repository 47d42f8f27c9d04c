//! The built-in choice models, one to a file, and the checks that their constructors share.

mod count;
mod independent;
mod markov;
mod mixture;
mod mnl;
mod nested;

pub use count::CountBased;
pub use independent::Independent;
pub use markov::{MAX_MARKOV_STATES, MarkovChain};
pub use mixture::Mixture;
pub use mnl::Mnl;
pub use nested::{Nest, NestedLogit};

use std::fmt::Display;

use super::checks::{self, ROUNDING};
use crate::{Error, ErrorKind, MAX_WEIGHT, MIN_WEIGHT, Result};

/// Checks that no id comes twice and each value by `check`, and sorts by id. An error about a value
/// has its position.
fn by_id(
    entries: impl IntoIterator<Item = (u64, f64)>,
    check: impl Fn(f64) -> Result<f64>,
) -> Result<(Vec<u64>, Vec<f64>)> {
    let checked = entries.into_iter().enumerate().map(|(position, (id, value))| {
        check(value).map(|value| (id, value)).map_err(|error| error.at(position))
    });
    let mut entries = checked.collect::<Result<Vec<_>>>()?;
    entries.sort_unstable_by_key(|&(id, _)| id);
    let (ids, values): (Vec<_>, _) = entries.into_iter().unzip();
    checks::distinct(&ids)?;
    Ok((ids, values))
}

/// Checks a weight, and brings it into the range that all weights have.
fn weight(name: impl Display, value: f64) -> Result<f64> {
    if !(0.0..f64::INFINITY).contains(&value) {
        let message = format!("{name} is {value}: a weight must be finite and at least 0");
        return Err(Error::new(ErrorKind::InvalidWeight, message));
    }
    Ok(if value < MIN_WEIGHT.into() { 0.0 } else { value.min(MAX_WEIGHT.into()) })
}

fn chance(name: impl Display, value: f64) -> Result<f64> {
    if !(0.0..=1.0).contains(&value) {
        let message = format!("{name} is {value}: it must be from 0 to 1");
        return Err(Error::new(ErrorKind::InvalidWeight, message));
    }
    Ok(value)
}

/// Checks that `chances` add up to at most 1, scales away a rounding error past it, and gives the
/// chance that is left.
fn leftover(name: &str, chances: &mut [f64]) -> Result<f64> {
    let sum: f64 = chances.iter().sum();
    if sum > 1.0 + ROUNDING {
        let message = format!("{name} add up to {sum}, which is more than 1");
        return Err(Error::new(ErrorKind::InvalidWeight, message));
    }
    chances.iter_mut().for_each(|chance| *chance /= sum.max(1.0));
    Ok((1.0 - sum).max(0.0))
}
