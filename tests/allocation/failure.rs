//! Each large allocation of a script of calls is refused in turn. The call must give an error and
//! change nothing, and its retry must leave what a call that never failed leaves.
//!
//! An allocation that cannot fail aborts this binary. `RUST_BACKTRACE=1` shows where it is.

use std::collections::BTreeSet;
use std::io::Read;

use requite::{Agent, Config, Engine, Error, ErrorKind, Picks, Result, Seats};

use crate::scripts::{self, Service, Step};
use crate::{LARGE_ALLOCATIONS, REFUSED};

/// Runs `call` without its large allocation of this number, and counts those that it asked for.
fn refusing<T>(number: Option<u64>, call: impl FnOnce() -> T) -> (T, u64) {
    LARGE_ALLOCATIONS.set(0);
    REFUSED.set(number);
    let answer = call();
    REFUSED.set(None);
    (answer, LARGE_ALLOCATIONS.get())
}

fn played(config: &Config, steps: &[Step]) -> Service {
    let mut service = Service::new(config);
    steps.iter().for_each(|(name, call)| call(&mut service).expect(name));
    service
}

/// The state, and how much waits to be taken.
fn state(service: &Service) -> (Vec<u8>, usize) {
    (service.engine.snapshot().unwrap(), service.engine.totals().unwrap().event_bytes)
}

/// The state, and all that the caller has been told or has yet to take.
fn outcome(mut service: Service) -> impl PartialEq {
    service.engine.check_invariants().unwrap();
    service.engine.take_events(&mut service.events).unwrap();
    service.engine.take_released(&mut service.released).unwrap();
    let (copy, answer) = (service.copy.snapshot().unwrap(), format!("{:?}", service.answer));
    (state(&service), copy, service.offers, service.events, service.released, answer)
}

/// `must_allocate` names the steps that have to be refused at least once.
fn refuse_each(config: &Config, steps: &[Step], must_allocate: &str) {
    let (mut service, mut refused, mut total) = (Service::new(config), BTreeSet::new(), 0);
    for (at, &(name, ref call)) in steps.iter().enumerate() {
        let (answer, count) = refusing(None, || call(&mut service));
        answer.expect(name);
        if count == 0 {
            continue;
        }
        let expected = outcome(played(config, &steps[..=at]));
        for number in 0..count {
            let mut service = played(config, &steps[..at]);
            let (before, which) = (state(&service), format!("{name}, allocation {number}"));
            let answer = refusing(Some(number), || call(&mut service)).0;
            assert_eq!(answer.map_err(|e| e.kind()), Err(ErrorKind::OutOfMemory), "{which}");
            // Each thing that expires is a change of its own.
            assert!(name == "expire" || state(&service) == before, "{which} changed the state");
            call(&mut service).expect(&which);
            assert!(outcome(service) == expected, "{which} left a trace");
        }
        refused.insert(name);
        total += count;
    }
    println!("{total} allocations were refused, in {refused:?}");
    let missed: Vec<_> = must_allocate.split(", ").filter(|name| !refused.contains(name)).collect();
    assert!(missed.is_empty(), "these steps no longer allocate much: {missed:?}");
}

const EVERY_MARKET: &str = "offer, page, further page, explain, shadow, record, request, choose, \
    configure, backlog, inbox, agents, snapshot, restore, take events, apply event, \
    take released, expire, reserve";

fn ongoing(picks: Picks, learn: bool) -> Config {
    let mut config = Config::default();
    (config.ongoing, config.two_way, config.learn) = (true, true, learn);
    for side in [&mut config.customers, &mut config.suppliers] {
        (side.picks, side.seats) = (picks, Seats::UNLIMITED);
    }
    config
}

#[test]
fn in_a_turn_based_market() {
    let config = Config::default();
    refuse_each(&config, &scripts::market(&config), &format!("{EVERY_MARKET}, models, remove"));
}

#[test]
fn in_an_ongoing_market() {
    let config = ongoing(Picks::Each, false);
    let own = "accept, requests, matches, set attention, attention, set defaults";
    refuse_each(&config, &scripts::market(&config), &format!("{EVERY_MARKET}, {own}"));
}

#[test]
fn in_a_market_that_learns() {
    let config = ongoing(Picks::One, true);
    refuse_each(&config, &scripts::market(&config), EVERY_MARKET);
}

#[test]
fn while_an_index_splits() {
    for (steps, name) in scripts::splits().iter().zip(["record", "reserve"]) {
        refuse_each(&Config::default(), steps, name);
    }
}

/// The copies that an open reader needs are no reason to refuse the engine's own calls.
#[test]
fn a_reader_fails_alone() -> Result<()> {
    let (job, mut failures) = (Agent::supplier(1), 0);
    for number in 0.. {
        let engine = Engine::new(&ongoing(Picks::Each, false))?;
        for seeker in 0..1000 {
            engine.request(Agent::customer(seeker), job.id, 1.0)?;
        }
        let (before, mut reader) = (engine.snapshot()?, engine.snapshot_reader()?);
        let mut bytes = Vec::with_capacity(2 * before.len());
        let ((removed, read), count) =
            refusing(Some(number), || (engine.remove(job), reader.read_to_end(&mut bytes)));
        assert!(removed? && engine.totals()?.requests == 0 && before.starts_with(&bytes));
        if number >= count {
            assert_eq!(read.unwrap(), before.len());
            break;
        }
        assert_eq!(read.unwrap_err().downcast::<Error>().unwrap().kind(), ErrorKind::OutOfMemory);
        assert!(reader.read(&mut [0]).is_err(), "a failed reader must not seem to be at its end");
        failures += 1;
    }
    assert!(failures >= 5);
    Ok(())
}
