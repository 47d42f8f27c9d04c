//! The symmetric matrices of a fit with attention: dense among the coefficients, and diagonal among
//! the places, since a row has one place. Vectors hold the coefficients first.

use super::cholesky::{Cholesky, Symmetric};
use super::vector::{add_times, dot};

/// Keeps the diagonal above 0 at a place in which every row is chosen.
const LEAST_DIAGONAL: f64 = 1e-9;

pub(super) struct Bordered {
    pub dense: Symmetric,
    /// For each place, its entries with the coefficients, and its own.
    pub places: Vec<(Vec<f64>, f64)>,
}

impl Bordered {
    pub fn zero(width: usize, places: usize) -> Self {
        Self {
            dense: Symmetric::zero(width),
            places: vec![(vec![0.0; width], LEAST_DIAGONAL); places],
        }
    }

    /// Adds a row, given its 2 × 2 matrix in its logit and its place's logarithm of attention.
    #[inline]
    pub fn add(&mut self, features: &[f64], place: Option<usize>, [logit, mixed, own]: [f64; 3]) {
        self.dense.add_square(logit, features);
        if let Some(place) = place {
            let (border, diagonal) = &mut self.places[place];
            add_times(border, mixed, features);
            *diagonal += own;
        }
    }

    /// The Schur complement: what is left of the dense part once the places are eliminated.
    pub fn reduced(&self) -> Symmetric {
        let mut reduced = self.dense.clone();
        self.places.iter().for_each(|(border, own)| reduced.add_square(-1.0 / own, border));
        reduced
    }

    /// The x with M·x = `right`, given the factor of [`Bordered::reduced`].
    pub fn solve(&self, reduced: &Cholesky, right: &[f64]) -> Vec<f64> {
        let (dense, rest) = self.split(right);
        let mut dense = dense.to_vec();
        for ((border, own), value) in self.places.iter().zip(rest) {
            add_times(&mut dense, -value / own, border);
        }
        let dense = reduced.solve(&dense);
        let places = self.places.iter().zip(rest);
        let places = places.map(|((border, own), value)| (value - dot(border, &dense)) / own);
        dense.iter().copied().chain(places).collect()
    }

    /// vᵀ·M·v.
    pub fn quadratic(&self, vector: &[f64]) -> f64 {
        let (dense, rest) = self.split(vector);
        let terms = (self.places.iter().zip(rest))
            .map(|((border, own), value)| value * (2.0 * dot(border, dense) + own * value));
        self.dense.quadratic(dense) + terms.sum::<f64>()
    }

    pub fn split<'a>(&self, vector: &'a [f64]) -> (&'a [f64], &'a [f64]) {
        vector.split_at(vector.len() - self.places.len())
    }
}
