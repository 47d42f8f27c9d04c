//! How far apart the four optima can be, and the bounds above them.

use std::sync::Arc;

use requite::analysis::{BoundKind, BoundOptions, bound};
use requite::choice::Independent;
use requite::market::{Generator, Tastes};
use requite::policy::Class;
use requite::{Budget, Limit, Result, Side};

use super::markets::{SOLVED, SUBMODULAR_FACTOR, best};
use crate::draws::Draws;
use crate::random_models::chances;

#[test]
fn the_optima_are_nested_from_either_side() {
    let mut strict = 0;
    for case in SOLVED.iter() {
        for side in &case.sides {
            let optima = [case.fully_static, side.fixed, side.adaptive, case.fully_adaptive];
            optima.windows(2).for_each(|pair| case.assert_at_most(pair[0], pair[1]));
            strict += usize::from(optima.is_sorted_by(|a, b| a * 1.001 < *b));
        }
    }
    assert!(strict > 100, "only {strict} cases tell all four classes apart");
}

#[test]
fn adapting_on_one_side_gains_at_most_the_correlation_gap() {
    let mut with_two_way_limits = 0;
    for case in SOLVED.iter() {
        for side in &case.sides {
            let factor = SUBMODULAR_FACTOR.powi(if side.is_submodular { 1 } else { 2 });
            case.assert_at_most(factor * side.adaptive, side.fixed);
            with_two_way_limits += usize::from(!side.is_submodular);
        }
    }
    assert!((100..700).contains(&with_two_way_limits), "{with_two_way_limits}");
}

/// This is the proof's inequality, which gives the gap of 2.
#[test]
fn the_two_one_sided_optima_add_up_to_the_fully_adaptive_one_or_more() {
    for case in SOLVED.iter() {
        case.assert_at_most(case.fully_adaptive, case.sides[0].adaptive + case.sides[1].adaptive);
    }
}

#[test]
fn independent_demand_has_a_gap_only_under_limits() -> Result<()> {
    let mut gaps_under_limits = 0;
    for seed in 0..30 {
        let draws = &mut Draws::new(seed);
        let mut market = Generator::new(3, 3, Tastes::Paper).generate(seed)?;
        for agent in Side::BOTH.map(|side| market.agents(side)).into_iter().flatten() {
            market.set_model(agent, Arc::new(Independent::new(chances(draws, 3))?))?;
        }
        let [fixed, adaptive] =
            [Class::FullyStatic, Class::FullyAdaptive].map(|class| best(&market, class, None));
        assert!((adaptive - fixed).abs() <= 1e-9 * adaptive, "seed {seed}: {fixed}, {adaptive}");

        market.set_default_limit(Side::Supplier, Limit::at_most(1)?);
        let fixed = best(&market, Class::FullyStatic, None);
        gaps_under_limits += usize::from(best(&market, Class::FullyAdaptive, None) > 1.01 * fixed);
    }
    assert!(gaps_under_limits > 5, "{gaps_under_limits}");
    Ok(())
}

#[test]
fn every_bound_lies_above_its_optimum() -> Result<()> {
    for case in SOLVED.iter() {
        let above = |kind, first, optimum| {
            let options = BoundOptions::default();
            let found = bound(&case.market, kind, first, &options, &mut Budget::unlimited())?;
            case.assert_at_most(optimum, found.matches);
            Ok::<_, requite::Error>(found.matches - found.gap)
        };
        let (is_mnl, has_solver) = (case.market.is_mnl(), cfg!(feature = "lp"));
        for side in &case.sides {
            let mut tightest = side.adaptive;
            if has_solver {
                let attained = above(BoundKind::ConfigurationLp, Some(side.first), side.adaptive)?;
                // The correlation gap is proven against the LP, not only against the optimum.
                let factor = SUBMODULAR_FACTOR.powi(if side.is_submodular { 1 } else { 2 });
                case.assert_at_most(factor * attained, side.fixed);
                tightest = tightest.max(attained);
            }
            if is_mnl {
                above(BoundKind::Concave, Some(side.first), tightest)?;
            }
        }
        if is_mnl && has_solver {
            above(BoundKind::FullyStaticLp, None, case.fully_static)?;
            above(BoundKind::FullyAdaptiveLp, None, case.fully_adaptive)?;
        }
    }
    Ok(())
}
