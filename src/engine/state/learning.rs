//! Which events teach an engine that learns, and what they change.
//!
//! A candidate's pick is predicted when she is shown. A request's acceptance is predicted when it is
//! first shown, or else when it is answered or passed over, and never twice: an agent who only looks
//! at her backlog again has refused nothing.

use smallvec::SmallVec;

use super::offers::EntrySlot;
use super::{AgentSlot, State};
use crate::choice::learn::{Habits, KeennessSpread, Learner, MAX_SLOPE, MIN_SLOPE, Prediction};
use crate::choice::seats::chance_alone;
use crate::engine::store::Slot;
use crate::engine::types::{FROM_BACKLOG, OfferEntry};
use crate::weight::{Conversion, Line, NO_LOGIT, in_range};
use crate::{Error, MIN_WEIGHT, Picks, Result, Scale, Seats, Side, math};

/// An answer with no offer is taken to be from among this many of her best requests.
const UNSEEN_LIST: usize = 127;

/// A pick of a candidate: her logit, and the serial number of the list.
#[derive(Clone, Copy)]
pub(super) struct Picked(f32, u32);

/// What one list predicts: of all its entries, and of the requests among them.
#[derive(Default)]
struct Predictions {
    all: Prediction,
    requests: Prediction,
}

impl State {
    /// How the numbers that `side` gives on this scale become weights.
    #[inline]
    pub fn conversion(&self, side: Side, scale: Scale) -> Result<Conversion> {
        let learned = self.config.learn.then(|| self.learners[side.index()].line());
        match self.calibrations[side.index()] {
            None if scale == Scale::Scores && learned.is_none() => Err(Error::invalid(format!(
                "the numbers are scores, but {side}s have no slope and intercept: calibrate first"
            ))),
            line => Ok(Conversion {
                scale,
                calibration: line.unwrap_or_default(),
                learned,
                rescale: None,
            }),
        }
    }

    /// What turns a request's stored weight and logit into her weight for it now.
    #[inline]
    pub fn request_weigher(&self, at: AgentSlot) -> impl Fn(f32, f32) -> f32 + use<> {
        let line = self.learners[at.side.index()].line();
        let keenness = self.table(at.side).habits(at.slot).keenness();
        move |weight, logit| {
            if logit == NO_LOGIT { weight } else { line.learned_weight(logit) * keenness }
        }
    }

    pub(super) fn calibrate(&mut self, side: Side, line: Line) -> Result<bool> {
        if !self.config.keeps_calibration() {
            return Err(Error::invalid("this engine's calibration is no part of its state"));
        }
        Ok(self.calibrations[side.index()].replace(line) != Some(line))
    }

    pub(super) fn seed(&mut self, side: Side, line: Line, choices: u32) -> Result<bool> {
        self.config.check_learns()?;
        if !(MIN_SLOPE..=MAX_SLOPE).contains(&line.slope) || !(-1e9..=1e9).contains(&line.intercept)
        {
            return Err(Error::invalid(format!(
                "the slope is {} and the intercept {}: the slope must be from {MIN_SLOPE:e} to \
                 {MAX_SLOPE:e}, and the intercept within 1e9 of 0",
                line.slope, line.intercept
            )));
        }
        let learner = &mut self.learners[side.index()];
        let Learner { serial, keenness, .. } = *learner;
        let seeded = Learner { serial, keenness, ..Learner::seeded(line, choices) };
        Ok(std::mem::replace(learner, seeded) != seeded)
    }

    pub(super) fn freeze(&mut self, is_frozen: bool) -> Result<bool> {
        self.config.check_learns()?;
        Ok(std::mem::replace(&mut self.is_frozen, is_frozen) != is_frozen)
    }

    pub(super) fn reset_learning(&mut self) -> Result<bool> {
        let mut changed = false;
        for side in Side::BOTH {
            changed |= self.seed(side, Line::IDENTITY, 0)?;
            let spread = std::mem::take(&mut self.learners[side.index()].keenness);
            changed |= spread != KeennessSpread::default();
            self.change_each(side, |state, at| {
                changed |= *state.table(side).habits(at.slot) != Habits::NONE;
                state.change_habits(at, |habits| *habits = Habits::NONE);
            });
        }
        Ok(changed)
    }

    /// Changes what bears on her rewards.
    pub(super) fn change_habits(&mut self, at: AgentSlot, change: impl FnOnce(&mut Habits)) {
        self.reweigh(at, |state| state.tables[at.side.index()].change_habits(at.slot, change));
    }

    #[inline]
    fn is_learning(&self) -> bool {
        self.config.learn && !self.is_frozen
    }

    fn log_outside(&self, side: Side) -> f64 {
        match self.table(side).outside(0) {
            0.0 | 1.0 => 0.0,
            outside => math::ln(outside.into()),
        }
    }

    /// An entry's weight and logit back, and what picking it is to count as if it is a candidate.
    pub(super) fn picked(&self, page: Slot, entry: EntrySlot) -> ((f32, f32), Option<Picked>) {
        let (weight_back, [logit, logit_back]) =
            (self.offers.entry(entry).weight_back, self.offers.logits(entry));
        let picked = Picked(logit, self.offers.page(page).serial);
        ((weight_back, logit_back), (weight_back != FROM_BACKLOG).then_some(picked))
    }

    #[inline]
    pub(super) fn note_pick(&mut self, at: AgentSlot, picked: Option<Picked>) {
        let Some(Picked(logit, serial)) = picked else { return };
        self.counters.picks.add(true);
        if self.is_learning() {
            self.learners[at.side.index()].note_delay(serial);
            self.observe(at, logit);
        }
    }

    fn observe(&mut self, at: AgentSlot, logit: f32) {
        let (table, log_outside) = (self.table(at.side), self.log_outside(at.side));
        let weight = table.habits(at.slot).weight(table.records.len());
        if logit != NO_LOGIT {
            self.learners[at.side.index()].observe(logit, weight, log_outside);
        }
    }

    /// She has been shown these entries.
    #[inline]
    pub(super) fn learn_from_list(&mut self, at: AgentSlot, entries: &[OfferEntry]) {
        if !self.is_learning() {
            return self.note_presence(at);
        }
        let (agent, mut predictions) = (self.agent_at(at), Predictions::default());
        let learner = &mut self.learners[at.side.index()];
        learner.serial = learner.serial.wrapping_add(1);
        let clip = learner.clipper();
        for entry in entries {
            if !entry.is_candidate() {
                let made = self.record(self.find(agent.opposite(entry.id))).made;
                let request = self.requests.slot_of(made, agent.id);
                self.predict_request(request, entry.probability, &clip, &mut predictions);
            } else if entry.logits[0] != NO_LOGIT {
                predictions.all.add(clip(entry.logits[0]), entry.probability.into(), 0.0);
            }
        }
        self.count(at, &predictions);
    }

    fn predict_request(
        &mut self,
        request: Slot,
        chance: f32,
        clip: impl Fn(f32) -> f64,
        predictions: &mut Predictions,
    ) {
        if request != 0 && self.requests.backlogs[request].logit != NO_LOGIT {
            let request = self.requests.backlogs.item_mut(request);
            let counted = std::mem::replace(&mut request.predicted, chance.max(MIN_WEIGHT));
            for prediction in [&mut predictions.all, &mut predictions.requests] {
                prediction.add(clip(request.logit), request.predicted.into(), counted.into());
            }
        }
    }

    /// Counts the predictions of a list that she sees, for her side and for herself.
    fn count(&mut self, at: AgentSlot, Predictions { all, requests }: &Predictions) {
        let (side, log_outside) = (at.side.index(), self.log_outside(at.side));
        let (table, learner) = (&mut self.tables[side], &mut self.learners[side]);
        let (picks, agents) = (table.picks, table.records.len());
        let weight = table.habits_mut(at.slot).count_list(all.novelty(), learner.lists, agents);
        learner.predict(all, picks, weight, log_outside);
        if !self.config.may_request(at.side.other()) {
            return;
        }
        let (time, is_empty) = (self.time, self.record(at).backlog == 0);
        let (load, unit) = match picks {
            Picks::One => (self.kept(at).load, self.table(at.side).outside(at.slot)),
            Picks::Each => (self.inbox(at).expected_successes(), 1.0),
        };
        let has_one_seat =
            !self.config.ongoing || self.table(at.side).seating(at.slot).seats == Seats::ONE;
        let is_last_seat = picks == Picks::One && has_one_seat;
        let novelty = requests.novelty() as f32;
        let confidence = self.learners[side].confidence();
        let expected = confidence * requests.new_picks() as f32;
        let variance = confidence * novelty * requests.information(picks)[0].max(0.0) as f32;
        if novelty > 0.0 {
            let Habits { log_keenness, surplus, evidence, .. } =
                *self.table(at.side).habits(at.slot);
            let (learner, share) = (&mut self.learners[side], weight * f64::from(novelty));
            learner.keenness.count(surplus, evidence, share);
            let pull = f64::from(learner.keenness.pull_of(log_keenness));
            learner.recentre(share * pull, agents, log_outside);
        }
        let (spread, fading) = (self.learners[side].keenness, if is_empty { 1.0 } else { novelty });
        self.change_habits(at, |habits| {
            habits.predict(expected, variance, fading, spread);
            if is_empty || novelty > 0.0 {
                habits.note_load(load as f32, unit, is_last_seat);
            }
            (habits.silence, habits.seen_at) = (0.0, time);
        });
    }

    /// Even with learning frozen, one who comes back must get requests again.
    #[inline]
    fn note_presence(&mut self, at: AgentSlot) {
        if self.config.learn && self.table(at.side).habits(at.slot).silence > 0.0 {
            self.change_habits(at, |habits| habits.silence = 0.0);
        }
    }

    /// She accepts or rejects the request of `maker`, which still waits.
    pub(super) fn learn_from_answer(&mut self, at: AgentSlot, maker: AgentSlot, accepts: bool) {
        if !self.is_learning() {
            return self.note_presence(at);
        }
        let request = self.requests.slot_of(self.record(maker).made, self.scoring(at).id);
        self.predict_unseen(at, request);
        let (logit, time) = (self.requests.backlogs[request].logit, self.time);
        let (counts, learner) = (accepts && logit != NO_LOGIT, &self.learners[at.side.index()]);
        let (confidence, spread) = (learner.confidence(), learner.keenness);
        self.change_habits(at, |habits| {
            (habits.silence, habits.seen_at) = (0.0, time);
            if counts {
                habits.observe_acceptance(confidence, spread);
            }
        });
        if counts {
            self.observe(at, logit);
        }
        if counts && self.config.ongoing && self.table(at.side).picks == Picks::One {
            // Her next pick is a new choice among the rest.
            for slot in self.best_requests(at) {
                self.requests.backlogs.item_mut(slot).predicted = 0.0;
            }
        }
    }

    fn best_requests(&self, at: AgentSlot) -> SmallVec<[Slot; UNSEEN_LIST + 1]> {
        let record = self.record(at);
        self.requests.backlogs.slots(record.backlog).take(record.limit.cap(UNSEEN_LIST)).collect()
    }

    /// Predicts her answer to a request that no offer has shown her.
    fn predict_unseen(&mut self, at: AgentSlot, request: Slot) {
        if self.requests.backlogs[request].predicted > 0.0 {
            return;
        }
        let (table, weigh) = (self.table(at.side), self.request_weigher(at));
        let mut list =
            if table.picks == Picks::One { self.best_requests(at) } else { SmallVec::new() };
        if !list.contains(&request) {
            list.push(request);
        }
        let weight_of = |state: &Self, slot: Slot| {
            let request = &state.requests.backlogs[slot];
            f64::from(weigh(request.weight, request.logit))
        };
        let load: f64 = list.iter().map(|&slot| weight_of(self, slot)).sum();
        let total = (f64::from(table.outside(at.slot)) + load).max(MIN_WEIGHT.into());
        let (clip, mut predictions) =
            (self.learners[at.side.index()].clipper(), Predictions::default());
        for slot in list {
            let chance = in_range((weight_of(self, slot) / total) as f32);
            self.predict_request(slot, chance, &clip, &mut predictions);
        }
        self.count(at, &predictions);
    }

    /// The request of `maker`, which still waits on her, expires.
    pub(super) fn learn_from_expiry(&mut self, at: AgentSlot, maker: AgentSlot) {
        if !self.is_learning() {
            return;
        }
        let slot = self.requests.slot_of(self.record(maker).made, self.scoring(at).id);
        let (request, table) = (self.requests.backlogs[slot], self.table(at.side));
        let seen_at = table.habits(at.slot).seen_at;
        if seen_at > request.made_at {
            // She has been here since, and has passed it over. That is not a visit.
            let silence = table.habits(at.slot).silence;
            self.predict_unseen(at, slot);
            self.change_habits(at, |habits| (habits.silence, habits.seen_at) = (silence, seen_at));
        } else if request.predicted == 0.0 {
            let chance = chance_alone(request.weight, table.outside(at.slot).into());
            self.change_habits(at, |habits| habits.note_silence(chance as f32));
        }
    }
}
