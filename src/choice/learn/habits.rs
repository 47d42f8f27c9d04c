//! What is particular to one agent: how keen she is, whether she answers, and her usual load.

use super::line::MEMORY;
use super::spread::KeennessSpread;
use crate::math;

/// The range of the logarithm of her keenness.
const LOG_KEENNESS: (f32, f32) = (-5.0, 2.0);

/// One list or one acceptance moves that logarithm by at most this.
const MAX_STEP: f32 = 1.0;

/// The share of what she has taught that is left after each answer.
const KEPT: f32 = 0.98;

/// The share of her usual load that is counted in advance, if she picks one for one seat. Later offers
/// steer around a loaded agent, so counting all of it would overstate what an early request displaces.
const LAST_SEAT_SHARE: f32 = 0.5;

/// The same for anyone else. A forecast stands for many light requests, which fill more seats than the
/// few heavy ones that she really gets.
const SEATS_SHARE: f32 = 0.1;

/// Her usual load is the mean of about this many answers.
const LOAD_MEMORY: f32 = 10.0;

const MAX_SILENCE: f32 = 30.0;

/// One agent's lists count in full up to this many in the side's memory, or four times her share.
const FAIR_LISTS: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Habits {
    pub log_keenness: f32,
    /// The variance of the acceptances that her keenness rests on.
    pub evidence: f32,
    /// How many more she has accepted than someone of keenness 1 would have, to first order.
    pub surplus: f32,
    /// Her side's [centre](KeennessSpread::centre) that it is measured from.
    pub centre: f32,
    /// The acceptances expected of the requests that have expired unseen since she was last here.
    pub silence: f32,
    /// A share of the load that she usually has when she answers.
    pub forecast: f32,
    /// How many answers that is the mean of.
    pub answers: f32,
    /// How many of her side's recent lists were hers, as of when that side had had `counted_at`.
    pub own_lists: f32,
    pub counted_at: f64,
    /// When she was last served, or answered.
    pub seen_at: u64,
}

impl Habits {
    /// Those of an agent of whom nothing is known.
    pub const NONE: Habits = Habits {
        log_keenness: 0.0,
        evidence: 0.0,
        surplus: 0.0,
        centre: 0.0,
        silence: 0.0,
        forecast: 0.0,
        answers: 0.0,
        own_lists: 0.0,
        counted_at: 0.0,
        seen_at: 0,
    };

    /// The factor on her weights for requests, when she is here.
    #[inline]
    pub fn keenness(&self) -> f32 {
        if self.log_keenness == 0.0 { 1.0 } else { crate::weight::exp(self.log_keenness) }
    }

    /// The same, with the chance that she does not come.
    pub fn expected_keenness(&self) -> f32 {
        self.keenness() / ((1.0 + self.silence) * (1.0 + self.silence))
    }

    /// Whether the numbers are such as it can come to have.
    pub fn is_sound(&self) -> bool {
        let amounts = [self.evidence, self.forecast, self.answers, self.own_lists];
        (LOG_KEENNESS.0..=LOG_KEENNESS.1).contains(&self.log_keenness)
            && (0.0..=MAX_SILENCE).contains(&self.silence)
            && (0.0..1e30).contains(&self.counted_at)
            && self.surplus.abs() < 1e30
            && self.centre.abs() < 1e31
            && amounts.iter().all(|amount| (0.0..1e30).contains(amount))
    }

    /// Counts one more list of hers, and gives its weight. Her side has had `lists` and has `agents`.
    pub fn count_list(&mut self, novelty: f64, lists: f64, agents: usize) -> f64 {
        let elapsed = (lists - self.counted_at).max(0.0);
        let earlier = if self.own_lists > 0.0 {
            f64::from(self.own_lists) * math::exp(-elapsed / MEMORY)
        } else {
            0.0
        };
        (self.own_lists, self.counted_at) = ((earlier + novelty + 1e-6) as f32, lists);
        self.weight(agents)
    }

    /// How much her choices count for her side. However many she sends, they add up to little.
    pub fn weight(&self, agents: usize) -> f64 {
        let fair = FAIR_LISTS.max(4.0 * MEMORY / agents as f64);
        let share = fair / f64::from(self.own_lists).max(fair);
        share * share
    }

    /// Counts the acceptances that are newly `expected` of her, with their `variance`. What she
    /// taught before fades by a share `fading`, so that one who is no longer asked is tried again.
    pub fn predict(&mut self, expected: f32, variance: f32, fading: f32, side: KeennessSpread) {
        let moved = side.centre as f32 - std::mem::replace(&mut self.centre, side.centre as f32);
        self.surplus -= moved.clamp(LOG_KEENNESS.0, -LOG_KEENNESS.0) * self.evidence;
        let kept = 1.0 - (1.0 - KEPT) * fading;
        self.evidence = crate::weight::in_range(self.evidence * kept + variance);
        self.surplus = self.surplus * kept + variance * self.log_keenness - expected;
        self.step(side);
    }

    pub fn observe_acceptance(&mut self, weight: f32, side: KeennessSpread) {
        self.surplus += weight;
        self.step(side);
    }

    /// Moves her keenness to where her surplus and the prior balance.
    fn step(&mut self, side: KeennessSpread) {
        let (before, (lowest, highest)) = (self.log_keenness, LOG_KEENNESS);
        let precision = self.evidence + side.precision_at(before);
        let surplus = self.surplus.clamp(lowest * precision, highest * precision);
        self.surplus = if surplus.abs() < 1e-6 { 0.0 } else { surplus };
        let balance = (self.surplus / precision).clamp(before - MAX_STEP, before + MAX_STEP);
        self.log_keenness = balance.clamp(lowest, highest);
    }

    /// Notes the load that she has as she answers. One far above the usual, and above `unit`, counts less.
    pub fn note_load(&mut self, load: f32, unit: f32, is_last_seat: bool) {
        let share = if is_last_seat { LAST_SEAT_SHARE } else { SEATS_SHARE };
        self.answers = (self.answers + 1.0).min(LOAD_MEMORY);
        let load = (share * load).min(3.0 * (self.forecast + share * unit));
        self.forecast =
            crate::weight::in_range(self.forecast + (load - self.forecast) / self.answers);
    }

    /// Notes that a request has expired unseen, which she would have accepted with this chance.
    pub fn note_silence(&mut self, chance: f32) {
        self.silence = (self.silence + chance).min(MAX_SILENCE);
    }
}
