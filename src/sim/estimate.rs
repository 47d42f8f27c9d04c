//! The mean of simulated runs, with its error.

/// Expected matches, estimated from independent runs.
///
/// Collect it from the matches of each run. The same values in the same order give the same bits.
///
/// ```
/// # use requite::analysis::Estimate;
/// let estimate: Estimate = [1.0, 3.0].into_iter().collect();
/// assert_eq!((estimate.matches, estimate.std_error, estimate.runs), (2.0, 1.0, 2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over the runs.
    pub matches: f64,
    /// The standard error of that mean. It is NaN with fewer than two runs.
    pub std_error: f64,
    /// The number of runs.
    pub runs: u64,
}

impl FromIterator<f64> for Estimate {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        // Welford's method: a sum of squares would cancel when the runs barely differ.
        let (mut runs, mut mean, mut squares) = (0, 0.0, 0.0);
        for value in values {
            runs += 1;
            let step = value - mean;
            mean += step / runs as f64;
            squares += step * (value - mean);
        }
        let count = runs as f64;
        Self { matches: mean, std_error: (squares / (count * (count - 1.0))).sqrt(), runs }
    }
}
