//! The fit, from the log to its coefficients.

use super::attention::AttentionModel;
use super::contrasts::Contrasts;
use super::newton::{Maximum, NewtonResult};
use super::vector::dot;
use super::{ChoiceLog, ChoiceRate, diagnosis, newton, rates};
use crate::{Budget, Picks, Result};

/// Rows further than this many typical differences from their offer's choice are outliers.
const OUTLIER: f64 = 100.0;

/// One fitted number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The maximum-likelihood estimate.
    pub value: f64,
    /// Its standard error, if offers are independent. Under weights it is the sandwich estimate, which
    /// takes the log to be a sample.
    pub std_error: f64,
}

/// The logit that makes a log most likely.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// One for each feature, in the log's order.
    pub slopes: Vec<Coefficient>,
    /// The log-weight of an item whose features are 0. A log with no outside option has none.
    pub intercept: Option<Coefficient>,
    /// The chance that each place is looked at, as
    /// [`Engine::set_attention`](crate::Engine::set_attention) takes it: it starts at 1 and never
    /// rises. It is empty unless the log has [places](ChoiceLog::places).
    ///
    /// A place with no row has the value of the one before. Places past
    /// [`limits::ATTENTION`](crate::limits::ATTENTION) share the last.
    pub attention: Vec<Coefficient>,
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
    /// - `InvalidArgument`, with the row as the position: a feature that is not finite, a bad
    ///   weight, a second choice in one offer of an agent who picks one, or an offer with no choice
    ///   in a log with no outside option.
    /// - `Unsupported` if there is no single finite maximum: some features are collinear, or they
    ///   separate what was chosen from what was not. The message names them.
    /// - `TooLarge` past a limit above, and `Cancelled` if the budget is spent.
    pub fn fit(&self, budget: &mut Budget) -> Result<Fit> {
        self.check()?;
        let contrasts = Contrasts::of(self)?;
        let NewtonResult { maximum: flat, curvature } = self.maximise(&contrasts, budget)?;
        let Some(places) = self.places else {
            let squares = self.weights.map(|_| newton::gradient_squares(&contrasts, &flat.point));
            let std_error = |mix: &[f64]| match &squares {
                Some(squares) => squares.quadratic(&curvature.solve(mix)).sqrt(),
                None => curvature.inverse_norm(mix),
            };
            return Ok(Fit {
                rates: rates::by_predicted_chance(rates::items(&contrasts, &flat.point)),
                ..self.summary(&contrasts, &flat, std_error)
            });
        };

        let counted = (0..places.len()).filter(|&row| self.weight(row) > 0.0);
        let model = AttentionModel::new(&contrasts, counted.map(|row| places[row]).collect());
        let mut maximum = model.maximise(&flat.point, budget)?;
        maximum.iterations += flat.iterations;
        let spread = model.spread(&maximum.point, self.weights.is_some());
        let attention = model.attention(&maximum.point, &spread).into_iter();
        Ok(Fit {
            attention: attention
                .map(|[value, std_error]| Coefficient { value, std_error })
                .collect(),
            rates: rates::by_predicted_chance(model.items(&maximum.point)),
            ..self.summary(&contrasts, &maximum, |mix| spread.std_error(mix))
        })
    }

    /// The maximum with every place looked at.
    fn maximise(&self, contrasts: &Contrasts, budget: &mut Budget) -> Result<NewtonResult> {
        // An outlier's curvature would hold every step near 0, so the search starts without it.
        // Shrinking a row changes neither collinearity nor separation.
        let shrunk = contrasts.shrunk_to(OUTLIER);
        let tame = shrunk.as_ref().unwrap_or(contrasts);
        diagnosis::check_each_column(self, tame)?;
        let zero = vec![0.0; contrasts.width()];
        let mut result = newton::maximise(self, tame, &[&zero], budget)?;
        if shrunk.is_some() {
            let earlier = result.maximum.iterations;
            result = newton::maximise(self, contrasts, &[&zero, &result.maximum.point], budget)?;
            if !result.maximum.converged {
                // From afar, an outlier that forbids a slope above 0 is a wall that no step sees.
                let from_zero = newton::maximise(self, contrasts, &[&zero], budget)?;
                if from_zero.maximum.log_likelihood >= result.maximum.log_likelihood {
                    result = from_zero;
                }
            }
            result.maximum.iterations += earlier;
        }
        Ok(result)
    }

    /// All but the attention and the rates.
    fn summary(
        &self,
        contrasts: &Contrasts,
        maximum: &Maximum,
        std_error: impl Fn(&[f64]) -> f64,
    ) -> Fit {
        let coefficient = |(mix, unit): (Vec<f64>, f64)| Coefficient {
            value: dot(&mix, &maximum.point) / unit,
            std_error: std_error(&mix) / unit,
        };
        Fit {
            slopes: contrasts.slope_mixes().map(coefficient).collect(),
            intercept: contrasts.intercept_mix().map(coefficient),
            attention: Vec::new(),
            log_likelihood: maximum.log_likelihood * contrasts.mean_weight,
            converged: maximum.converged,
            gap: maximum.gap * contrasts.mean_weight,
            iterations: maximum.iterations,
            offers: self.offer_count(contrasts),
            rates: Vec::new(),
        }
    }

    fn offer_count(&self, contrasts: &Contrasts) -> usize {
        if self.picks == Picks::One && self.weights.is_none() {
            return contrasts.offers().len();
        }
        let mut offers = self.offers.to_vec();
        offers.sort_unstable();
        offers.chunk_by(u64::eq).count()
    }
}
