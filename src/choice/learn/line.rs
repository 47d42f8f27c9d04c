//! One side's slope and intercept, by a Newton step for each list and each pick.

use super::spread::KeennessSpread;
use crate::Picks;
use crate::weight::Line;

/// The information of past lists decays over about this many.
pub(super) const MEMORY: f64 = 10_000.0;

/// The test of its errors for a change of ranker looks back this many lists.
const ERROR_MEMORY: f64 = 400.0;

/// What is usual of a list is taken from this many.
const USUAL_MEMORY: f64 = 50.0;

/// The information that it always has, which keeps the first steps short.
const PRIOR: f64 = 10.0;

/// One step moves a typical entry's logit by at most this, and the slope by at most this factor.
const MAX_STEP: f64 = 0.5;
const MAX_SLOPE_STEP: f64 = 1.25;

/// A typical entry's learned logit is at most this far from the usual. Where the line spreads them
/// more, it is too steep, and must be able to fall by a share of its slope in each step.
const TYPICAL_DISTANCE: f64 = 2.0;

/// Past this distance most weights are at the ends of their range, where picks say little of the slope.
/// It then falls without their help.
const MAX_DISTANCE: f64 = 20.0;

pub(crate) const MIN_SLOPE: f32 = 1e-6;
pub(crate) const MAX_SLOPE: f32 = 1e4;

/// The usual entry's log-odds against the outside option stay in this range, whatever is picked.
const LOG_ODDS: (f64, f64) = (-14.0, 5.0);

/// Recent errors this large, as a χ² with two degrees of freedom, mean that the ranker has changed.
const CHANGE: f64 = 20.0;

/// So does information on the slope that is this many times what lists like the recent ones give.
const STALE: f64 = 16.0;

/// After a change, what it knew counts for at most this many lists.
const AFTER_CHANGE: f64 = 50.0;

/// Until the line rests on this many lists, its errors say less about any one agent.
const SETTLED: f64 = 200.0;

/// Keenness that all agents share moves to the intercept over about this many answers of each.
const CENTRING_ANSWERS: f64 = 4.0;

/// Sums of `1`, `x` and `x²` over logits x, with some weights: a symmetric 2 × 2 matrix.
type Moments = [f64; 3];

fn moments(weight: f64, x: f64) -> Moments {
    [weight, weight * x, weight * x * x]
}

fn scaled([a, b, c]: Moments, factor: f64) -> Moments {
    [a * factor, b * factor, c * factor]
}

fn mixed(a: Moments, share_a: f64, b: Moments, share_b: f64) -> Moments {
    let mix = |at: usize| a[at] * share_a + b[at] * share_b;
    [mix(0), mix(1), mix(2)]
}

fn within_odds(level: f64, log_outside: f64) -> f64 {
    level.clamp(log_outside + LOG_ODDS.0, log_outside + LOG_ODDS.1)
}

/// What one list leads the learner to expect.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Prediction {
    expected: Moments,
    variance: Moments,
    /// The part of `expected` that was not counted when the same entries were shown before.
    new: Moments,
}

impl Prediction {
    /// Adds an entry that is picked with this `chance`, of which `counted` was counted before.
    #[inline]
    pub fn add(&mut self, x: f64, chance: f64, counted: f64) {
        self.expected = mixed(self.expected, 1.0, moments(chance, x), 1.0);
        self.variance = mixed(self.variance, 1.0, moments(chance * (1.0 - chance), x), 1.0);
        self.new = mixed(self.new, 1.0, moments(chance - counted, x), 1.0);
    }

    /// How many picks it newly expects.
    pub fn new_picks(&self) -> f64 {
        self.new[0]
    }

    /// The share of it that is new, from 0 to 1.
    pub fn novelty(&self) -> f64 {
        if self.expected[0] > 0.0 { (self.new[0] / self.expected[0]).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The Fisher information of the list. Its first number is the variance of the number of picks.
    pub fn information(&self, picks: Picks) -> Moments {
        let [p, px, pxx] = self.expected;
        let whole = p.max(1.0);
        match picks {
            Picks::One => [p - p * p / whole, px - p * px / whole, pxx - px * px / whole],
            Picks::Each => self.variance,
        }
    }
}

/// All that is learned of one side's scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Learner {
    pub slope: f64,
    pub intercept: f64,
    /// The lists that it has learned from, by their weights.
    pub lists: f64,
    /// Those that `information` stands for.
    pub remembered: f64,
    pub information: Moments,
    /// The mean and the variance of the logits lately shown, each weighted by its share of the picks
    /// expected of its list. So hopeless entries play no part.
    pub mean: f64,
    pub spread: f64,
    /// The picks lately expected of a list.
    pub picks: f64,
    /// How many lists are usually shown between one and its pick.
    pub delay: f64,
    /// The recent sum of gradients, and a bound on its variance.
    pub errors: [f64; 2],
    pub error_variance: Moments,
    pub keenness: KeennessSpread,
    /// The low bits of the number of lists shown.
    pub serial: u32,
}

impl Default for Learner {
    fn default() -> Self {
        Self::seeded(Line::IDENTITY, 0)
    }
}

impl Learner {
    /// One that trusts `line` as if it came from so many choices.
    pub fn seeded(line: Line, choices: u32) -> Self {
        Self {
            slope: line.slope.into(),
            intercept: line.intercept.into(),
            lists: 0.0,
            remembered: f64::from(choices).min(MEMORY),
            information: [0.0; 3],
            mean: 0.0,
            spread: 0.0,
            picks: 0.0,
            delay: 0.0,
            errors: [0.0; 2],
            error_variance: [0.0; 3],
            keenness: KeennessSpread::default(),
            serial: 0,
        }
    }

    #[inline]
    pub fn line(&self) -> Line {
        Line { slope: self.slope as f32, intercept: self.intercept as f32 }
    }

    /// Whether the numbers are such as it can come to have, as far as its arithmetic needs that.
    pub fn is_sound(&self) -> bool {
        let counts = [
            self.lists,
            self.remembered,
            self.spread,
            self.picks,
            self.delay,
            self.information[0],
            self.error_variance[0],
        ];
        let others = [self.intercept, self.mean]
            .into_iter()
            .chain(self.errors)
            .chain(self.information)
            .chain(self.error_variance);
        (f64::from(MIN_SLOPE)..=MAX_SLOPE.into()).contains(&self.slope)
            && counts.iter().all(|count| (-1e-6..1e30).contains(count))
            // Rounding cannot take these two below 0, and agents' habits copy them.
            && self.lists.min(self.remembered) >= 0.0
            && self.keenness.is_sound()
            && others.into_iter().all(|number| number.abs() < 1e30)
    }

    /// A logit as it counts: one far from the usual must not swamp the rest.
    #[inline]
    pub fn clipper(&self) -> impl Fn(f32) -> f64 + use<> {
        let (mean, reach) = (
            self.mean,
            if self.lists > 0.0 { 1.0 + 6.0 * self.spread.max(0.0).sqrt() } else { f64::MAX },
        );
        move |logit| f64::from(logit).clamp(mean - reach, mean + reach)
    }

    /// Counts a list, with a `weight` of at most 1, as if nothing were picked from it.
    pub fn predict(
        &mut self,
        prediction: &Prediction,
        picks: Picks,
        weight: f64,
        log_outside: f64,
    ) {
        let [count, sum, squares] = prediction.expected;
        if count == 0.0 {
            return;
        }
        let (share, information) = (weight * prediction.novelty(), prediction.information(picks));
        if share > 0.0 {
            let (rate, mean) = (share / (self.lists + share).min(USUAL_MEMORY), sum / count);
            let (within, shift) = ((squares / count - mean * mean).max(0.0), mean - self.mean);
            self.mean += rate * shift;
            self.spread = (1.0 - rate) * (self.spread + rate * shift * shift) + rate * within;
            self.picks += rate * (count - self.picks);
        }
        // A seed stands for lists like the first ones.
        let seeded = if self.lists < USUAL_MEMORY { self.remembered - self.lists } else { 0.0 };
        let counts_for = share * (1.0 + seeded.max(0.0) / USUAL_MEMORY);
        let (kept, recent) = (1.0 - share / MEMORY, 1.0 - share / ERROR_MEMORY);
        (self.lists, self.remembered) = (self.lists + share, self.remembered * kept + share);
        self.information = mixed(self.information, kept, information, counts_for);
        self.errors = [self.errors[0] * recent, self.errors[1] * recent];
        self.error_variance =
            mixed(self.error_variance, recent * recent, prediction.expected, share / 2.0);
        self.step([-weight * prediction.new[0], -weight * prediction.new[1]], log_outside);
        self.notice_change();
    }

    /// Counts a pick of an entry with this logit.
    pub fn observe(&mut self, logit: f32, weight: f64, log_outside: f64) {
        if self.lists > 0.0 {
            let x = self.clipper()(logit);
            self.error_variance = mixed(self.error_variance, 1.0, moments(weight, x), 0.5);
            self.step([weight, weight * x], log_outside);
        }
    }

    /// Takes into the intercept some of the `pull` of one agent's keenness, of `agents` on her side.
    ///
    /// What all of them have in common belongs there, where a newcomer gets it too.
    pub fn recentre(&mut self, pull: f64, agents: usize, log_outside: f64) {
        let level = self.slope * self.mean + self.intercept;
        let wanted = level + pull / (CENTRING_ANSWERS * agents.max(1) as f64);
        let shift = within_odds(wanted, log_outside) - within_odds(level, log_outside);
        self.intercept += shift;
        self.keenness.centre += shift;
    }

    /// Notes that a pick has come from the list that had this serial number.
    pub fn note_delay(&mut self, serial: u32) {
        self.delay += 0.05 * (f64::from(self.serial.wrapping_sub(serial)).min(MEMORY) - self.delay);
    }

    /// How far one agent's departures from the line can be laid to her, from 0 to 1.
    pub fn confidence(&self) -> f32 {
        (self.remembered / SETTLED).min(1.0) as f32
    }

    /// The same sums, of the logits less their mean.
    fn centred(&self, [a, b, c]: Moments) -> Moments {
        [a.max(0.0), b - self.mean * a, (c - self.mean * (2.0 * b - self.mean * a)).max(0.0)]
    }

    /// `(matrix + prior)⁻¹ · vector`, and that vector, both as seen from the mean logit.
    fn solve(&self, matrix: Moments, vector: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        let ([a, b, c], [level, slope]) = (self.centred(matrix), vector);
        // Rounding must not make the matrix indefinite.
        let b = if b * b > a * c { (a * c).sqrt().copysign(b) } else { b };
        let (a, c, slope) =
            (a + PRIOR, c + PRIOR * self.typical_spread(), slope - self.mean * level);
        let inverse = 1.0 / (a * c - b * b);
        ([(c * level - b * slope) * inverse, (a * slope - b * level) * inverse], [level, slope])
    }

    /// With all logits equal, the slope must stay as it is and not follow rounding errors.
    fn least_spread(&self) -> f64 {
        1e-8 * (1.0 + self.mean * self.mean)
    }

    fn typical_spread(&self) -> f64 {
        let distance = TYPICAL_DISTANCE / self.slope;
        self.spread.max(0.0).min(distance * distance) + self.least_spread()
    }

    fn step(&mut self, gradient: [f64; 2], log_outside: f64) {
        // Picks that are still on their way would make a quicker learner swing.
        let caution = 1.0 + 2.0 * self.delay / (self.remembered + 1.0);
        let ([level, slope], _) = self.solve(scaled(self.information, caution), gradient);
        let length = (level * level + slope * slope * self.typical_spread()).sqrt();
        if !length.is_finite() {
            return;
        }
        let share = if length > MAX_STEP { MAX_STEP / length } else { 1.0 };
        let level = self.slope * self.mean + self.intercept + share * level;
        let is_too_steep = self.slope * self.slope * self.spread > MAX_DISTANCE * MAX_DISTANCE;
        let slope = if is_too_steep { 0.0 } else { self.slope + share * slope };
        let slope = slope.clamp(self.slope / MAX_SLOPE_STEP, self.slope * MAX_SLOPE_STEP);
        self.slope = slope.clamp(MIN_SLOPE.into(), MAX_SLOPE.into());
        self.intercept = within_odds(level, log_outside) - self.slope * self.mean;
        self.errors = [self.errors[0] + gradient[0], self.errors[1] + gradient[1]];
    }

    /// Forgets most of what it knows if it has lately been wrong in one direction, or if that is of
    /// logits far from those that it now gets.
    fn notice_change(&mut self) {
        let (solved, errors) = self.solve(self.error_variance, self.errors);
        let ([level, _, slope], spread) = (self.centred(self.information), self.typical_spread());
        let recent = self.remembered * self.picks * spread;
        let is_stale = self.lists > USUAL_MEMORY && slope > STALE * recent;
        if is_stale || solved[0] * errors[0] + solved[1] * errors[1] > CHANGE {
            let kept = (AFTER_CHANGE / (self.remembered + 1.0)).min(0.25);
            self.remembered *= kept;
            let level = (level * kept).min(self.remembered * self.picks);
            self.information = mixed(moments(1.0, self.mean), level, [0.0, 0.0, spread], level);
            (self.errors, self.error_variance) = ([0.0; 2], [0.0; 3]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_surprise_takes_one_bounded_step() {
        for gradient in [[1e4, 0.0], [-1e4, 0.0], [0.0, 1e4], [0.0, -1e4], [1e4, -1e4]] {
            // The logits lie around 0, so the intercept is the typical one.
            let mut learner = Learner { spread: 1.0, ..Learner::default() };
            learner.step(gradient, 0.0);
            let (shift, factor) = (learner.intercept.abs(), learner.slope.max(1.0 / learner.slope));
            assert!(shift < 0.501 && factor < 1.251, "{gradient:?}: {learner:?}");
            assert!(shift > 0.3 || factor > 1.2, "{gradient:?} taught nothing");
        }
    }
}
