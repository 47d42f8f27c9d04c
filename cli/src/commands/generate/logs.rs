//! The logs of a simulated platform, and the scores of its ranker.

use std::fmt::Write;

use anyhow::{Result, ensure};
use rand_pcg::Pcg64Dxsm;
use rand_pcg::rand_core::{Rng, SeedableRng};
use requite::analysis::{Order, Scenario, Simulator};
use requite::choice::ChoiceLog;
use requite::market::Market;
use requite::policy::Policy;
use requite::{Agent, Limit, Side};

use crate::progress::Watch;

const CUSTOMER_LIMIT: u32 = 10;

/// The slope and intercept that turn each side's scores back into weights.
const CALIBRATIONS: [(f64, f64); 2] = [(1.5, -3.0), (0.8, -1.0)];

/// The score behind a weight that an agent of `side` gives. It must be above 0.
pub fn score(side: Side, weight: f32) -> f32 {
    let (slope, intercept) = CALIBRATIONS[side as usize];
    ((f64::from(weight).ln() - intercept) / slope) as f32
}

/// Each side's log as CSV. In a round an engine serves every customer, and then every supplier.
///
/// It gives the market the limits of that platform.
pub fn simulate(market: &mut Market, rounds: u32, seed: u64) -> Result<[String; 2]> {
    let most_rows =
        market.count(Side::Customer) as u64 * u64::from(CUSTOMER_LIMIT) * u64::from(rounds);
    let limit = ChoiceLog::MAX_ROWS as u64;
    ensure!(most_rows <= limit, "a log of up to {most_rows} rows is past the limit of {limit}");

    market.set_default_limit(Side::Customer, Limit::at_most(CUSTOMER_LIMIT)?);
    let mut scenario = Scenario::default();
    scenario.order = Order::File;
    let simulator = Simulator::new(market, Policy::Greedy, &scenario)?;
    let mut logs = Side::BOTH.map(|side| format!("offer,{side},{},score,chosen\n", side.other()));
    let (mut random, mut number) = (Pcg64Dxsm::seed_from_u64(seed), 0);
    let watch = Watch::unlimited();
    for round in 0..rounds {
        watch.show("simulating", round.into(), Some(rounds.into()));
        simulator.run_with_choices(round.into(), |agent, shown| {
            if shown.is_empty() {
                return None;
            }
            let choice = draw_choice(market, agent, shown, &mut random);
            number += 1;
            for &id in shown {
                let score = score(agent.side, market.weight(agent, id));
                let chosen = u8::from(choice == Some(id));
                writeln!(logs[agent.side as usize], "{number},{},{id},{score},{chosen}", agent.id)
                    .expect("a string takes any text");
            }
            choice
        })?;
    }
    Ok(logs)
}

/// One stream serves all rounds, and is apart from the simulator's, so that a seed fixes the log.
fn draw_choice(market: &Market, agent: Agent, shown: &[u64], random: &mut impl Rng) -> Option<u64> {
    let weight = |id| f64::from(market.weight(agent, id));
    let total = f64::from(market.outside(agent)) + shown.iter().map(|&id| weight(id)).sum::<f64>();
    let mut rest = total * random.next_u64() as f64 / u64::MAX as f64;
    shown.iter().copied().find(|&id| {
        rest -= weight(id);
        rest < 0.0
    })
}
