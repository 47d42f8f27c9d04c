//! How much the agents of one side differ in keenness.
//!
//! Where they are all alike, a run of refusals is chance, and steering by it loses matches. Where they
//! differ, it should be believed soon. So the prior on each one's keenness is learned from all.

/// It looks back about this many answers.
const MEMORY: f64 = 2000.0;

/// The variance of the logarithm that it starts with, and the weight of that start.
const START: (f64, f64) = (0.5, 10.0);

const VARIANCE: (f64, f64) = (0.04, 1.5);

/// The prior is Student's t, so that one who is far from the rest is believed even where the rest are
/// all alike.
const DEGREES_OF_FREEDOM: f32 = 3.0;

/// The method of moments: an agent's surplus has the variance `evidence + variance·evidence²`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct KeennessSpread {
    /// Weighted sums over recent answers: of `surplus² − evidence`, and of `evidence²`.
    pub moments: [f64; 2],
    /// How much of the logarithm of everyone's keenness has moved to the side's intercept so far.
    pub centre: f64,
}

impl KeennessSpread {
    /// The precision that the prior has for one with this logarithm of her keenness.
    pub fn precision_at(self, log_keenness: f32) -> f32 {
        let scale = DEGREES_OF_FREEDOM * self.variance();
        (DEGREES_OF_FREEDOM + 1.0) / (scale + log_keenness * log_keenness)
    }

    /// How far she draws the centre. One who is far from the rest hardly does.
    pub fn pull_of(self, log_keenness: f32) -> f32 {
        log_keenness * self.precision_at(log_keenness) / self.precision_at(0.0)
    }

    fn variance(self) -> f32 {
        let [excess, squares] = self.moments;
        ((excess + START.0 * START.1) / (squares + START.1)).clamp(VARIANCE.0, VARIANCE.1) as f32
    }

    /// Counts an agent who is about to answer, with a `weight` of at most 1.
    pub fn count(&mut self, surplus: f32, evidence: f32, weight: f64) {
        let (surplus, evidence) = (f64::from(surplus), f64::from(evidence));
        let (kept, share) = (1.0 - weight / MEMORY, weight / ((1.0 + evidence) * (1.0 + evidence)));
        let [excess, squares] = self.moments;
        self.moments = [
            excess * kept + share * (surplus * surplus - evidence),
            squares * kept + share * evidence * evidence,
        ];
    }

    /// Whether the numbers are such as it can come to have.
    pub fn is_sound(self) -> bool {
        self.centre.abs() < 1e30
            && self.moments[0].abs() < 1e70
            && (0.0..1e30).contains(&self.moments[1])
    }
}
