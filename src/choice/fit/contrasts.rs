//! A log as the likelihood sees it: each option that was passed over, less the one chosen.
//!
//! The outside option is a row of zeros, and the intercept a first column that is 1 for items.
//! Where agents pick each, every row is an offer of its own.
//! Features are centred and scaled by medians, so that their size and offset do not matter.

use super::ChoiceLog;
use super::vector::{dot, largest_size};
use crate::{Error, Picks, Result};

/// No scaled value is larger, so sums of their squares stay finite.
const LARGEST: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Contrasts {
    has_outside: bool,
    /// Row after row.
    values: Vec<f64>,
    /// Where each offer starts in `values`, and where the last one ends.
    starts: Vec<usize>,
    /// The offers in which the outside option was chosen. In the others it is the last row.
    declined: Vec<bool>,
    /// Each offer's weight over [`Contrasts::mean_weight`], if the log has weights.
    weights: Vec<f64>,
    pub mean_weight: f64,
    /// For each feature, what was subtracted and what it was then divided by, both halved.
    centres: Vec<f64>,
    units: Vec<f64>,
}

impl Contrasts {
    pub fn of(log: &ChoiceLog) -> Result<Self> {
        let count = log.names.len();
        // Halves can be subtracted without overflow.
        let centre = |feature| match log.has_outside {
            true => median(log.features[feature..].iter().step_by(count).map(|value| value / 2.0)),
            false => None,
        };
        let mut contrasts = Self {
            has_outside: log.has_outside,
            values: Vec::new(),
            starts: vec![0],
            declined: Vec::new(),
            weights: Vec::new(),
            mean_weight: 1.0,
            centres: (0..count).map(|feature| centre(feature).unwrap_or(0.0)).collect(),
            units: Vec::new(),
        };
        contrasts.values.reserve_exact(log.offers.len() * contrasts.width());
        if log.picks == Picks::Each {
            (0..log.offers.len()).try_for_each(|row| contrasts.add_offer(log, row..=row))?;
        } else {
            let mut rows: Vec<(u64, usize)> = log.offers.iter().copied().zip(0..).collect();
            rows.sort_unstable();
            for offer in rows.chunk_by(|a, b| a.0 == b.0) {
                contrasts.add_offer(log, offer.iter().map(|&(_, row)| row))?;
            }
        }
        contrasts.scale();
        Ok(contrasts)
    }

    fn add_offer(
        &mut self,
        log: &ChoiceLog,
        rows: impl Iterator<Item = usize> + Clone,
    ) -> Result<()> {
        let mut choices = rows.clone().filter(|&row| log.chosen[row]);
        let choice = choices.next();
        if let Some(second) = choices.next() {
            let message = "two rows of one offer are chosen, but an agent picks at most one";
            return Err(Error::invalid(message).at(second));
        }
        if let (None, false, Some(first)) = (choice, log.has_outside, rows.clone().next()) {
            let message = "no row of an offer is chosen, but the log has no outside option";
            return Err(Error::invalid(message).at(first));
        }

        if let Some(weights) = log.weights {
            let weight = rows.clone().next().map_or(0.0, |first| weights[first]);
            if let Some(other) = rows.clone().find(|&row| weights[row] != weight) {
                let message =
                    format!("rows of one offer have the weights {weight} and {}", weights[other]);
                return Err(Error::invalid(message).at(other));
            } else if weight == 0.0 {
                return Ok(());
            }
            self.weights.push(weight);
        }

        let count = log.names.len();
        let outside = (log.has_outside && choice.is_some()).then_some(None);
        for passed in rows.map(Some).filter(|&row| row != choice).chain(outside) {
            if log.has_outside {
                self.values.push(f64::from(passed.is_some()) - f64::from(choice.is_some()));
            }
            for (feature, &centre) in self.centres.iter().enumerate() {
                let half = |row: Option<usize>| {
                    row.map_or(centre, |row| log.features[row * count + feature] / 2.0)
                };
                self.values.push(half(passed) - half(choice));
            }
        }
        self.starts.push(self.values.len());
        self.declined.push(choice.is_none());
        Ok(())
    }

    fn scale(&mut self) {
        let width = self.width();
        for column in usize::from(self.has_outside)..width {
            let sizes = self.rows().map(|row| row[column].abs()).filter(|&size| size > 0.0);
            // The bounds keep twice the unit, and one over it, finite.
            let unit = median(sizes).unwrap_or(1.0).clamp(1e-300, 1e300);
            for row in self.values.chunks_exact_mut(width) {
                row[column] = (row[column] / unit).clamp(-LARGEST, LARGEST);
            }
            self.units.push(unit);
        }
        if !self.weights.is_empty() {
            let count = self.weights.len() as f64;
            self.mean_weight = self.weights.iter().map(|weight| weight / count).sum();
            self.weights.iter_mut().for_each(|weight| *weight /= self.mean_weight);
        }
    }

    /// A copy in which each row with a value beyond `size` is scaled down, if there is such a row.
    pub fn shrunk_to(&self, size: f64) -> Option<Self> {
        (largest_size(&self.values) > size).then(|| {
            let mut shrunk = self.clone();
            for row in shrunk.values.chunks_exact_mut(self.width()) {
                let excess = (largest_size(row) / size).max(1.0);
                row.iter_mut().for_each(|value| *value /= excess);
            }
            shrunk
        })
    }

    pub fn width(&self) -> usize {
        usize::from(self.has_outside) + self.centres.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.width())
    }

    pub fn offers(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.starts.windows(2).map(|bounds| &self.values[bounds[0]..bounds[1]])
    }

    /// The weight of the offer at `index`. The mean of them all is 1.
    pub fn weight(&self, index: usize) -> f64 {
        self.weights.get(index).copied().unwrap_or(1.0)
    }

    /// For each offer, whether an item was chosen, and whether its last row is the outside option.
    pub fn outcomes(&self) -> impl Iterator<Item = (bool, bool)> {
        self.declined.iter().map(|&declined| (!declined, self.has_outside && !declined))
    }

    /// Each of the log's slopes as a mix of the columns' coefficients, and what to divide it by.
    pub fn slope_mixes(&self) -> impl Iterator<Item = (Vec<f64>, f64)> {
        (usize::from(self.has_outside)..).zip(&self.units).map(|(column, unit)| {
            ((0..self.width()).map(|other| f64::from(other == column)).collect(), 2.0 * unit)
        })
    }

    /// Likewise the intercept, which centring has moved.
    pub fn intercept_mix(&self) -> Option<(Vec<f64>, f64)> {
        let shifts = self.centres.iter().zip(&self.units).map(|(centre, unit)| -centre / unit);
        self.has_outside.then(|| ([1.0].into_iter().chain(shifts).collect(), 1.0))
    }
}

/// Puts the chance of each row of `offer` in `chances`, and returns the log of the choice's chance.
#[inline]
pub(super) fn chances(offer: &[f64], point: &[f64], chances: &mut Vec<f64>) -> f64 {
    chances.clear();
    chances.extend(offer.chunks_exact(point.len()).map(|row| dot(row, point)));
    let top = chances.iter().copied().fold(0.0, f64::max);
    let mut total = (-top).exp();
    for chance in chances.iter_mut() {
        *chance = (*chance - top).exp();
        total += *chance;
    }
    chances.iter_mut().for_each(|chance| *chance /= total);
    -top - total.ln()
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
