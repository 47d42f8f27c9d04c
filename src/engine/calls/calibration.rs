//! How a ranker's scores become weights.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Engine;
use crate::weight::Line;
use crate::{Error, Result, Scale, Side};

/// One side's slope and intercept in one word, so that no call sees half of a change.
#[derive(Debug)]
pub(super) struct Calibration(AtomicU64);

/// The bits of two NaNs, which no caller can set.
const UNSET: u64 = u64::MAX;

impl Default for Calibration {
    fn default() -> Self {
        Self(AtomicU64::new(UNSET))
    }
}

impl Engine {
    /// From now on, a [score](Scale::Scores) that an agent of `side` gives stands for the weight
    /// `exp(slope·score + intercept)`.
    ///
    /// Snapshots and events hold weights and not this: call it again after a restore.
    ///
    /// # Errors
    /// Both numbers must be finite.
    pub fn calibrate(&self, side: Side, slope: f32, intercept: f32) -> Result<()> {
        if !slope.is_finite() || !intercept.is_finite() {
            return Err(Error::invalid(format!(
                "the slope is {slope} and the intercept {intercept}: both must be finite"
            )));
        }
        drop(self.ledger.read()?);
        let bits = u64::from(slope.to_bits()) << 32 | u64::from(intercept.to_bits());
        self.calibrations[side.index()].0.store(bits, Ordering::Relaxed);
        Ok(())
    }

    /// What to apply to the numbers that agents of `side` give on this scale, and to those back.
    #[inline]
    pub(super) fn lines(&self, side: Side, scale: Scale) -> Result<[Line; 2]> {
        Ok([self.line(side, scale)?, self.line(side.other(), scale)?])
    }

    #[inline]
    pub(super) fn line(&self, side: Side, scale: Scale) -> Result<Line> {
        match self.calibrations[side.index()].0.load(Ordering::Relaxed) {
            _ if scale != Scale::Scores => Ok(Line::IDENTITY),
            UNSET => Err(Error::invalid(format!(
                "the numbers are scores, but {side}s have no slope and intercept: calibrate first"
            ))),
            bits => Ok(Line {
                slope: f32::from_bits((bits >> 32) as u32),
                intercept: f32::from_bits(bits as u32),
            }),
        }
    }
}
