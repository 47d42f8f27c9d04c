//! Linear programs, and the only use of the solver.

use crate::{Error, ErrorKind, Result};

/// Maximises `Σ value·x` over `x ≥ 0`, with every row's sum at most its capacity.
#[derive(Debug, Default)]
pub(super) struct Program {
    capacities: Vec<f64>,
    values: Vec<f64>,
    /// Row, column and coefficient.
    entries: Vec<(usize, usize, f64)>,
}

/// What the solver reached. Every number is finite and at least 0; nothing else is promised, so
/// callers repair it before they rely on it.
#[derive(Debug)]
pub(super) struct Solution {
    /// One for each column.
    pub(super) amounts: Vec<f64>,
    /// The dual value of each row.
    pub(super) prices: Vec<f64>,
}

impl Program {
    /// Adds a row and returns its index.
    pub(super) fn row(&mut self, capacity: f64) -> usize {
        self.capacities.push(capacity);
        self.capacities.len() - 1
    }

    /// Adds a column and returns its index.
    pub(super) fn column(&mut self, value: f64) -> usize {
        self.values.push(value);
        self.values.len() - 1
    }

    pub(super) fn set(&mut self, row: usize, column: usize, coefficient: f64) {
        self.entries.push((row, column, coefficient));
    }

    #[cfg(not(feature = "lp"))]
    pub(super) fn solve(self) -> Result<Solution> {
        Err(missing("a linear program"))
    }

    #[cfg(feature = "lp")]
    pub(super) fn solve(mut self) -> Result<Solution> {
        use clarabel::algebra::CscMatrix;
        use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};

        let (rows, columns) = (self.capacities.len(), self.values.len());
        // The solver's tolerances are absolute for small objectives.
        let scale = self.values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let costs: Vec<f64> = self.values.iter().map(|value| -value / scale).collect();
        for column in 0..columns {
            let sign = self.row(0.0);
            self.set(sign, column, -1.0);
        }
        let (at_rows, at_columns, coefficients) = self.entries.into_iter().collect();
        let height = rows + columns;
        let matrix =
            CscMatrix::new_from_triplets(height, columns, at_rows, at_columns, coefficients);
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let (linear, cones) = (CscMatrix::zeros((columns, columns)), [NonnegativeConeT(height)]);
        let mut solver =
            DefaultSolver::new(&linear, &costs, &matrix, &self.capacities, &cones, settings)
                .map_err(|cause| Error::invalid(format!("the LP solver refused: {cause}")))?;
        solver.solve();

        let clean = |number: f64| if number.is_finite() { number.max(0.0) } else { 0.0 };
        Ok(Solution {
            amounts: solver.solution.x.iter().map(|&amount| clean(amount)).collect(),
            prices: solver.solution.z[..rows].iter().map(|price| clean(price * scale)).collect(),
        })
    }
}

pub(super) fn missing(what: &str) -> Error {
    let message = format!("{what} needs an LP solver: build requite with the cargo feature `lp`");
    Error::new(ErrorKind::MissingFeature, message)
}
