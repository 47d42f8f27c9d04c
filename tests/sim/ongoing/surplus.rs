//! Rewards where customers ask more suppliers than they have seats for.

use requite::{Agent, Arrival, Config, Engine, Offer, Picks, Result, Seats, Settings};

const JOB: u64 = 0;
const SEEKER: Agent = Agent::customer(99);

/// Seekers 0 to 3 have asked the job, which has 3 seats. Seeker 0 has also asked `spare` others.
fn engine_with(spare: u64) -> Result<Engine> {
    let mut config = Config::default();
    config.ongoing = true;
    (config.suppliers.seats, config.suppliers.picks) = (Seats::new(3), Picks::Each);
    let engine = Engine::new(&config)?;
    for (seeker, job) in (0..4).map(|seeker| (seeker, JOB)).chain((1..=spare).map(|job| (0, job))) {
        engine.request(Agent::customer(seeker), job, 9.0)?;
    }
    Ok(engine)
}

#[track_caller]
fn assert_reward(engine: &Engine, job: u64, expected: f64) {
    let (jobs, mut offer) = ([job], Offer::default());
    engine.preview(&Arrival::new(SEEKER).candidates(&jobs, &[1.0], &[1.0]), &mut offer).unwrap();
    let reward = f64::from(offer.rewards()[0]);
    assert!((reward / expected - 1.0).abs() < 1e-5, "{reward} for {expected}");
}

/// Half the chance that at most two of four requests succeed.
const EXACT: f64 = 0.5 * (1.0 - 0.6561 - 4.0 * 0.729 * 0.1);

fn blended(weight: f64) -> f64 {
    EXACT.powf(1.0 - weight) * (0.5 * (1.0_f64 + 4.0 / 3.0).powf(-0.9)).powf(weight)
}

#[test]
fn spare_requests_move_a_reward_toward_the_count_of_requests() -> Result<()> {
    assert_reward(&engine_with(64)?, JOB, EXACT);
    assert_reward(&engine_with(96)?, JOB, blended(1.5 * 32.0 / 100.0));
    let engine = engine_with(996)?;
    assert_reward(&engine, JOB, blended(0.7));
    assert_reward(&engine, 5000, 0.5);
    assert_reward(
        &Engine::restore(&engine.snapshot()?, &requite::Options::default())?,
        JOB,
        blended(0.7),
    );
    engine.configure(SEEKER, &Settings::default().seats(Seats::UNLIMITED))?;
    assert_reward(&engine, JOB, EXACT);
    Ok(())
}

#[test]
fn the_best_list_is_found_by_the_adjusted_rewards() -> Result<()> {
    // By its exact reward the job would be the worst of all, and a search could skip it.
    let (engine, mut offer) = (engine_with(996)?, Offer::default());
    engine.configure(SEEKER, &Settings::default().limit(requite::Limit::at_most(1)?))?;
    let jobs: Vec<u64> = (2000..2500).chain([JOB]).collect();
    let back: Vec<f32> = jobs.iter().map(|&job| if job == JOB { 1.0 } else { 0.1 }).collect();
    engine.preview(&Arrival::new(SEEKER).candidates(&jobs, &[1.0; 501], &back), &mut offer)?;
    assert_eq!(offer.shown(), [JOB]);
    Ok(())
}
