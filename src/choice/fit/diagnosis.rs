//! Why a log has no single finite maximum.

use super::ChoiceLog;
use super::cholesky::Symmetric;
use super::contrasts::Contrasts;
use super::vector::{dot, largest_size};
use crate::{Error, ErrorKind, Picks, Result};

/// Columns that agree to five digits are collinear: a file's rounding hides the rest.
const COLLINEAR: f64 = 1e-10;

/// An option that beats the choice by less than this share of its contrast ties with it.
const TIE: f64 = 1e-7;

/// Refuses a column that separates the choices alone, or that adds nothing to those before it.
pub(super) fn check_each_column(log: &ChoiceLog, contrasts: &Contrasts) -> Result<()> {
    let width = contrasts.width();
    let signs = |column: usize| {
        [1.0, -1.0].map(|sign: f64| contrasts.rows().any(|row| sign * row[column] > 0.0))
    };
    let signs: Vec<_> = (0..width).map(signs).collect();
    if log.has_outside && signs[0] != [true; 2] {
        return Err(refusal(String::from(match (signs[0][0], log.picks) {
            (true, _) => "nothing is chosen in any offer",
            (false, Picks::Each) => "every row is chosen: add the items that were only shown",
            (false, _) => {
                "every offer has a choice, so the intercept would be infinite: add the offers in \
                 which nothing was chosen, or fit with no outside option"
            }
        })));
    }
    let constant = (0..width).filter(|&column| signs[column] == [false; 2]);
    let constant: Vec<_> = constant.map(|column| name(log, column)).collect();
    if !constant.is_empty() {
        let rows = if log.has_outside { "every row" } else { "all rows of each offer" };
        let (are, them) = if constant.len() == 1 { ("is", "it") } else { ("are", "them") };
        let names = constant.join(" and ");
        return Err(refusal(format!(
            "{names} {are} constant, the same in {rows}: leave {them} out"
        )));
    }
    if let Some(column) = signs.iter().position(|signs| *signs != [true; 2]) {
        let direction: Vec<_> = (0..width).map(|at| f64::from(at == column)).collect();
        return Err(separation(log, &direction));
    }

    let mut squares = Symmetric::zero(width);
    contrasts.rows().for_each(|row| squares.add_square(1.0, row));
    squares.factor(COLLINEAR).map(drop).map_err(|mix| {
        let (name, others) = (name(log, mix.len()), names_in(log, &mix));
        refusal(format!("collinear features: {name} follows from {others}, so leave one out"))
    })
}

/// Whether no choice gets less likely along `direction`, however far one goes.
pub(super) fn separates(contrasts: &Contrasts, direction: &[f64]) -> bool {
    let slack = TIE * largest_size(direction);
    slack > 0.0 && contrasts.rows().all(|row| dot(row, direction) <= slack * largest_size(row))
}

pub(super) fn separation(log: &ChoiceLog, direction: &[f64]) -> Error {
    refusal(format!(
        "perfect separation by {}: no choice goes against it, so a coefficient would be infinite. \
         Use a longer log, or leave out a feature that gives the choice away",
        names_in(log, direction)
    ))
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

/// The features that have a real part in `mix`. Centring gives the intercept one in any case.
fn names_in(log: &ChoiceLog, mix: &[f64]) -> String {
    let first = usize::from(log.has_outside);
    let least = 1e-4 * largest_size(&mix[first..]);
    let columns = (first..mix.len()).filter(|&column| mix[column].abs() >= least);
    columns.map(|column| name(log, column)).collect::<Vec<_>>().join(" and ")
}

fn name(log: &ChoiceLog, column: usize) -> String {
    match column.checked_sub(usize::from(log.has_outside)) {
        Some(feature) => format!("{:?}", log.names[feature]),
        None => "the intercept".into(),
    }
}
