//! Every call on every kind of engine, with no model: copies of the engine must stay equal to it.

use requite::{Config, Engine, ErrorKind, Offer, Options};

use super::caller::Caller;
use super::calls::{self, Call, keeping_all};
use super::feed;
use super::readers::Readers;
use crate::checks::{Context, assert_reached, seeds};

/// Returns the versions of the snapshots that came up.
fn run(config: Config, seed: u64) -> Vec<String> {
    let new_engine = || Engine::with_options(&config, &keeping_all()).unwrap();
    let (engine, mut follower, mut versions) = (new_engine(), new_engine(), Vec::new());
    let mut caller = Caller::new(seed, 5, config).with_every_call();
    let mut readers = Readers::new(seed, 10);
    for step in 0..500 {
        let _context = Context(seed, step, &config);
        caller.call(&engine);
        readers.step(&engine);
        for record in feed::records(&feed::take(&engine)) {
            follower.apply_event(record).unwrap();
        }
        engine.check_invariants().unwrap();
        let snapshot = engine.snapshot().unwrap();
        assert!(follower.snapshot().unwrap() == snapshot, "the follower differs");
        if caller.draws.one_in(5) {
            follower = Engine::restore(&snapshot, &Options::default()).unwrap();
        }
        versions.push(snapshot[8]);
    }
    versions.windows(2).map(|pair| format!("{} to {}", pair[0], pair[1])).collect()
}

/// Here a snapshot's version comes and goes with the further pages.
#[test]
fn a_turn_based_market_with_pages_defaults_and_learning_is_copied_exactly() {
    let run = |seed| {
        let mut config = calls::config(seed);
        config.learn = seed & 8 != 0;
        run(config, seed)
    };
    assert_reached(seeds(16).flat_map(run), "1 to 1, 1 to 2, 2 to 1, 2 to 2");
}

/// The engine without a limit gets only the calls that the other one takes.
#[test]
fn a_call_past_the_memory_limit_changes_nothing() {
    let mut refusals = 0;
    for seed in seeds(32) {
        let (config, mut options) = (calls::ongoing_config(seed), keeping_all());
        options.memory_limit = Some(2000 << (seed % 7));
        let tight = Engine::with_options(&config, &options).unwrap();
        let free = Engine::with_options(&config, &keeping_all()).unwrap();
        let (mut caller, mut offer) = (Caller::new(seed, 30, config), Offer::default());
        for step in 0..200 {
            let call = caller.next().0;
            let _context = Context(seed, step, &call);
            let answer = call.make(&tight, &mut offer);
            if answer.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
                refusals += 1;
                // Each thing that expires is a change of its own.
                for record in feed::records(&feed::take(&tight)) {
                    let is_fresh = free.apply_event(record).unwrap().fresh;
                    assert!(!is_fresh || matches!(call, Call::Expire(_)));
                }
            } else {
                assert_eq!(call.make(&free, &mut Offer::default()), answer);
            }
            if let (Call::Serve(visit), Ok(_)) = (&call, answer) {
                caller.remember(visit.agent, &offer);
            }
            assert!(tight.snapshot().unwrap() == free.snapshot().unwrap());
        }
    }
    assert!(refusals > 100);
}
