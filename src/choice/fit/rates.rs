//! Predicted against observed choice rates.

use super::contrasts::{Contrasts, chances};
use super::vector::add_times;

pub(super) const MAX_RATES: usize = 10;

/// How often the rows of one group were chosen. Where the model fits, the two rates are close.
///
/// Both count each row by its weight.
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

/// One item shown.
pub(super) struct Item {
    chance: f32,
    is_chosen: bool,
    weight: f32,
}

impl Item {
    pub fn new(chance: f64, is_chosen: bool, weight: f64) -> Self {
        Self { chance: chance as f32, is_chosen, weight: (weight as f32).max(f32::MIN_POSITIVE) }
    }
}

/// Rows of equal chance stay in one group, so the log's order cannot show in the result.
pub(super) fn by_predicted_chance(mut items: Vec<Item>) -> Vec<ChoiceRate> {
    let (count, mut done) = (items.len(), 0);
    let cuts = (1..=MAX_RATES).map(|group| {
        let last = (group * count).div_ceil(MAX_RATES) - 1;
        let by_chance = |a: &Item, b: &Item| a.chance.total_cmp(&b.chance);
        let cut = items[done..].select_nth_unstable_by(last - done, by_chance).1.chance;
        done = last;
        cut
    });
    let cuts: Vec<f32> = cuts.collect();

    let mut sums = [(0, [0.0; 3]); MAX_RATES];
    for Item { chance, is_chosen, weight } in items {
        let (rows, sums) = &mut sums[cuts.partition_point(|&cut| cut < chance)];
        *rows += 1;
        add_times(sums, weight.into(), &[1.0, chance.into(), is_chosen.into()]);
    }
    let rate = |(rows, [weight, predicted, observed]): (usize, [f64; 3])| ChoiceRate {
        rows,
        predicted: predicted / weight,
        observed: observed / weight,
    };
    sums.into_iter().filter(|sum| sum.0 > 0).map(rate).collect()
}

pub(super) fn items(contrasts: &Contrasts, point: &[f64]) -> Vec<Item> {
    let (mut items, mut passed) = (Vec::new(), Vec::new());
    for (index, (offer, outcome)) in contrasts.offers().zip(contrasts.outcomes()).enumerate() {
        let ((has_choice, ends_outside), weight) = (outcome, contrasts.weight(index));
        let log_chance = chances(offer, point, &mut passed);
        passed.truncate(passed.len() - usize::from(ends_outside));
        items.extend(passed.iter().map(|&chance| Item::new(chance, false, weight)));
        items.extend(has_choice.then(|| Item::new(log_chance.exp(), true, weight)));
    }
    items
}
