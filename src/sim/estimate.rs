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
        let mut mean = Mean::default();
        values.into_iter().for_each(|value| mean.add(value));
        mean.estimate()
    }
}

/// A running mean, by Welford's method: a sum of squares would cancel when the runs barely differ.
#[derive(Default)]
pub(crate) struct Mean {
    runs: u64,
    mean: f64,
    squares: f64,
}

impl Mean {
    pub fn add(&mut self, value: f64) {
        self.runs += 1;
        let step = value - self.mean;
        self.mean += step / self.runs as f64;
        self.squares += step * (value - self.mean);
    }

    pub fn estimate(&self) -> Estimate {
        let count = self.runs as f64;
        let std_error = (self.squares / (count * (count - 1.0))).sqrt();
        Estimate { matches: self.mean, std_error, runs: self.runs }
    }
}
