//! Requite's own policies, the two controls and wrong assumptions, each against a plain twin.

mod fully_static;
mod look_ahead;
mod runs;
mod two_way;

use requite::analysis::{Scenario, Simulator, exact_matches, optimum};
use requite::market::{Generator, Market, Tastes};
use requite::policy::{Class, Policy};
use requite::{Budget, Result};

fn paper(size: usize, seed: u64) -> Market {
    Generator::new(size, size, Tastes::Paper).generate(seed).unwrap()
}

fn crowded(customers: usize, suppliers: usize) -> Market {
    let mut generator = Generator::crowded();
    (generator.customers, generator.suppliers) = (customers, suppliers);
    generator.generate(1).unwrap()
}

fn with(change: impl FnOnce(&mut Scenario)) -> Scenario {
    let mut scenario = Scenario::default();
    change(&mut scenario);
    scenario
}

fn exact(market: &Market, policy: Policy, scenario: &Scenario) -> Result<f64> {
    exact_matches(market, policy, scenario, &mut Budget::unlimited())
}

fn best(market: &Market, class: Class) -> Result<f64> {
    Ok(optimum(market, class, None, &mut Budget::unlimited())?.matches)
}

#[track_caller]
fn assert_plays_to(simulator: &Simulator, expected: f64) {
    let played = simulator.estimate(3000).unwrap();
    assert!(played.std_error < 0.015, "{played:?} is too noisy to tell");
    let error = (played.matches - expected).abs();
    assert!(error < 4.0 * played.std_error + 1e-6, "{played:?} for {expected}");
}
