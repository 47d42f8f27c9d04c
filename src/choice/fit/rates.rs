//! Predicted against observed choice rates.

use super::contrasts::{Contrasts, chances};

pub(super) const MAX_RATES: usize = 10;

/// How often the rows of one group were chosen. Where the model fits, the two rates are close.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChoiceRate {
    /// The number of rows in the group.
    pub rows: usize,
    /// The mean of their fitted chances.
    pub predicted: f64,
    /// The share of them that were chosen.
    pub observed: f64,
}

/// Rows of equal chance stay in one group, so the log's order cannot show in the result.
pub(super) fn by_predicted_chance(contrasts: &Contrasts, point: &[f64]) -> Vec<ChoiceRate> {
    let mut items = items(contrasts, point);
    let (count, mut done) = (items.len(), 0);
    let cuts = (1..=MAX_RATES).map(|group| {
        let last = (group * count).div_ceil(MAX_RATES) - 1;
        let cut = items[done..].select_nth_unstable_by(last - done, |a, b| a.0.total_cmp(&b.0)).1.0;
        done = last;
        cut
    });
    let cuts: Vec<f32> = cuts.collect();

    let mut sums = [(0, 0.0, 0.0); MAX_RATES];
    for (chance, is_chosen) in items {
        let (rows, predicted, observed) = &mut sums[cuts.partition_point(|&cut| cut < chance)];
        *rows += 1;
        *predicted += f64::from(chance);
        *observed += f64::from(is_chosen);
    }
    let rate = |(rows, predicted, observed): (usize, f64, f64)| ChoiceRate {
        rows,
        predicted: predicted / rows as f64,
        observed: observed / rows as f64,
    };
    sums.into_iter().filter(|sum| sum.0 > 0).map(rate).collect()
}

/// The chance of each item shown, and whether it was chosen.
fn items(contrasts: &Contrasts, point: &[f64]) -> Vec<(f32, bool)> {
    let (mut items, mut passed) = (Vec::new(), Vec::new());
    for (offer, (has_choice, ends_outside)) in contrasts.offers().zip(contrasts.outcomes()) {
        let log_chance = chances(offer, point, &mut passed);
        passed.truncate(passed.len() - usize::from(ends_outside));
        items.extend(passed.iter().map(|&chance| (chance as f32, false)));
        items.extend(has_choice.then(|| (log_chance.exp() as f32, true)));
    }
    items
}
