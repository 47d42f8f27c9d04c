//! The exact optima, against reference values and against brute force.

mod brute;
mod markets;

use std::ops::ControlFlow;
use std::sync::Arc;

use markets::Models;
use requite::analysis::{Optimum, optimum};
use requite::choice::ChoiceModel;
use requite::market::{Generator, Market, MarketBuilder, Tastes};
use requite::policy::Class;
use requite::{Agent, Budget, ErrorKind, Limit, Progress, Side};

use crate::draws::Draws;

fn solve(market: &Market, class: Class, first: Option<Side>) -> Optimum {
    optimum(market, class, first, &mut Budget::unlimited()).unwrap()
}

fn square(size: usize) -> Market {
    Generator::new(size, size, Tastes::Paper).generate(1).unwrap()
}

/// Tells whether the market is admitted, without doing the work.
fn first_error(market: &Market, class: Class) -> requite::Error {
    optimum(market, class, None, &mut Budget::watched(&mut |_| ControlFlow::Break(()))).unwrap_err()
}

#[test]
fn every_optimum_of_the_small_markets_is_met() {
    for case in crate::common::small_markets() {
        for class in Class::ALL {
            let known = &case.values["optimum"][class.name()];
            let known = [0, 1].map(|side| known.as_f64().or(known[side].as_f64()).unwrap());
            let sides = [Some(Side::Customer), Some(Side::Supplier), None];
            for (first, known) in
                sides.into_iter().zip([known[0], known[1], known[0].max(known[1])])
            {
                let ours = solve(&case.market, class, first).matches;
                let place = format!("line {}, {class}, {first:?}", case.line);
                assert!((ours - known).abs() <= 1e-5 * known, "{place}: {ours}, not {known}");
            }
        }
    }
}

#[test]
fn the_published_optima_are_met_at_the_quick_sizes() {
    let Some(path) = crate::common::shared_file("published-markets.jsonl") else { return };
    let mut checked = 0;
    for case in crate::common::cases(&std::fs::read_to_string(path).unwrap()) {
        // The paper solved the fully static class to a gap of 1%.
        for (class, key, largest, most) in [
            (Class::FullyStatic, "OPT_FS", 6, 0.01),
            (Class::OneSidedStatic, "OPT_OS", 4, 1e-5),
            (Class::OneSidedAdaptive, "OPT_OA", 5, 1e-5),
            (Class::FullyAdaptive, "OPT_FA", 4, 1e-5),
        ] {
            if case.market.count(Side::Customer) <= largest {
                let figure = case.values["published"][key].as_f64().unwrap();
                let excess = solve(&case.market, class, None).matches / figure - 1.0;
                assert!((-1e-5..=most).contains(&excess), "line {}, {key}: {excess}", case.line);
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 150);
}

fn hold_to_brute_force(class: Class, shapes: &[(usize, usize)], seeds: u64) {
    for seed in 0..seeds {
        let draws = &mut Draws::new(seed);
        let models = draws.one_of(&[Models::Mnl, Models::Mnl, Models::Rankings, Models::Lawless]);
        let ((customers, suppliers), first) = (draws.one_of(shapes), draws.one_of(&Side::BOTH));
        let market = markets::draw(draws, customers, suppliers, models);
        let (ours, known) =
            (solve(&market, class, Some(first)), brute::optimum(&market, class, first));
        let is_near = |value: f64| (value - known).abs() <= 1e-9 * known + 1e-15;
        assert!(is_near(ours.matches), "seed {seed}, {models:?}: {}, not {known}", ours.matches);

        assert_eq!(ours.plan.is_some(), class.is_static());
        if let Some(plan) = ours.plan {
            assert_eq!((plan.class(), plan.first()), (class, ours.first));
            let value = brute::value(&market, &plan);
            assert!(is_near(value), "seed {seed}: its plan gives {value}, not {known}");
        }
    }
}

#[test]
fn fully_static_equals_brute_force() {
    hold_to_brute_force(Class::FullyStatic, &[(1, 5), (3, 3), (2, 5), (4, 3), (3, 4)], 400);
}

#[test]
fn one_sided_static_equals_brute_force() {
    hold_to_brute_force(Class::OneSidedStatic, &[(1, 4), (2, 2), (3, 3), (2, 4), (3, 2)], 200);
}

#[test]
fn one_sided_adaptive_equals_brute_force() {
    hold_to_brute_force(Class::OneSidedAdaptive, &[(1, 4), (3, 3), (2, 5), (4, 3), (4, 4)], 200);
}

#[test]
fn fully_adaptive_equals_brute_force() {
    hold_to_brute_force(Class::FullyAdaptive, &[(1, 4), (2, 2), (3, 2), (2, 3), (3, 3)], 150);
}

#[test]
fn the_size_that_a_refusal_names_is_the_largest_that_works() {
    for (class, of_mnl, of_others) in [
        (Class::FullyStatic, 10, 10),
        (Class::OneSidedStatic, 6, 5),
        (Class::OneSidedAdaptive, 8, 7),
        (Class::FullyAdaptive, 6, 5),
    ] {
        for (size, has_models) in [(of_mnl, false), (of_others, true)] {
            let [fits, too_large] = [size, size + 1].map(|size| {
                let mut market = square(size);
                for agent in Side::BOTH.map(|side| market.agents(side)).into_iter().flatten() {
                    if has_models {
                        market.set_model(agent, Arc::new(Broken)).unwrap();
                    }
                }
                first_error(&market, class)
            });
            assert_eq!(fits.kind(), ErrorKind::Cancelled, "{fits}");
            assert_eq!(too_large.kind(), ErrorKind::TooLarge, "{class} {size}");
            assert!(
                too_large.to_string().contains(&format!("up to {size} × {size} works")),
                "{too_large}"
            );
        }
    }
}

#[test]
fn large_and_lopsided_markets_are_refused() {
    for (customers, suppliers) in [(300, 300), (1, 3000), (70, 2), (30, 30)] {
        let market = Generator::new(customers, suppliers, Tastes::Paper).generate(1).unwrap();
        for class in Class::ALL {
            assert_eq!(first_error(&market, class).kind(), ErrorKind::TooLarge, "{class}");
        }
    }
    let market = Generator::new(9, 7, Tastes::Paper).generate(1).unwrap();
    assert!(first_error(&market, Class::OneSidedAdaptive).to_string().contains("512 MiB"));
}

#[test]
fn separate_groups_add_up() {
    let (one, mut builder) = (square(3), MarketBuilder::new());
    for copy in 0..50 {
        for agent in one.agents(Side::Customer) {
            for (id, weight, back) in one.row(agent).iter() {
                builder.pair(agent.id * 50 + copy, id + 3 * copy, weight, back).unwrap();
            }
        }
    }
    let many = builder.build().unwrap();
    for class in Class::ALL {
        let ratio = solve(&many, class, None).matches / solve(&one, class, None).matches;
        assert!((ratio - 50.0).abs() < 1e-9, "{class}: {ratio}");
        assert_eq!(solve(&MarketBuilder::new().build().unwrap(), class, None).matches, 0.0);
    }
}

#[test]
fn few_askers_may_have_many_candidates() {
    let mut market = Generator::new(2, 200, Tastes::Paper).generate(1).unwrap();
    let best =
        |market: &Market| solve(market, Class::OneSidedAdaptive, Some(Side::Customer)).matches;
    let unlimited = best(&market);
    market.set_default_limit(Side::Customer, Limit::at_most(2).unwrap());
    assert!((0.5..unlimited).contains(&best(&market)));
}

#[test]
fn a_budget_sees_progress_and_stops_the_work() {
    for (class, size) in Class::ALL.into_iter().zip([10, 6, 8, 6]) {
        let mut seen = Vec::new();
        let mut watcher = |progress: Progress| {
            seen.push(progress.done);
            if seen.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let stopped = optimum(&square(size), class, None, &mut Budget::watched(&mut watcher));
        assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(seen.len() == 3 && seen[0] < seen[1] && seen[1] < seen[2], "{class}: {seen:?}");
    }
}

/// Passes the checks of `set_model`, which shows it one candidate at a time.
#[derive(Debug)]
struct Broken;

impl ChoiceModel for Broken {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> requite::Result<()> {
        probabilities.fill(if shown.len() < 2 { 0.5 } else { f64::NAN });
        Ok(())
    }
}

#[test]
fn a_model_that_gives_nonsense_is_an_error() {
    let mut market = square(2);
    market.set_model(Agent::supplier(1), Arc::new(Broken)).unwrap();
    for class in Class::ALL {
        let error = optimum(&market, class, None, &mut Budget::unlimited()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::ModelFailed, "{class}: {error}");
    }
}
