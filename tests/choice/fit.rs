//! Fitting, against a plain likelihood.

use requite::choice::{ChoiceLog, Fit};
use requite::{Budget, ErrorKind, Result};

use crate::draws::Draws;

const NAMES: [&str; 3] = ["a", "b", "c"];

#[derive(Clone)]
struct Log {
    /// Each row's offer, whether it was chosen, and its features.
    rows: Vec<(u64, bool, Vec<f64>)>,
    has_outside: bool,
}

impl Log {
    /// Lists of 1 to 5 items, with the rows in random order.
    fn draw(draws: &mut Draws, offers: u64, slopes: &[f64], has_outside: bool) -> Self {
        let mut rows = Vec::new();
        for offer in 0..offers {
            let length = 1 + draws.below(5);
            let mut item =
                |_| slopes.iter().map(|_| f64::from(draws.uniform()) * 4.0 - 2.0).collect();
            let items: Vec<Vec<f64>> = (0..length).map(&mut item).collect();
            let weights = items.iter().map(|item| (dot(slopes, item) - 1.0).exp());
            let total = f64::from(has_outside) + weights.clone().sum::<f64>();
            let mut rest = f64::from(draws.uniform()) * total;
            for (weight, item) in weights.zip(&items) {
                rows.push((u64::MAX - offer, (0.0..weight).contains(&rest), item.clone()));
                rest -= weight;
            }
        }
        for end in (1..rows.len()).rev() {
            rows.swap(end, draws.below(end + 1));
        }
        Self { rows, has_outside }
    }

    fn with_features(&self, mut features: impl FnMut(bool, &[f64]) -> Vec<f64>) -> Self {
        let rows =
            self.rows.iter().map(|(offer, chosen, old)| (*offer, *chosen, features(*chosen, old)));
        Self { rows: rows.collect(), ..*self }
    }

    fn fit(&self) -> Result<Fit> {
        let (offers, chosen): (Vec<_>, Vec<_>) = self.rows.iter().map(|row| (row.0, row.1)).unzip();
        let features: Vec<f64> = self.rows.iter().flat_map(|row| row.2.clone()).collect();
        let log = ChoiceLog::new(&offers, &chosen, &NAMES[..self.rows[0].2.len()], &features);
        (if self.has_outside { log } else { log.without_outside() }).fit(&mut Budget::unlimited())
    }

    /// `point` holds the slopes, and then any intercept.
    fn log_likelihood(&self, point: &[f64]) -> f64 {
        let mut totals = std::collections::BTreeMap::new();
        let mut sum = 0.0;
        for (offer, is_chosen, features) in &self.rows {
            let utility = dot(point, features) + point.get(features.len()).unwrap_or(&0.0);
            *totals.entry(offer).or_insert(f64::from(self.has_outside)) += utility.exp();
            sum += if *is_chosen { utility } else { 0.0 };
        }
        sum - totals.values().map(|total| total.ln()).sum::<f64>()
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        let error = self.fit().unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains(words),
            "{error}"
        );
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn point(fit: &Fit) -> Vec<f64> {
    fit.slopes.iter().chain(&fit.intercept).map(|each| each.value).collect()
}

#[test]
fn the_fit_is_the_maximum_of_a_plain_likelihood() -> Result<()> {
    for seed in 0..30 {
        let slopes = &[1.0, -0.5, 0.0][..1 + seed as usize % 3];
        let log = Log::draw(&mut Draws::new(seed), 150, slopes, seed % 2 == 0);
        let fit = log.fit()?;
        let best = log.log_likelihood(&point(&fit));
        assert!(fit.converged && fit.offers == 150 && (best - fit.log_likelihood).abs() < 1e-9);
        for (index, step) in
            (0..point(&fit).len()).flat_map(|index| [(index, 1e-5), (index, -1e-5)])
        {
            let mut beside = point(&fit);
            beside[index] += step;
            assert!(log.log_likelihood(&beside) < best, "seed {seed}");
        }
        let choices = log.rows.iter().filter(|row| row.1).count() as f64;
        let predicted: f64 = fit.rates.iter().map(|rate| rate.rows as f64 * rate.predicted).sum();
        assert_eq!(fit.rates.iter().map(|rate| rate.rows).sum::<usize>(), log.rows.len());
        assert!(
            (predicted - choices).abs() < 1e-3 && fit.rates.is_sorted_by_key(|rate| rate.predicted)
        );
    }
    Ok(())
}

#[test]
fn standard_errors_match_the_spread_over_many_logs() -> Result<()> {
    let mut squares = [0.0; 2];
    for seed in 0..400 {
        let log = Log::draw(&mut Draws::new(seed), 200, &[1.0], true);
        let fit = log.with_features(|_, x| vec![x[0] + 3.0]).fit()?;
        for (at, (found, truth)) in
            [(fit.slopes[0], 1.0), (fit.intercept.unwrap(), -4.0)].iter().enumerate()
        {
            squares[at] += ((found.value - truth) / found.std_error).powi(2) / 400.0;
        }
    }
    assert!(squares.iter().all(|mean| (0.8..1.2).contains(mean)), "{squares:?}");
    Ok(())
}

#[test]
fn the_size_and_offset_of_a_feature_do_not_matter() -> Result<()> {
    for has_outside in [true, false] {
        let log = Log::draw(&mut Draws::new(1), 300, &[1.0, -0.5], has_outside);
        let plain = log.fit()?;
        for (factor, offset) in [(8e307, 0.0), (-1e150, 1e153), (1e-290, 0.0), (1.0, 1.7e9)] {
            let fit = log.with_features(|_, x| vec![x[0] * factor + offset, x[1]]).fit()?;
            assert!(fit.converged && (fit.log_likelihood - plain.log_likelihood).abs() < 1e-4);
            assert!((fit.slopes[0].value * factor / plain.slopes[0].value - 1.0).abs() < 1e-5);
            let error = fit.slopes[0].std_error * factor.abs();
            assert!((error / plain.slopes[0].std_error - 1.0).abs() < 1e-5, "{factor}");
        }
    }
    Ok(())
}

#[test]
fn one_huge_value_neither_overflows_nor_stalls_the_search() -> Result<()> {
    let log = Log::draw(&mut Draws::new(2), 300, &[1.0], true);
    let (plain, flat) = (log.fit()?, log.with_features(|_, _| vec![]).fit()?);
    for size in [1e12, 1e40, 1e300] {
        // Chosen, it says nothing new. Passed over, it rules out any slope above 0.
        for (is_chosen, expected) in [(true, &plain), (false, &flat)] {
            let mut log = log.clone();
            log.rows.push((0, is_chosen, vec![size]));
            let fit = log.fit()?;
            let error = fit.log_likelihood - expected.log_likelihood;
            assert!(fit.converged && error.abs() < 1e-6, "{size} {is_chosen}: {fit:?}");
        }
    }
    Ok(())
}

#[test]
fn a_huge_value_that_was_passed_over_leaves_a_short_log_its_maximum() -> Result<()> {
    for seed in 0..40 {
        let mut log = Log::draw(&mut Draws::new(seed), 30, &[1.0], true);
        let flat = log.with_features(|_, _| vec![]).fit()?;
        log.rows.push((0, false, vec![1e300]));
        let fit = log.fit()?;
        assert!(
            fit.converged && fit.log_likelihood > flat.log_likelihood - 1e-6,
            "{seed}: {fit:?}"
        );
    }
    Ok(())
}

#[test]
fn a_log_with_no_single_maximum_is_refused_with_the_features_at_fault() {
    for seed in 0..20 {
        let mut draws = Draws::new(seed);
        let log = Log::draw(&mut draws, 200, &[1.0, -0.5], seed % 2 == 0);
        log.with_features(|_, x| vec![x[0], 5.0]).assert_refused("\"b\" is constant");
        log.with_features(|_, x| vec![x[0], x[1], f64::from((x[0] / 3.0 - x[1]) as f32)])
            .assert_refused("collinear features: \"c\" follows from \"a\" and \"b\"");
        log.with_features(|chosen, x| vec![x[0], f64::from(chosen)])
            .assert_refused("perfect separation");
        // Only a few choices are given away, and only by two features together.
        let leak = |chosen: bool, x: &[f64]| {
            vec![x[0], x[1], x[1] + f64::from(chosen && draws.one_in(10))]
        };
        log.with_features(leak).assert_refused("perfect separation by \"b\" and \"c\":");
    }
    let never = Log { rows: vec![(1, false, vec![1.0]), (2, false, vec![2.0])], has_outside: true };
    never.assert_refused("nothing is chosen");
}

#[test]
fn bad_lists_are_refused_with_the_row() {
    let refusal = |log: ChoiceLog| log.fit(&mut Budget::unlimited()).unwrap_err();
    let log = |chosen, features| ChoiceLog::new(&[7, 8, 7], chosen, &["a"], features);
    assert_eq!(refusal(log(&[true, false, true], &[1.0; 3])).position(), Some(2));
    assert_eq!(
        refusal(log(&[true, false, false], &[1.0; 3]).without_outside()).position(),
        Some(1)
    );
    assert_eq!(refusal(log(&[false; 3], &[1.0, f64::NAN, 1.0])).position(), Some(1));
    assert_eq!(refusal(log(&[false; 3], &[1.0; 2])).kind(), ErrorKind::InvalidArgument);
    assert_eq!(refusal(ChoiceLog::new(&[], &[], &["a"; 101], &[])).kind(), ErrorKind::TooLarge);
}
