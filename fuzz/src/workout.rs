//! Calls on an engine, and what must hold after them wherever its state came from.

use requite::{Arrival, Config, Engine, Expiry, Offer, Options, Result, Scale, Settings, Side};

use crate::Input;

/// Options that keep events and released requests.
pub fn options() -> Options {
    let mut options = Options::default();
    (options.keep_events, options.keep_released) = (true, true);
    options
}

/// An empty engine with rules from `input`.
pub fn engine(input: &mut Input<'_>) -> Engine {
    let mut config = Config::default();
    config.first = input.one_of(&Side::BOTH);
    (config.two_way, config.ignore_open_offers) = (input.flag(), input.flag());
    for side in Side::BOTH {
        config.side_mut(side).limit = input.limit();
        config.side_mut(side).outside = input.one_of(&[1.0, 0.0, 1e-12, 1e12]);
    }
    Engine::with_options(&config, &options()).unwrap()
}

/// Makes some calls, and returns the records of their changes.
pub fn work(engine: &Engine, input: &mut Input<'_>) -> Vec<u8> {
    let sequence = || engine.totals().unwrap().sequence;
    for _ in 0..input.below(24) {
        let before = sequence();
        if call(engine, input).is_err() {
            assert_eq!(sequence(), before, "a failed call changed something");
        }
    }
    let mut log = Vec::new();
    engine.take_events(&mut log).unwrap();
    log
}

fn call(engine: &Engine, input: &mut Input<'_>) -> Result<()> {
    let agent = input.agent();
    let ticket = engine.agent(agent)?.ticket.unwrap_or(agent.id.into());
    match input.below(14) {
        0..3 => {
            let count = input.length();
            let ids = input.list(count, Input::number);
            let (weights, back) =
                (input.list(count, Input::float), input.list(count, Input::float));
            let arrival = Arrival::new(agent)
                .candidates(&ids, &weights, &back)
                .scale(input.one_of(&[Scale::Weights, Scale::Logits, Scale::Probabilities]))
                .min_length(input.number() as u32)
                .relevance(input.float());
            let mut offer = Offer::default();
            engine.offer(&arrival, &mut offer)?;
            let mut chances = offer.probabilities().iter().chain(offer.rewards());
            assert!(chances.all(|chance| (0.0..=1.0001).contains(chance)), "{offer:?}");
            assert!((0.0..=1.0001).contains(&offer.expected_matches()), "{offer:?}");
            Ok(())
        }
        3 | 4 => engine.choose(ticket, input.number()).map(drop),
        5 => engine.decline(ticket),
        6 | 7 => engine.request(agent, input.number(), input.float()).map(drop),
        8 => {
            let settings = Settings::default().limit(input.limit()).outside(input.float());
            engine.configure(agent, &settings.forecast(input.float()))
        }
        9 => engine.withdraw(agent).map(drop),
        10 => engine.remove(agent).map(drop),
        11 => engine.reopen(agent).map(drop),
        12 => engine.set_time(input.number()),
        _ => {
            let mut expiry = Expiry::default();
            expiry.offers_before = input.number();
            expiry.requests_before = input.number();
            expiry.agents_before = input.number();
            engine.expire(&expiry).map(drop)
        }
    }
}

/// Applies every record of a sound log.
pub fn replay(engine: &Engine, mut log: &[u8]) {
    while !log.is_empty() {
        log = &log[engine.apply_event(log).unwrap().length..];
    }
}

/// Checks that its snapshot restores to the same state, and returns the restored engine.
pub fn check_round_trip(engine: &Engine) -> Engine {
    let snapshot = engine.snapshot().unwrap();
    let restored = Engine::restore(&snapshot, &options()).unwrap();
    assert_eq!(restored.snapshot().unwrap(), snapshot);
    let (totals, restored_totals) = (engine.totals().unwrap(), restored.totals().unwrap());
    assert_eq!(totals.expected_matches, restored_totals.expected_matches);
    assert_eq!(totals.requests, restored_totals.requests);
    restored
}

/// Checks that an engine takes more calls, and that a copy of it can follow them.
pub fn survive(engine: &Engine, input: &mut Input<'_>) {
    let follower = check_round_trip(engine);
    replay(&follower, &work(engine, input));
    assert_eq!(follower.snapshot().unwrap(), engine.snapshot().unwrap());
    // Counters end at 2⁶², which only a forged snapshot can come near.
    let totals = engine.totals().unwrap();
    if totals.sequence.max(totals.matches) < 1 << 62 {
        check_round_trip(engine);
    }
}
