//! The few numbers per agent that rewards come from.
//!
//! With X = outside + load + the load that open offers may bring, one more request of weight w adds
//! about `gain·w / (offset + w)`, where `gain = outside·E[1/X]` and `offset = E[1/X] / E[1/X²]`.
//! With no open offer X is certain and the formula is exact.

use crate::choice::mnl::HIDDEN;
use crate::weight::{self, MIN_WEIGHT};

/// An agent's reward, as a function of a request's weight.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Curve {
    /// Negative once she can take no more requests.
    pub gain: f32,
    pub offset: f32,
    /// The weight that a request displaces: the smallest kept if her backlog is at her limit.
    pub displaced: f32,
}

impl Curve {
    #[inline(always)]
    fn is_open(self) -> bool {
        self.gain >= 0.0
    }

    /// What a request of this weight adds, or [`HIDDEN`]. Never above `w / (outside + w)`.
    #[inline(always)]
    pub fn reward(self, weight_back: f32) -> f32 {
        let surplus = self.surplus(weight_back);
        let reward = self.gain * surplus / larger(self.offset + surplus, MIN_WEIGHT);
        if self.is_open() { weight::in_range(reward) } else { HIDDEN }
    }

    #[inline(always)]
    fn surplus(self, weight_back: f32) -> f32 {
        larger(weight_back - self.displaced, 0.0)
    }
}

/// All that scoring a candidate and showing her touch, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(in crate::engine) struct Standing {
    pub id: u64,
    pub curve: Curve,
    pub outside: f32,
    /// The certain part of X: outside + load + forecast.
    base: f32,
    /// How many open offers show her. While any does, she keeps her slot.
    pub shown_in: u32,
    pending: Pending,
    pub active_at: u64,
}

impl Standing {
    pub fn new(outside: f32) -> Self {
        Self {
            id: 0,
            curve: Curve { gain: 1.0, offset: outside, displaced: 0.0 },
            outside,
            base: outside,
            shown_in: 0,
            pending: Pending::NONE,
            active_at: 0,
        }
    }

    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.curve.is_open()
    }

    /// The load that a request of this weight would bring, in units of her outside weight.
    #[inline(always)]
    pub fn share(&self, weight_back: f32) -> f32 {
        let share = self.curve.surplus(weight_back) / larger(self.outside, MIN_WEIGHT);
        smaller(weight::in_range(share), MAX_SHARE)
    }

    pub fn close(&mut self) {
        self.curve.gain = -1.0;
    }

    /// Opens her to requests, with this certain load.
    pub fn open(&mut self, load: f64, displaced: f32) {
        self.base = (f64::from(self.outside) + load) as f32;
        self.curve.displaced = displaced;
        self.curve.gain = 0.0;
        self.refresh();
    }

    #[inline(always)]
    pub fn add_pending(&mut self, more: Pending) {
        for (sum, term) in self.pending.0.iter_mut().zip(more.0) {
            *sum += term;
        }
        self.refresh();
    }

    #[inline(always)]
    pub fn take_pending(&mut self, less: Pending) {
        for (sum, term) in self.pending.0.iter_mut().zip(less.0) {
            // Only a copy that deciding has made can hold less: another thread closed the offer.
            *sum = sum.saturating_sub(term);
        }
        self.refresh();
    }

    /// Either no open offer brings a request, or X is taken to be log-normal with the mean and
    /// variance that it has when one does. For a single open offer that is exact.
    #[inline(always)]
    fn refresh(&mut self) {
        let [hazard, mean, variance] = self.pending.0.map(|sum| sum as i64 as f32 / UNITS);
        let none = weight::exp(-hazard);
        let some = 1.0 - none;
        let per_some = 1.0 / larger(some, 1.0 / UNITS);
        let (mean, square) = (mean * per_some, (variance + mean * mean) * per_some);
        let variance = larger(square - mean * mean, 0.0);

        // From here X is in units of `base`.
        let unit = if self.base > 0.0 { weight::in_range(self.outside / self.base) } else { 1.0 };
        let inverse = 1.0 / (1.0 + unit * mean);
        let spread = 1.0 + variance * (unit * inverse) * (unit * inverse);
        let first = smaller(spread * inverse, 1.0);
        let second = smaller(first * first * spread, first);
        let (first, second) = (none + some * first, none + some * second);
        self.curve.offset = self.base * (first / second);
        self.curve.gain = if self.is_open() { unit * first } else { self.curve.gain };
    }
}

/// A request this many times the outside weight already makes a match all but certain.
pub(in crate::engine) const MAX_SHARE: f32 = 128.0;

/// Each term of [`Pending`] is below 2¹² and counted in 2⁻²⁴, so 2²⁶ open offers cannot overflow.
const UNITS: f32 = (1 << 24) as f32;

/// Sums over open offers: `−ln(1 − p)`, and the mean and variance of the share that they bring.
///
/// They are integers, so taking an offer back leaves no trace, in whatever order offers end.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Pending([u64; 3]);

impl Pending {
    pub const NONE: Pending = Pending([0; 3]);

    #[inline(always)]
    pub fn of(probability: f32, share: f32) -> Self {
        let probability = if share > 0.0 { probability } else { 0.0 };
        let mean = probability * share;
        let hazard = minus_ln(larger(1.0 - probability, 1.0 / UNITS));
        Self([hazard, mean, mean * (share - mean)].map(|term| (term * UNITS) as i64 as u64))
    }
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
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
