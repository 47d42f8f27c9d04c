//! A log of offers and choices, and the checks on it.

use crate::{Error, Picks, Result, limits};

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
    pub(super) picks: Picks,
    pub(super) weights: Option<&'a [f64]>,
    pub(super) places: Option<&'a [u32]>,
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
        let (picks, weights, places) = (Picks::One, None, None);
        Self { offers, chosen, names, features, has_outside: true, picks, weights, places }
    }

    /// The same log, from agents who had to pick an item. Its fit has no intercept.
    #[must_use]
    pub fn without_outside(self) -> Self {
        Self { has_outside: false, ..self }
    }

    /// The same log, from agents who pick in this way.
    ///
    /// Under [`Picks::Each`] an offer may have any number of rows chosen, and the fit is a logistic
    /// regression.
    #[must_use]
    pub fn picks(self, picks: Picks) -> Self {
        Self { picks, ..self }
    }

    /// The same log with each row's place in its list, from 0, so that the fit finds the
    /// [attention](super::Fit::attention) too. Its agents must pick each.
    ///
    /// ```
    /// use requite::choice::ChoiceLog;
    /// use requite::{Budget, Picks};
    ///
    /// // The first place is picked in two lists of four, and the second in one.
    /// let offers = [1, 1, 2, 2, 3, 3, 4, 4];
    /// let chosen = [true, true, true, false, false, false, false, false];
    /// let log = ChoiceLog::new(&offers, &chosen, &[], &[]).picks(Picks::Each);
    /// let fit = log.places(&[0, 1, 0, 1, 0, 1, 0, 1]).fit(&mut Budget::unlimited())?;
    /// assert!((fit.attention[1].value - 0.5).abs() < 1e-6);
    /// # Ok::<(), requite::Error>(())
    /// ```
    #[must_use]
    pub fn places(self, places: &'a [u32]) -> Self {
        Self { places: Some(places), ..self }
    }

    /// The same log as a sample, with a weight for each row: 10 for one that was kept one time in
    /// ten. Where agents pick one, all rows of an offer have the same weight.
    #[must_use]
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    pub(super) fn weight(&self, row: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[row])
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
        if self.picks == Picks::Each && !self.has_outside {
            return Err(Error::invalid("agents who pick each always have an outside option"));
        }
        if self.picks != Picks::Each && self.places.is_some() {
            return Err(Error::invalid("places are for the attention of agents who pick each"));
        }
        let lengths =
            [("weights", self.weights.map(<[_]>::len)), ("places", self.places.map(<[_]>::len))];
        for (what, length) in lengths {
            if let Some(length) = length.filter(|&length| length != rows) {
                return Err(Error::invalid(format!("a log of {rows} rows has {length} {what}")));
            }
        }
        self.weights.map_or(Ok(()), check_weights)?;
        let Some(at) = self.features.iter().position(|value| !value.is_finite()) else {
            return Ok(());
        };
        let (name, value) = (self.names[at % width], self.features[at]);
        Err(Error::invalid(format!("{name:?} is {value}: a feature must be finite")).at(at / width))
    }
}

fn check_weights(weights: &[f64]) -> Result<()> {
    if let Some(at) = weights.iter().position(|weight| !(0.0..f64::INFINITY).contains(weight)) {
        let message = format!("the weight is {}: it must be finite and at least 0", weights[at]);
        return Err(Error::invalid(message).at(at));
    }
    match weights.iter().any(|&weight| weight > 0.0) {
        true => Ok(()),
        false => Err(Error::invalid("every row has a weight of 0")),
    }
}
