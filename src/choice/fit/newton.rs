//! Newton's method with step halving, on the concave log-likelihood.

use super::cholesky::{Cholesky, Symmetric};
use super::contrasts::{Contrasts, chances};
use super::vector::{add_times, dot, largest_size};
use super::{ChoiceLog, diagnosis};
use crate::{Budget, Result};

const MAX_ITERATIONS: u32 = 100;
pub(super) const MAX_HALVINGS: i32 = 60;
pub(super) const OFFERS_PER_TICK: usize = 1 << 14;

/// At the maximum, the next step gains no more log-likelihood than this,
const GAP: f64 = 1e-12;
/// and moves the point by no more than this share.
const STEP: f64 = 1e-6;
/// The share of a log-likelihood that may be rounding error.
pub(super) const NOISE: f64 = 1e-11;

/// Where an iteration ended.
pub(super) struct Maximum {
    pub point: Vec<f64>,
    pub log_likelihood: f64,
    pub gap: f64,
    pub converged: bool,
    pub iterations: u32,
}

pub(super) struct NewtonResult {
    pub maximum: Maximum,
    /// Minus the Hessian, whose inverse is the covariance of the point.
    pub curvature: Cholesky,
}

/// The log-likelihood around one point.
struct Evaluation {
    point: Vec<f64>,
    log_likelihood: f64,
    gradient: Vec<f64>,
    curvature: Symmetric,
}

/// Starts from the best of `starts`.
pub(super) fn maximise(
    log: &ChoiceLog,
    contrasts: &Contrasts,
    starts: &[&[f64]],
    budget: &mut Budget,
) -> Result<NewtonResult> {
    let mut here = evaluate(contrasts, starts[0].to_vec(), 0, budget)?;
    for start in &starts[1..] {
        let there = evaluate(contrasts, start.to_vec(), 0, budget)?;
        if there.log_likelihood > here.log_likelihood {
            here = there;
        }
    }
    let (mut iterations, mut was_converged) = (0, false);
    loop {
        let curvature = here.curvature.factor_anyway();
        let step = curvature.solve(&here.gradient);
        for direction in [&here.point, &step] {
            if diagnosis::separates(contrasts, direction) {
                return Err(diagnosis::separation(log, direction));
            }
        }
        let gap = dot(&step, &here.gradient) / 2.0;
        let is_flat = gap <= GAP;
        let converged = is_flat && largest_size(&step) <= STEP * (1.0 + largest_size(&here.point));
        // One step past convergence doubles the digits.
        if !(converged && was_converged)
            && iterations < MAX_ITERATIONS
            && let Some(there) = step_up(contrasts, &here, &step, iterations, budget)?
        {
            (here, was_converged) = (there, converged);
            iterations += 1;
        } else if is_flat && !converged {
            // Long steps that gain nothing lead to a maximum at infinity.
            return Err(diagnosis::separation(log, &step));
        } else {
            let Evaluation { point, log_likelihood, .. } = here;
            let maximum = Maximum { point, log_likelihood, gap, converged, iterations };
            return Ok(NewtonResult { maximum, curvature });
        }
    }
}

fn step_up(
    contrasts: &Contrasts,
    here: &Evaluation,
    step: &[f64],
    iteration: u32,
    budget: &mut Budget,
) -> Result<Option<Evaluation>> {
    for halvings in 0..MAX_HALVINGS {
        let share = 0.5f64.powi(halvings);
        let point = here.point.iter().zip(step).map(|(at, step)| at + share * step).collect();
        let there = evaluate(contrasts, point, iteration + 1, budget)?;
        if there.log_likelihood >= here.log_likelihood * (1.0 + NOISE) {
            return Ok(Some(there));
        }
    }
    Ok(None)
}

fn evaluate(
    contrasts: &Contrasts,
    point: Vec<f64>,
    iteration: u32,
    budget: &mut Budget,
) -> Result<Evaluation> {
    let width = point.len();
    let (mut log_likelihood, mut curvature) = (0.0, Symmetric::zero(width));
    let [mut gradient, mut mean, mut deviation] = [(); 3].map(|()| vec![0.0; width]);
    let mut passed = Vec::new();
    for (index, offer) in contrasts.offers().enumerate() {
        if index % OFFERS_PER_TICK == 0 {
            budget.tick("fitting", iteration.into(), None)?;
        }
        let (log_chance, weight) = (chances(offer, &point, &mut passed), contrasts.weight(index));
        log_likelihood += weight * log_chance;

        mean_row(offer, &passed, &mut mean);
        add_times(&mut gradient, -weight, &mean);
        // Squares of deviations do not cancel, as a mean square less a squared mean would.
        curvature.add_square(weight * log_chance.exp(), &mean);
        for (row, &chance) in offer.chunks_exact(width).zip(&passed) {
            for ((deviation, value), mean) in deviation.iter_mut().zip(row).zip(&mean) {
                *deviation = value - mean;
            }
            curvature.add_square(weight * chance, &deviation);
        }
    }
    Ok(Evaluation { point, log_likelihood, gradient, curvature })
}

/// The sum of the squares of the offers' weighted gradients: the middle of the sandwich estimate of
/// the covariance, which holds under sample weights.
pub(super) fn gradient_squares(contrasts: &Contrasts, point: &[f64]) -> Symmetric {
    let mut squares = Symmetric::zero(point.len());
    let (mut mean, mut passed) = (vec![0.0; point.len()], Vec::new());
    for (index, offer) in contrasts.offers().enumerate() {
        chances(offer, point, &mut passed);
        mean_row(offer, &passed, &mut mean);
        squares.add_square(contrasts.weight(index).powi(2), &mean);
    }
    squares
}

#[inline]
fn mean_row(offer: &[f64], chances: &[f64], mean: &mut [f64]) {
    mean.fill(0.0);
    for (row, &chance) in offer.chunks_exact(mean.len()).zip(chances) {
        add_times(mean, chance, row);
    }
}
