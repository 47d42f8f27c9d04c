use requite::analysis::{Order, Sampling, Scenario, Simulator, look_ahead};
use requite::policy::{Class, Forecast, Policy};
use requite::{Agent, Budget, Config, Engine, ErrorKind, Limit, Result, Side};

use super::{assert_plays_to, best, crowded, exact, paper, with};
use crate::common::dense_market;
use crate::draws::Draws;
use crate::plain::{assert_close, drawn_market};

#[test]
fn it_keeps_a_supplier_for_the_one_who_needs_her() -> Result<()> {
    // The first customer slightly prefers the only supplier whom the second can have.
    let mut market = dense_market(&[[1.0, 1.0], [1.0, 0.0]], &[[1.25, 1.0], [9.0, 0.0]]);
    market.set_default_limit(Side::Customer, Limit::at_most(1)?);
    market.set_default_outside(Side::Customer, 0.0)?;
    let scenario = with(|scenario| scenario.order = Order::File);
    let (forecast, trial) = look_ahead(&market, &scenario, &mut Budget::unlimited())?;
    assert_eq!(forecast.loads(), [(0, 10.25), (1, 0.0)]);
    assert_close(trial.greedy_matches, 10.25 / 11.25, 1e-6, 0);
    assert_close(trial.matches, 0.5 + 0.9, 1e-6, 0);
    assert!(trial.is_exact && !trial.kept_greedy && trial.guarantee.unwrap().share == 0.5);
    assert_plays_to(&Simulator::new(&market, Policy::LookAhead, &scenario)?, trial.matches);
    Ok(())
}

#[test]
fn it_lies_between_greedy_and_the_optimum_and_plays_to_its_exact_value() -> Result<()> {
    let mut gains = 0;
    for seed in 0..40 {
        let mut draws = Draws::new(seed);
        let market = if seed < 15 { paper(3, seed) } else { drawn_market(&mut draws, 4, 3) };
        let scenario = with(|scenario| {
            (scenario.first, scenario.order) =
                (draws.one_of(&Side::BOTH), draws.one_of(&[Order::File, Order::Random]));
        });
        let value = |policy| exact(&market, policy, &scenario);
        let (matches, greedy) = (value(Policy::LookAhead)?, value(Policy::Greedy)?);
        assert!(matches >= greedy * (1.0 - 1e-9), "seed {seed}");
        assert!(matches <= best(&market, Class::OneSidedAdaptive)? * (1.0 + 1e-6), "seed {seed}");
        if matches > 1.002 * greedy {
            gains += 1;
            assert_plays_to(&Simulator::new(&market, Policy::LookAhead, &scenario)?, matches);
        }
    }
    assert!(gains > 0);
    Ok(())
}

#[test]
fn simulation_finds_a_damping_for_a_crowded_market_and_none_for_a_dense_one() -> Result<()> {
    let scenario = with(|scenario| scenario.sampling = Sampling::Runs(40));
    let trial =
        |market| look_ahead(&market, &scenario, &mut Budget::unlimited()).map(|found| found.1);
    let crowded = trial(crowded(200, 100))?;
    assert!(!crowded.is_exact && crowded.matches > 1.01 * crowded.greedy_matches, "{crowded:?}");
    let dense = trial(paper(60, 0))?;
    assert!(dense.kept_greedy && dense.matches == dense.greedy_matches, "{dense:?}");
    Ok(())
}

#[test]
fn a_trial_measures_what_the_simulator_does() -> Result<()> {
    let (market, scenario) =
        (paper(7, 2), with(|scenario| scenario.sampling = Sampling::Runs(500)));
    for policy in [Policy::LookAhead, Policy::TwoWay] {
        let simulator = Simulator::new(&market, policy, &scenario)?;
        let (trial, played) = (simulator.trial().unwrap(), simulator.estimate(1500)?);
        assert!(!trial.is_exact && (trial.matches - played.matches).abs() < 5.0 * played.std_error);
    }
    assert_eq!(Simulator::new(&market, Policy::Greedy, &Scenario::default())?.trial(), None);
    Ok(())
}

#[test]
fn a_past_round_adds_up_by_id_and_bad_numbers_are_named() -> Result<()> {
    let past = |loads: &[(u64, f32)], damping| {
        Forecast::from_past_round(Side::Customer, loads.iter().copied(), damping)
    };
    let forecast = past(&[(u64::MAX, 1.0), (4, 2.0), (u64::MAX, 5.0)], 0.5)?;
    assert_eq!(forecast.loads(), [(4, 2.0), (u64::MAX, 6.0)]);
    let engine = Engine::new(&Config::default())?;
    forecast.apply(&engine, 0.5)?;
    assert_eq!(forecast.apply(&engine, 1.5).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(engine.agent(Agent::customer(u64::MAX))?.forecast, 1.5);

    let error = past(&[(1, 1.0), (7, f32::NAN)], 0.5).unwrap_err();
    assert!(error.position() == Some(1) && error.to_string().contains("customer 7"));
    assert!(past(&[], -0.1).unwrap_err().to_string().contains("damping"));
    Ok(())
}
