//! What an engine has learned, as a snapshot holds it.

use super::fields::{Reader, Writer};
use crate::Result;
use crate::choice::learn::{Habits, Learner};

pub(super) const LEARNER_BYTES: usize = 19 * 8 + 4;
pub(super) const HABITS_BYTES: usize = 8 * 4 + 2 * 8;

/// In the order of the format.
fn numbers_of(learner: &mut Learner) -> impl Iterator<Item = &mut f64> {
    let Learner {
        slope,
        intercept,
        lists,
        remembered,
        information,
        mean,
        spread,
        picks,
        delay,
        errors,
        error_variance,
        keenness,
        serial: _,
    } = learner;
    [slope, intercept, lists, remembered, mean, spread, delay]
        .into_iter()
        .chain(information)
        .chain(errors)
        .chain(error_variance)
        .chain(&mut keenness.moments)
        .chain([&mut keenness.centre, picks])
}

fn amounts_of(habits: &mut Habits) -> [&mut f32; 8] {
    let Habits {
        log_keenness,
        evidence,
        surplus,
        centre,
        silence,
        forecast,
        answers,
        own_lists,
        counted_at: _,
        seen_at: _,
    } = habits;
    [log_keenness, evidence, silence, forecast, answers, own_lists, surplus, centre]
}

pub(super) fn write_learner(writer: &mut Writer<'_>, mut learner: Learner) {
    numbers_of(&mut learner).fold(writer, |writer, number| writer.f64(*number)).u32(learner.serial);
}

pub(super) fn read_learner(reader: &mut Reader<'_>) -> Result<Learner> {
    let mut learner = Learner::default();
    for number in numbers_of(&mut learner) {
        *number = reader.f64()?;
    }
    learner.serial = reader.u32()?;
    reader
        .require(learner.is_sound(), "what it has learned of a side is out of range")
        .map(|()| learner)
}

pub(super) fn write_habits(writer: &mut Writer<'_>, mut habits: Habits) {
    let writer =
        amounts_of(&mut habits).into_iter().fold(writer, |writer, amount| writer.f32(*amount));
    writer.f64(habits.counted_at).u64(habits.seen_at);
}

pub(super) fn read_habits(reader: &mut Reader<'_>) -> Result<Habits> {
    let mut habits = Habits::NONE;
    for amount in amounts_of(&mut habits) {
        *amount = reader.f32()?;
    }
    (habits.counted_at, habits.seen_at) = (reader.f64()?, reader.u64()?);
    reader
        .require(habits.is_sound(), "what it has learned of an agent is out of range")
        .map(|()| habits)
}
