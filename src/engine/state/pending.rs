//! The arithmetic of open offers: what each adds to an agent's sums, and what the sums mean.
//!
//! It has no branches and uses IEEE operations alone, so it vectorises and every CPU agrees.

use crate::weight;

/// Each term is below 2¹² and counted in 2⁻²⁴, so 2²⁶ open offers cannot overflow a sum.
pub(super) const UNITS: f32 = (1 << 24) as f32;

/// What one entry adds: `−ln(1 − p)`, and the mean and variance of the share that it brings.
///
/// They are summed as [`whole`] numbers, so taking an offer back leaves no trace, in whatever order
/// offers end.
#[inline(always)]
pub(super) fn terms(probability: f32, share: f32) -> [f32; 3] {
    let probability = if share > 0.0 { probability } else { 0.0 };
    let mean = probability * share;
    let hazard = minus_ln(larger(1.0 - probability, 1.0 / UNITS));
    [hazard * UNITS, mean * UNITS, mean * (share - mean) * UNITS]
}

/// The nearest whole number to a term. Unlike a cast, it needs no check for overflow.
#[inline(always)]
pub(super) fn whole(term: f32) -> i64 {
    // Adding 1.5·2⁵² leaves that number in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    (f64::from(term) + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// Either no open offer brings a request, or X is taken to be log-normal with the mean and variance
/// that it has when one does. For a single open offer that is exact. `base` is X's certain part.
#[inline(always)]
pub(super) fn gain_and_offset(sums: [f32; 3], outside: f32, base: f32) -> (f32, f32) {
    let [hazard, mean, variance] = [sums[0] / UNITS, sums[1] / UNITS, sums[2] / UNITS];
    let none = weight::exp(-hazard);
    let some = 1.0 - none;
    let per_some = 1.0 / larger(some, 1.0 / UNITS);
    let (mean, square) = (mean * per_some, (variance + mean * mean) * per_some);
    let variance = larger(square - mean * mean, 0.0);

    // From here X is in units of `base`.
    let unit = if base > 0.0 { weight::in_range(outside / base) } else { 1.0 };
    let inverse = 1.0 / (1.0 + unit * mean);
    let spread = 1.0 + variance * (unit * inverse) * (unit * inverse);
    let first = smaller(spread * inverse, 1.0);
    let second = smaller(first * first * spread, first);
    let (first, second) = (none + some * first, none + some * second);
    (unit * first, base * (first / second))
}

/// `−ln x` for x up to 1, from IEEE operations alone for the same reason as [`weight::exp`].
#[inline(always)]
fn minus_ln(x: f32) -> f32 {
    let halvings = (std::f32::consts::SQRT_2.to_bits() - x.to_bits()) >> 23;
    let near_one = f32::from_bits(x.to_bits() + (halvings << 23));
    let t = (1.0 - near_one) / (1.0 + near_one);
    halvings as f32 * std::f32::consts::LN_2 + t * (2.0 + t * t * (2.0 / 3.0 + t * t * 0.4))
}

/// `max` and `min` without their care for NaN, which costs instructions and cannot arise here.
#[inline(always)]
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
