//! Whole lists of a caller's numbers as weights: exactly, or as bounds that cost a fifth as much.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u32x16};

use super::kernels::{LANES, rest_of};
use crate::weight::{Conversion, LEARNED_RANGE, Line, MAX_LOGIT, MAX_WEIGHT, MIN_WEIGHT, Scale};

/// Turns `numbers` into weights, and tells whether all of them were on the scale.
#[inline(always)]
pub(crate) fn convert(conversion: Conversion, numbers: &mut [f32]) -> bool {
    #[inline(always)]
    fn pass(conversion: Conversion, numbers: &mut [f32]) -> bool {
        let mut admitted = true;
        for number in numbers {
            admitted &= conversion.scale.admits(*number);
            *number = conversion.weight(*number);
        }
        admitted
    }

    #[inline(always)]
    fn on(scale: Scale, conversion: Conversion, numbers: &mut [f32]) -> bool {
        let conversion = Conversion { rescale: None, ..conversion };
        match conversion.learned {
            Some(line) => pass(Conversion { scale, learned: Some(line), ..conversion }, numbers),
            None => pass(Conversion { scale, learned: None, ..conversion }, numbers),
        }
    }

    #[cold]
    fn rescaled(conversion: Conversion, numbers: &mut [f32]) -> bool {
        pass(conversion, numbers)
    }

    if conversion.rescale.is_some() {
        return rescaled(conversion, numbers);
    }
    // A constant kind of conversion in each arm leaves loops that the compiler can vectorise.
    match conversion.scale {
        Scale::Weights => on(Scale::Weights, conversion, numbers),
        Scale::Logits => on(Scale::Logits, conversion, numbers),
        Scale::Probabilities => on(Scale::Probabilities, conversion, numbers),
        Scale::Scores => on(Scale::Scores, conversion, numbers),
    }
}

/// Turns `numbers` into the logits that an engine learns from.
#[inline(always)]
pub(crate) fn to_logits(conversion: Conversion, numbers: &mut [f32; LANES]) {
    #[inline(always)]
    fn on(scale: Scale, conversion: Conversion, numbers: &mut [f32; LANES]) {
        for number in numbers {
            *number = Conversion { scale, ..conversion }.logit(*number);
        }
    }

    match conversion.scale {
        Scale::Weights => on(Scale::Weights, conversion, numbers),
        Scale::Logits => on(Scale::Logits, conversion, numbers),
        Scale::Probabilities => on(Scale::Probabilities, conversion, numbers),
        Scale::Scores => on(Scale::Scores, conversion, numbers),
    }
}

/// Added to y, it leaves `y + 127` in the low bits, with 14 of them after the point.
const EXPONENT_BIAS: f64 = 512.0 + 127.0;

/// From 0 to 1, `1 + f − BEND·f·(1 − f)` is above 2^f, by less than 0.7%.
const BEND: f32 = 0.3068;

/// From 1 to 2, `m − 1 + LOG_BEND·(m − 1)·(2 − m)` is within [`LOG_ERROR`] of log₂ m.
const LOG_BEND: f64 = 0.3466;
const LOG_ERROR: f64 = 0.0077;

/// The most that a bound's base-2 logarithm is raised by to cover errors.
const MOST_MARGIN: f64 = 0.06;

/// Bounds weights from above by `2^(slope·x + intercept)`, where x is the caller's number, or the
/// logarithm of her weight. Both functions are a float's exponent, bent by a parabola.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightBounds {
    scale: Scale,
    slope: f32,
    /// With [`EXPONENT_BIAS`], as are the ends of the range.
    intercept: f32,
    range: (f32, f32),
    /// If set, it bounds `weight / (outside + weight)` instead.
    outside: Option<f32>,
}

impl WeightBounds {
    /// `None` where the exact weights cost as little, or the bounds would be loose.
    #[inline]
    pub fn of(
        Conversion { scale, calibration, learned, rescale }: Conversion,
        outside: Option<f32>,
    ) -> Option<Self> {
        use std::f64::consts::LOG2_E;
        let takes_log = matches!(scale, Scale::Weights | Scale::Probabilities);
        if rescale.is_some() || takes_log && learned.is_none() {
            return None;
        }
        let wide = |line: Line| (f64::from(line.slope), f64::from(line.intercept));
        let inner = wide(if scale == Scale::Scores { calibration } else { Line::IDENTITY });
        let outer = wide(learned.unwrap_or(Line::IDENTITY));
        // The exact path rounds numbers as large as its intercepts, and this one is coarser still.
        let rounding = 1e-3 + 1e-6 * ((outer.0 * inner.1).abs() + outer.1.abs());
        let (slope, shift, margin) = match takes_log {
            true => (outer.0, -(127.0 + 2.0 * LOG_BEND), rounding + outer.0 * LOG_ERROR),
            false => (outer.0 * inner.0 * LOG2_E, 0.0, rounding),
        };
        let intercept = (outer.0 * inner.1 + outer.1) * LOG2_E + slope * shift + margin;
        let end = f64::from(LEARNED_RANGE) * LOG2_E;
        let (low, high) =
            if learned.is_some() { (margin - end, margin + end) } else { (-61.0, 60.0) };
        let clamps_late = outer.0 * f64::from(MAX_LOGIT) > 100.0 + outer.1.abs();
        let biased = |exponent: f64| (exponent + EXPONENT_BIAS) as f32;
        (margin <= MOST_MARGIN && clamps_late && (slope as f32).is_normal()).then(|| Self {
            scale,
            slope: slope as f32,
            intercept: biased(intercept),
            range: (biased(low), biased(high)),
            outside,
        })
    }

    /// Fills `bounds`, which must be whole vectors. On `false` some number is bad or unusual, and
    /// they are of no use.
    #[inline(always)]
    pub fn fill<S: Simd>(self, simd: S, numbers: &[f32], bounds: &mut [f32]) -> bool {
        // As unsigned integers, negative numbers and NaN are above every weight.
        let mut highest = u32x16::splat(simd, 0);
        match self.scale {
            Scale::Weights => {
                for_blocks(
                    simd,
                    numbers,
                    bounds,
                    #[inline(always)]
                    |weights| {
                        highest = highest.max(weights.to_bits());
                        self.of_weights(weights)
                    },
                );
                highest.reduce_max() <= MAX_WEIGHT.to_bits()
            }
            Scale::Probabilities => {
                for_blocks(
                    simd,
                    numbers,
                    bounds,
                    #[inline(always)]
                    |chances| {
                        highest = highest.max(chances.to_bits());
                        self.of_weights(
                            (chances / (f32x16::splat(simd, 1.0) - chances)).min(MAX_WEIGHT),
                        )
                    },
                );
                highest.reduce_max() <= 1f32.to_bits()
            }
            Scale::Logits => {
                let mut is_valid = highest.simd_eq(0);
                for_blocks(
                    simd,
                    numbers,
                    bounds,
                    #[inline(always)]
                    |logits| {
                        is_valid &= logits.simd_lt(f32::INFINITY);
                        let bounds = self.power(logits * self.slope + self.intercept);
                        logits.simd_gt(f32::NEG_INFINITY).select(bounds, f32x16::splat(simd, 0.0))
                    },
                );
                is_valid.all_true()
            }
            Scale::Scores => {
                for_blocks(
                    simd,
                    numbers,
                    bounds,
                    #[inline(always)]
                    |scores| {
                        highest = highest.max(scores.to_bits() << 1);
                        self.power(scores * self.slope + self.intercept)
                    },
                );
                highest.reduce_max() <= f32::MAX.to_bits() << 1
            }
        }
    }

    #[inline(always)]
    fn of_weights<S: Simd>(self, weights: f32x16<S>) -> f32x16<S> {
        let (simd, bits) = (weights.simd, weights.to_bits());
        let mantissas: f32x16<S> = (bits & 0x007f_ffff | 1f32.to_bits()).bitcast();
        let bend =
            (f32x16::splat(simd, 3.0) - mantissas) * (mantissas * (self.slope * LOG_BEND as f32));
        let straight =
            bits.bitcast::<i32x16<S>>().to_float::<f32x16<S>>() * (self.slope / 8_388_608.0);
        let bounds = self.power(straight + self.intercept + bend);
        weights.simd_ge(MIN_WEIGHT).select(bounds, f32x16::splat(simd, 0.0))
    }

    /// At least 2^y, from y with [`EXPONENT_BIAS`].
    #[inline(always)]
    fn power<S: Simd>(self, biased: f32x16<S>) -> f32x16<S> {
        let biased = biased.max(self.range.0).min(self.range.1);
        let fraction = biased - (biased.to_bits() & !0x3fff).bitcast::<f32x16<S>>();
        let bounds: f32x16<S> =
            ((biased + fraction * (fraction * BEND - BEND)).to_bits() << 9).bitcast();
        match self.outside {
            Some(outside) => (bounds / (bounds + outside)).max(MIN_WEIGHT),
            None => bounds,
        }
    }
}

#[inline(always)]
fn for_blocks<S: Simd>(
    simd: S,
    numbers: &[f32],
    results: &mut [f32],
    mut step: impl FnMut(f32x16<S>) -> f32x16<S>,
) {
    let (rest, (results, _)) = (rest_of(numbers), results.as_chunks_mut::<LANES>());
    for (result, block) in results.iter_mut().zip(numbers.as_chunks().0) {
        step(f32x16::load_array_ref(simd, block)).store_array(result);
    }
    if let Some(result) = results.get_mut(numbers.len() / LANES) {
        step(f32x16::load_array_ref(simd, &rest)).store_array(result);
    }
}

#[cfg(test)]
mod tests {
    use super::super::pool::WEIGHT_ERROR;
    use super::*;
    use crate::CpuPath;
    use crate::choice::on_path;
    use crate::random::Random;

    #[test]
    fn a_bound_is_just_above_the_weight() {
        let mut random = Random::new(1, 0);
        let mut draw = |most: f32| most * (2.0 * random.uniform() as f32 - 1.0);
        let mut checked = 0;
        for case in 0..4_000 {
            let scale =
                [Scale::Weights, Scale::Logits, Scale::Probabilities, Scale::Scores][case % 4];
            let calibration =
                Line { slope: draw(1.0) * draw(8.0).exp(), intercept: draw(draw_size(case)) };
            let line = Line { slope: draw(2.5).exp(), intercept: draw(30.0) };
            let conversion = Conversion {
                scale,
                calibration,
                learned: (case % 3 > 0).then_some(line),
                rescale: None,
            };
            let Some(bounds) = WeightBounds::of(conversion, None) else { continue };
            let mut numbers = [(); 100].map(|()| match (scale, draw(1.0) * draw(41.0)) {
                (Scale::Weights, logit) => logit.exp(),
                (Scale::Probabilities, logit) => 1.0 / (1.0 + logit.exp()),
                (Scale::Logits, logit) => 2.0 * logit,
                (Scale::Scores, logit) => (2.0 * logit - calibration.intercept) / calibration.slope,
            });
            numbers[0] = if scale == Scale::Logits { f32::NEG_INFINITY } else { 0.0 };
            let mut found = [0.0; 112];
            assert!(
                on_path!(CpuPath::best_level(), simd => bounds.fill(simd, &numbers, &mut found))
            );
            for (number, bound) in numbers.into_iter().zip(found) {
                let weight = conversion.weight(number);
                let most = (weight * WEIGHT_ERROR).max(MIN_WEIGHT * WEIGHT_ERROR);
                assert!(
                    (weight..most).contains(&bound),
                    "{bound} for {weight}: {number} by {conversion:?}"
                );
                checked += 1;
            }
        }
        assert!(checked > 200_000, "{checked}");
    }

    /// Some intercepts are so large that rounding matters.
    fn draw_size(case: usize) -> f32 {
        [1.0, 30.0, 1e3, 1e4, 1e6][case % 5]
    }
}
