//! The fit, from the log to its coefficients.

use super::contrasts::Contrasts;
use super::vector::dot;
use super::{ChoiceLog, ChoiceRate, diagnosis, newton, rates};
use crate::{Budget, Result};

/// Rows further than this many typical differences from their offer's choice are outliers.
const OUTLIER: f64 = 100.0;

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
    pub const MAX_RATES: usize = rates::MAX_RATES;
}

impl ChoiceLog<'_> {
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
        let mut result = newton::maximise(self, tame, &[&zero], budget)?;
        if shrunk.is_some() {
            let earlier = result.iterations;
            result = newton::maximise(self, &contrasts, &[&zero, &result.point], budget)?;
            if !result.converged {
                // From afar, an outlier that forbids a slope above 0 is a wall that no step sees.
                let from_zero = newton::maximise(self, &contrasts, &[&zero], budget)?;
                if from_zero.log_likelihood >= result.log_likelihood {
                    result = from_zero;
                }
            }
            result.iterations += earlier;
        }
        drop(shrunk);

        let coefficient = |(mix, unit): (Vec<f64>, f64)| Coefficient {
            value: dot(&mix, &result.point) / unit,
            std_error: result.curvature.inverse_norm(&mix) / unit,
        };
        Ok(Fit {
            slopes: contrasts.slope_mixes().map(coefficient).collect(),
            intercept: contrasts.intercept_mix().map(coefficient),
            log_likelihood: result.log_likelihood,
            converged: result.converged,
            gap: result.gap,
            iterations: result.iterations,
            offers: contrasts.offers().len(),
            rates: rates::by_predicted_chance(&contrasts, &result.point),
        })
    }
}
