//! A log of offers and choices, and the checks on it.

use crate::{Error, Result, limits};

/// What agents were shown and what they chose: one row for each item shown, in any order.
///
/// An item's weight is `exp(intercept + Σ slope·feature)`, against an outside weight of 1. With a
/// ranker's score as the one feature, the slope and intercept turn scores into weights.
///
/// ```
/// use requite::Budget;
/// use requite::choice::ChoiceLog;
///
/// // Shown alone, a score of 0 is picked one time in two, and a score of 1 three times in four.
/// let offers = [1, 2, 3, 4, 5, 6];
/// let chosen = [true, false, true, true, true, false];
/// let scores = [0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
/// let fit = ChoiceLog::new(&offers, &chosen, &["score"], &scores).fit(&mut Budget::unlimited())?;
/// assert!((fit.slopes[0].value - 3f64.ln()).abs() < 1e-9);
/// # Ok::<(), requite::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ChoiceLog<'a> {
    pub(super) offers: &'a [u64],
    pub(super) chosen: &'a [bool],
    pub(super) names: &'a [&'a str],
    pub(super) features: &'a [f64],
    pub(super) has_outside: bool,
}

impl<'a> ChoiceLog<'a> {
    /// The most rows in a log.
    pub const MAX_ROWS: usize = 100_000_000;
    /// The most features.
    pub const MAX_FEATURES: usize = 100;
    /// The most feature values in all rows together.
    pub const MAX_VALUES: usize = 1_000_000_000;

    /// A log in which an offer with no row chosen is a choice of the outside option.
    ///
    /// Rows with the same number in `offers` were shown together. `features` holds one row after
    /// another, each with a value for every entry of `names`, which errors use.
    pub fn new(
        offers: &'a [u64],
        chosen: &'a [bool],
        names: &'a [&'a str],
        features: &'a [f64],
    ) -> Self {
        Self { offers, chosen, names, features, has_outside: true }
    }

    /// The same log, from agents who had to pick an item. Its fit has no intercept.
    #[must_use]
    pub fn without_outside(self) -> Self {
        Self { has_outside: false, ..self }
    }

    pub(crate) fn check_size(rows: usize, features: usize) -> Result<()> {
        limits::check("rows in a log", rows, Self::MAX_ROWS)?;
        limits::check("features", features, Self::MAX_FEATURES)?;
        limits::check("feature values in a log", rows.saturating_mul(features), Self::MAX_VALUES)
    }

    pub(super) fn check(&self) -> Result<()> {
        let (rows, width) = (self.offers.len(), self.names.len());
        Self::check_size(rows, width)?;
        if self.chosen.len() != rows || self.features.len() != rows * width {
            return Err(Error::invalid(format!(
                "a log of {rows} rows and {width} features has {} choices and {} feature values",
                self.chosen.len(),
                self.features.len()
            )));
        }
        if rows == 0 {
            return Err(Error::invalid("the log has no rows"));
        }
        if width == 0 && !self.has_outside {
            return Err(Error::invalid("a log with no outside option needs at least one feature"));
        }
        let Some(at) = self.features.iter().position(|value| !value.is_finite()) else {
            return Ok(());
        };
        let (name, value) = (self.names[at % width], self.features[at]);
        Err(Error::invalid(format!("{name:?} is {value}: a feature must be finite")).at(at / width))
    }
}
