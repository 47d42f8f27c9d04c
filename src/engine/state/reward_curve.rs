//! What one more request to an agent adds to her expected matches.

use super::pending::{larger, smaller};
use crate::Picks;
use crate::choice::mnl::HIDDEN;
use crate::choice::seats::Surplus;
use crate::weight::{self, MIN_WEIGHT};

/// An agent's reward, as a function of a request's weight.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct RewardCurve {
    /// Negative once she can take no more requests.
    pub gain: f32,
    pub offset: f32,
    /// The weight that a request displaces: the smallest kept if her backlog is at her limit.
    pub displaced: f32,
}

impl RewardCurve {
    pub const CLOSED: Self = Self { gain: -1.0, offset: 1.0, displaced: 0.0 };

    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.gain >= 0.0
    }

    /// What a request of this weight adds, or [`HIDDEN`]. Never above `w / (outside + w)`.
    #[inline(always)]
    pub fn reward(self, weight_back: f32) -> f32 {
        let excess = self.excess(weight_back);
        let reward = self.gain * excess / larger(self.offset + excess, MIN_WEIGHT);
        if self.is_open() { weight::in_range(reward) } else { HIDDEN }
    }

    /// A curve that is above her rewards once they are adjusted for a `surplus`.
    ///
    /// Those are at most a geometric mean of this curve and her chance alone. If she picks each,
    /// that has this offset; if one, an offset of at least `gain·offset`.
    #[inline(always)]
    pub fn lifted(self, surplus: Surplus, picks: Picks) -> Self {
        let gain = surplus.weight() + (1.0 - surplus.weight()) * self.gain;
        let offset =
            if picks == Picks::One { self.offset * (self.gain / gain) } else { self.offset };
        Self { gain: if self.is_open() { gain } else { self.gain }, offset, displaced: 0.0 }
    }

    /// Adjusts the `reward` of a request of this weight for a `surplus`, to no more than the lifted
    /// curve gives. The last two numbers are her outside weight and her requests for each free seat.
    #[inline(always)]
    pub fn adjust(
        self,
        (surplus, picks): (Surplus, Picks),
        [weight_back, reward]: [f32; 2],
        [outside, per_seat]: [f32; 2],
    ) -> f32 {
        let alone = weight_back / larger(outside + weight_back, MIN_WEIGHT);
        let adjusted = smaller(
            surplus.adjust(reward, alone, per_seat),
            self.lifted(surplus, picks).reward(weight_back),
        );
        if (reward > 0.0) & (per_seat > 0.0) { adjusted } else { reward }
    }

    #[inline(always)]
    pub fn excess(self, weight_back: f32) -> f32 {
        larger(weight_back - self.displaced, 0.0)
    }
}
