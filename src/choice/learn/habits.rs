//! What is particular to one agent: how keen she is, whether she answers, and her usual load.

use super::line::MEMORY;
use crate::math;

/// The range of the logarithm of her keenness.
const LOG_KEENNESS: (f32, f32) = (-5.0, 2.0);

/// No keenness is higher.
pub(crate) const MAX_KEENNESS: f32 = 7.4;

/// The share of what she has taught that is left after each answer.
const KEPT: f32 = 0.98;

/// The share of her usual load that is counted in advance. Later offers steer around a loaded agent,
/// so counting all of it would overstate what an early request displaces.
const FORECAST_SHARE: f32 = 0.3;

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
    /// The acceptances expected of the requests that have expired unseen since she was last here.
    pub silence: f32,
    pub usual_load: f32,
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
        silence: 0.0,
        usual_load: 0.0,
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

    pub fn forecast(&self) -> f32 {
        FORECAST_SHARE * self.usual_load
    }

    /// Whether the numbers are such as it can come to have.
    pub fn is_sound(&self) -> bool {
        let amounts = [self.evidence, self.usual_load, self.answers, self.own_lists];
        (LOG_KEENNESS.0..=LOG_KEENNESS.1).contains(&self.log_keenness)
            && (0.0..=MAX_SILENCE).contains(&self.silence)
            && (0.0..1e30).contains(&self.counted_at)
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
    pub fn predict(&mut self, expected: f32, variance: f32, fading: f32) {
        let lost = (1.0 - KEPT) * fading;
        self.evidence = crate::weight::in_range(self.evidence * (1.0 - lost) + variance);
        self.step(-expected - lost * self.log_keenness);
    }

    pub fn observe_acceptance(&mut self) {
        self.step(1.0);
    }

    fn step(&mut self, surprise: f32) {
        let moved = self.log_keenness + (surprise / (1.0 + self.evidence)).clamp(-1.0, 1.0);
        self.log_keenness =
            if moved.abs() < 1e-6 { 0.0 } else { moved.clamp(LOG_KEENNESS.0, LOG_KEENNESS.1) };
    }

    /// Notes the load that she has as she answers. One far above the usual, and above `unit`, counts less.
    pub fn note_load(&mut self, load: f32, unit: f32) {
        self.answers = (self.answers + 1.0).min(LOAD_MEMORY);
        let load = load.min(3.0 * (self.usual_load + unit));
        self.usual_load =
            crate::weight::in_range(self.usual_load + (load - self.usual_load) / self.answers);
    }

    /// Notes that a request has expired unseen, which she would have accepted with this chance.
    pub fn note_silence(&mut self, chance: f32) {
        self.silence = (self.silence + chance).min(MAX_SILENCE);
    }
}
