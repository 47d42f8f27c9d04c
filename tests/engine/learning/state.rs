//! What is learned is state: it is stored, replayed, seeded, frozen and reset.

use requite::choice::ChoiceLog;
use requite::{
    Agent, Arrival, Budget, Config, CpuPath, Engine, ErrorKind, Offer, Options, Picks, Result,
    Scale, Side,
};

use super::{HOSTS, Site, config, kind, ongoing};

#[test]
fn every_cpu_path_restart_and_replay_learn_the_same_bits() -> Result<()> {
    for config in [config(), ongoing(Picks::One), ongoing(Picks::Each)] {
        let mut plain = Site::new(&config)?;
        plain.play(600)?;
        for path in CpuPath::available() {
            let mut options = Options::default();
            (options.keep_events, options.cpu_path) = (true, Some(path));
            let (mut site, mut log) = (Site::with_options(&config, &options)?, Vec::new());
            for _ in 0..6 {
                site.play(100)?;
                site.engine.take_events(&mut log)?;
                site.engine = Engine::restore(&site.engine.snapshot()?, &options)?;
            }
            let (replica, mut rest) = (Engine::new(&config)?, &log[..]);
            while !rest.is_empty() {
                rest = &rest[replica.apply_event(rest)?.length..];
            }
            assert!(
                site.engine.snapshot()? == plain.engine.snapshot()?,
                "{path}, {}",
                kind(&config)
            );
            assert!(replica.snapshot()? == plain.engine.snapshot()?, "{path}, {}", kind(&config));
        }
    }
    Ok(())
}

#[test]
fn a_fit_seeds_it() -> Result<()> {
    let (mut site, mut log) = (Site::new(&config())?, (Vec::new(), Vec::new(), Vec::new()));
    site.ranker = (0.2, 4.0);
    for offer in 0..3000 {
        let logit = 4.0 * site.draws.uniform() - 4.5;
        log.0.push(offer);
        log.1.push(site.draws.uniform() < 1.0 / (1.0 + (-logit).exp()));
        log.2.push(site.score(logit).into());
    }
    let fit = ChoiceLog::new(&log.0, &log.1, &["score"], &log.2).fit(&mut Budget::unlimited())?;
    let (slope, intercept) = (fit.slopes[0].value, fit.intercept.expect("there is one").value);
    site.engine.seed_learning(Side::Customer, slope as f32, intercept as f32, fit.offers as u32)?;
    assert_eq!(site.engine.learned(Side::Customer)?.choices, 3000.0);
    for _ in 0..300 {
        site.play(1)?;
        assert!(site.error(Side::Customer)? < 0.3);
    }

    // A wrong seed, however trusted, does not last.
    site.engine.seed_learning(Side::Customer, 1.0, 0.0, u32::MAX)?;
    site.play(4000)?;
    site.assert_has_learned("after a wrong seed");
    Ok(())
}

#[test]
fn it_can_be_frozen_and_reset() -> Result<()> {
    let mut site = Site::new(&config())?;
    let all_learned = |site: &Site| {
        let hosts = (0..HOSTS as u64).map(|id| site.engine.agent(Agent::supplier(id)).unwrap());
        let sides = Side::BOTH.map(|side| site.engine.learned(side).unwrap());
        let habits: Vec<_> = hosts.map(|host| (host.keenness, host.learned_forecast)).collect();
        (sides.map(|side| (side.slope, side.intercept, side.choices)), habits)
    };
    let blank = all_learned(&site);
    site.play(300)?;
    site.engine.freeze_learning(true)?;
    let frozen = all_learned(&site);
    site.engine = Engine::restore(&site.engine.snapshot()?, &Options::default())?;
    site.play(300)?;
    assert!(frozen != blank && all_learned(&site) == frozen);

    site.engine.freeze_learning(false)?;
    site.play(300)?;
    assert_ne!(all_learned(&site), frozen);
    site.engine.reset_learning()?;
    assert_eq!(all_learned(&site), blank);
    Ok(())
}

#[test]
fn a_calibration_outlives_a_restart() -> Result<()> {
    let (engine, mut offer) = (Engine::new(&config())?, Offer::default());
    engine.calibrate(Side::Customer, 2.0, -1.0)?;
    let restored = Engine::restore(&engine.snapshot()?, &Options::default())?;
    let guest = Arrival::new(Agent::customer(7)).candidates(&[101], &[0.5], &[0.0]);
    restored.preview(&guest.scale(Scale::Scores), &mut offer)?;
    assert_eq!(offer.probabilities(), [0.5]);
    Ok(())
}

#[test]
fn bad_calls_are_refused_and_change_nothing() -> Result<()> {
    let (engine, plain) = (Engine::new(&config())?, Engine::new(&Config::default())?);
    let before = engine.snapshot()?;
    for (slope, intercept) in [(0.0, 0.0), (-1.0, 0.0), (f32::NAN, 0.0), (1.0, f32::INFINITY)] {
        let error = engine.seed_learning(Side::Customer, slope, intercept, 1).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains("slope"));
    }
    assert_eq!(engine.snapshot()?, before);
    for refused in [
        plain.learned(Side::Customer).map(drop),
        plain.seed_learning(Side::Customer, 1.0, 0.0, 1),
        plain.freeze_learning(true),
        plain.reset_learning(),
    ] {
        assert!(refused.unwrap_err().to_string().contains("REQUITE_LEARN"));
    }
    Ok(())
}
