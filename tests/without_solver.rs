//! The default build, which has no LP solver. `cargo test -p requite` builds it; a build of the
//! whole workspace has the solver, which the command asks for.

#![cfg(not(feature = "lp"))]

mod common;

use requite::analysis::{BoundKind, BoundOptions, GapsOptions, Scenario, Simulator, bound, gaps};
use requite::market::{Generator, Tastes};
use requite::policy::{Class, PlanOptions, Policy, plan};
use requite::{Budget, Error, ErrorKind, Side};

#[track_caller]
fn assert_names_the_feature(error: &Error) {
    assert_eq!(error.kind(), ErrorKind::MissingFeature);
    assert!(error.to_string().contains("cargo feature `lp`"), "{error}");
}

#[test]
fn only_the_one_sided_bounds_are_there() {
    let market = Generator::new(3, 3, Tastes::Paper).generate(1).unwrap();
    for &kind in BoundKind::ALL {
        let found = bound(&market, kind, None, &BoundOptions::default(), &mut Budget::unlimited());
        if kind.class() == Class::OneSidedAdaptive {
            assert!(found.unwrap().matches > 0.0);
        } else {
            assert_names_the_feature(&found.unwrap_err());
        }
    }
}

#[test]
fn the_dual_meets_every_configuration_lp_of_the_small_markets() {
    for case in common::small_markets() {
        for (at, side) in Side::BOTH.into_iter().enumerate() {
            let (kind, options) = (BoundKind::ConfigurationLp, BoundOptions::default());
            let found = bound(&case.market, kind, Some(side), &options, &mut Budget::unlimited());
            let known = case.values["bound"][kind.name()][at].as_f64().unwrap();
            let excess = found.unwrap().matches / known - 1.0;
            assert!((0.0..1e-4).contains(&excess), "line {}, {side}: {excess}", case.line);
        }
    }
}

#[test]
fn the_policies_that_solve_an_lp_name_the_feature() {
    let market = Generator::new(3, 3, Tastes::Paper).generate(1).unwrap();
    for policy in [Policy::LpSampling, Policy::FullyStaticRounding] {
        let planned = plan(&market, policy, &PlanOptions::default(), &mut Budget::unlimited());
        assert_names_the_feature(&planned.unwrap_err());
    }
}

#[test]
fn every_design_is_bracketed() {
    let market = Generator::new(10, 10, Tastes::Paper).generate(1).unwrap();
    let found = gaps(&market, &GapsOptions::default(), &mut Budget::unlimited()).unwrap();
    for design in found.designs {
        assert!(0.5 * design.upper < design.lower && design.lower < design.upper, "{design:?}");
    }
}

#[test]
fn the_dual_certifies_greedy() -> requite::Result<()> {
    let mut options = BoundOptions::default();
    options.tolerance = 1e-3;
    for size in [2, 5, 10, 20] {
        let mut mean = 0.0;
        for seed in 0..10 {
            let market = Generator::new(size, size, Tastes::Paper).generate(seed)?;
            let (kind, first) = (BoundKind::ConfigurationLp, Some(Side::Customer));
            let most = bound(&market, kind, first, &options, &mut Budget::unlimited())?.matches;
            let greedy = Simulator::new(&market, Policy::Greedy, &Scenario::default())?;
            mean += greedy.estimate(300)?.matches / most / 10.0;
        }
        assert!((0.85..1.0).contains(&mean), "size {size}: {mean}");
    }
    Ok(())
}
