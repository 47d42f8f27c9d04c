//! Maximum-likelihood multinomial logit from a log of offers and choices.

mod cholesky;
mod contrasts;
mod diagnosis;
mod newton;
mod rates;

use contrasts::Contrasts;
pub use rates::ChoiceRate;

use crate::{Budget, Error, Result, limits};

/// Rows further than this many typical differences from their offer's choice are outliers.
const OUTLIER: f64 = 100.0;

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
    offers: &'a [u64],
    chosen: &'a [bool],
    names: &'a [&'a str],
    features: &'a [f64],
    has_outside: bool,
}

/// One fitted number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The maximum-likelihood estimate.
    pub value: f64,
    /// Its standard error, if offers are independent.
    pub std_error: f64,
}

/// The multinomial logit that makes a log most likely.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// One for each feature, in the log's order.
    pub slopes: Vec<Coefficient>,
    /// The log-weight of an item whose features are 0. A log with no outside option has none.
    pub intercept: Option<Coefficient>,
    /// The natural logarithm of the chance of all the log's choices.
    pub log_likelihood: f64,
    /// Whether the maximum was reached. If not, the figures are those of the last step.
    pub converged: bool,
    /// An estimate of how much more steps could raise the log-likelihood.
    pub gap: f64,
    /// The Newton steps taken.
    pub iterations: u32,
    /// The number of offers in the log.
    pub offers: usize,
    /// The rows in at most [`Fit::MAX_RATES`] groups of similar size, by rising predicted chance.
    pub rates: Vec<ChoiceRate>,
}

impl Fit {
    /// The most entries in [`Fit::rates`].
    pub const MAX_RATES: usize = 10;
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

    /// Fits the log by Newton's method, in memory proportional to its feature values.
    ///
    /// # Errors
    /// - `InvalidArgument`, with the row as the position: a feature that is not finite, a second
    ///   choice in one offer, or an offer with no choice in a log with no outside option.
    /// - `Unsupported` if there is no single finite maximum: some features are collinear, or they
    ///   separate what was chosen from what was not. The message names them.
    /// - `TooLarge` past a limit above, and `Cancelled` if the budget is spent.
    pub fn fit(&self, budget: &mut Budget) -> Result<Fit> {
        self.check()?;
        let contrasts = Contrasts::of(self)?;

        // An outlier's curvature would hold every step near 0, so the search starts without it.
        // Shrinking a row changes neither collinearity nor separation.
        let shrunk = contrasts.shrunk_to(OUTLIER);
        let tame = shrunk.as_ref().unwrap_or(&contrasts);
        diagnosis::check_each_column(self, tame)?;
        let zero = vec![0.0; contrasts.width()];
        let mut summit = newton::climb(self, tame, &[&zero], budget)?;
        if shrunk.is_some() {
            let earlier = summit.iterations;
            summit = newton::climb(self, &contrasts, &[&zero, &summit.point], budget)?;
            if !summit.converged {
                // From afar, an outlier that forbids a slope above 0 is a wall that no step sees.
                let from_zero = newton::climb(self, &contrasts, &[&zero], budget)?;
                if from_zero.log_likelihood >= summit.log_likelihood {
                    summit = from_zero;
                }
            }
            summit.iterations += earlier;
        }
        drop(shrunk);

        let coefficient = |(mix, unit): (Vec<f64>, f64)| Coefficient {
            value: dot(&mix, &summit.point) / unit,
            std_error: summit.curvature.inverse_norm(&mix) / unit,
        };
        Ok(Fit {
            slopes: contrasts.slope_mixes().map(coefficient).collect(),
            intercept: contrasts.intercept_mix().map(coefficient),
            log_likelihood: summit.log_likelihood,
            converged: summit.converged,
            gap: summit.gap,
            iterations: summit.iterations,
            offers: contrasts.offers().len(),
            rates: rates::by_predicted_chance(&contrasts, &summit.point),
        })
    }

    pub(crate) fn check_size(rows: usize, features: usize) -> Result<()> {
        limits::check("rows in a log", rows, Self::MAX_ROWS)?;
        limits::check("features", features, Self::MAX_FEATURES)?;
        limits::check("feature values in a log", rows.saturating_mul(features), Self::MAX_VALUES)
    }

    fn check(&self) -> Result<()> {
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

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn largest_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}
