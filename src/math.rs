//! `exp`, `ln` and `hypot` in double precision, from IEEE operations alone.
//!
//! The platform's own round differently from one system to the next, and replicas must agree.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

/// eˣ for x clamped to ±700, to about one part in 10¹¹.
#[inline]
pub(crate) fn exp(x: f64) -> f64 {
    // Adding 1.5·2⁵² leaves the nearest integer in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    const FACTORIALS: [f64; 9] = [40320.0, 5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0];

    let x = x.clamp(-700.0, 700.0);
    let shifted = x * LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * LN_2;
    let series = FACTORIALS.iter().fold(1.0 / 362_880.0, |sum, term| sum * rest + 1.0 / term);
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// ln x for a normal, positive x, to about one part in 10¹⁰.
#[inline]
pub(crate) fn ln(x: f64) -> f64 {
    let doublings = (x.to_bits() as i64 - (SQRT_2 / 2.0).to_bits() as i64) >> 52;
    let near_one = f64::from_bits((x.to_bits() as i64 - (doublings << 52)) as u64);
    let t = (near_one - 1.0) / (near_one + 1.0);
    let series = [9.0, 7.0, 5.0, 3.0, 1.0].iter().fold(1.0 / 11.0, |sum, k| sum * t * t + 1.0 / k);
    doublings as f64 * LN_2 + 2.0 * t * series
}

/// √(a² + b²) for finite numbers, with no overflow on the way. The platform's needs glibc 2.35.
pub(crate) fn hypot(a: f64, b: f64) -> f64 {
    let largest = a.abs().max(b.abs());
    // Powers of two, which scale without rounding.
    let scale = match largest {
        1e150.. => f64::from_bits((1023 - 600) << 52),
        ..1e-150 => f64::from_bits((1023 + 600) << 52),
        _ => 1.0,
    };
    let (a, b) = (a * scale, b * scale);
    (a * a + b * b).sqrt() / scale
}

#[cfg(test)]
mod tests {
    #[test]
    fn all_agree_with_the_platform() {
        for step in -70_000..=70_000 {
            let x = f64::from(step) / 100.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 2e-11, "exp({x})");
            assert!((super::ln(x.exp()) - x).abs() <= 1e-10 * x.abs(), "ln(exp({x}))");
            let (a, b) = (x.exp(), -(x + x.sin()).exp());
            assert!((super::hypot(a, b) / a.hypot(b) - 1.0).abs() < 5e-16, "hypot({a}, {b})");
        }
    }
}
