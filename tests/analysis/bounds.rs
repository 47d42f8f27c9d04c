//! The four upper bounds against reference values and against each other.

#![cfg(feature = "lp")]

use std::ops::ControlFlow;

use requite::analysis::{Bound, BoundKind, BoundOptions, BoundStatus, bound};
use requite::market::{Generator, Market, MarketBuilder, Tastes};
use requite::{Budget, ErrorKind, Side};

fn with(market: &Market, kind: BoundKind, first: Option<Side>, options: &BoundOptions) -> Bound {
    bound(market, kind, first, options, &mut Budget::unlimited()).unwrap()
}

#[track_caller]
fn converged(market: &Market, kind: BoundKind, first: Option<Side>) -> f64 {
    let found = with(market, kind, first, &BoundOptions::default());
    assert_eq!(found.status, BoundStatus::Converged, "{kind}: {found:?}");
    assert!(found.gap <= 1.001e-6 * found.matches, "{kind}: {found:?}");
    found.matches
}

/// Every reference bound of the small markets, with its market, kind and first side.
fn references() -> Vec<(Market, BoundKind, Option<Side>, f64)> {
    let mut all = Vec::new();
    for case in crate::common::small_markets() {
        for (name, value) in case.values["bound"].as_object().unwrap() {
            let mut push = |first, value| {
                all.push((case.market.clone(), name.parse().unwrap(), first, value));
            };
            if let Some(value) = value.as_f64() {
                push(None, value);
            } else {
                let [customers, suppliers] = [0, 1].map(|side| value[side].as_f64().unwrap());
                push(Some(Side::Customer), customers);
                push(Some(Side::Supplier), suppliers);
                push(None, customers.max(suppliers));
            }
        }
    }
    assert_eq!(all.len(), 28 * 3 + 7 * 5);
    all
}

#[test]
fn small_markets_meet_their_reference_bounds() {
    for (market, kind, first, expected) in references() {
        let found = converged(&market, kind, first);
        assert!((found / expected - 1.0).abs() < 1e-5, "{kind} {first:?}: {found} for {expected}");
    }
}

#[test]
fn published_bounds_are_met() {
    let Some(path) = crate::common::shared_file("published-markets.jsonl") else { return };
    let (mut checked, mut misses) = (0, Vec::new());
    for case in crate::common::cases(&std::fs::read_to_string(path).unwrap()) {
        for (key, kind, tolerance) in
            [("UB_OA", BoundKind::Concave, 1e-4), ("UB_FA", BoundKind::FullyAdaptiveLp, 1e-5)]
        {
            let Some(published) = case.values["published"][key].as_f64() else { continue };
            let found = converged(&case.market, kind, None);
            checked += 1;
            if (found / published - 1.0).abs() > tolerance {
                misses.push(format!("line {}: {key} is {published}, not {found}", case.line));
            }
        }
    }
    assert!(checked >= 200 && misses.is_empty(), "{checked} checked: {misses:#?}");
}

#[test]
fn a_bound_stopped_early_still_brackets_its_relaxation() {
    let mut cases = references();
    let market = Generator::new(24, 20, Tastes::Paper).generate(3).unwrap();
    for &kind in &BoundKind::ALL[1..] {
        cases.push((market.clone(), kind, None, converged(&market, kind, None)));
    }
    let mut stops = 0;
    for (market, kind, first, optimum) in cases {
        for ticks in [0, 1, 9, 50] {
            let mut left = 0..ticks;
            let mut watcher = |_| {
                if left.next().is_some() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            };
            let mut budget = Budget::watched(&mut watcher);
            let found = bound(&market, kind, first, &BoundOptions::default(), &mut budget).unwrap();
            assert!(found.matches >= optimum * (1.0 - 2e-6), "{kind}: {found:?} for {optimum}");
            assert!(found.matches - found.gap <= optimum * (1.0 + 2e-6), "{kind}: {found:?}");
            assert_eq!(found.status == BoundStatus::Stopped, budget.is_spent());
            stops += usize::from(found.gap > 0.01 * optimum);
        }
    }
    assert!(stops > 150, "only {stops} stopped far from the end");
}

#[test]
fn distorted_greedy_alone_keeps_the_bound_valid_and_within_its_factor() {
    let mut options = BoundOptions::default();
    options.search_steps = 0;
    let mut stalls = 0;
    for seed in 0..12 {
        let market = Generator::new(9, 3, Tastes::Paper).generate(seed).unwrap();
        let (kind, first) = (BoundKind::ConfigurationLp, Some(Side::Customer));
        let (optimum, found) =
            (converged(&market, kind, first), with(&market, kind, first, &options));
        let feasible = found.matches - found.gap;
        assert!(found.matches >= optimum * (1.0 - 2e-6) && feasible <= optimum, "{found:?}");
        assert!(feasible >= 0.632 * found.matches, "{found:?}");
        stalls += usize::from(found.status == BoundStatus::Stalled);
    }
    assert!(stalls > 0);
}

#[test]
fn a_market_where_nobody_can_match_has_bounds_of_zero() {
    let one_way = crate::common::dense_market(&[[1.0, 0.0]], &[[0.0, 2.0]]);
    for market in [MarketBuilder::new().build().unwrap(), one_way] {
        for &kind in BoundKind::ALL {
            assert_eq!(converged(&market, kind, None).to_bits(), 0, "{kind}");
        }
    }
}

#[test]
fn bad_requests_are_refused() {
    let market = Generator::new(3, 3, Tastes::Paper).generate(1).unwrap();
    let refusal = |kind, options: &BoundOptions| {
        bound(&market, kind, None, options, &mut Budget::unlimited()).unwrap_err().kind()
    };
    let mut options = BoundOptions::default();
    options.tolerance = f64::NAN;
    assert_eq!(refusal(BoundKind::Concave, &options), ErrorKind::InvalidArgument);
}
