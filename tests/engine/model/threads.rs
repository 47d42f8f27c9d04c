//! Eight threads on one engine. Its event feed gives the order in which their calls took effect,
//! and the model, taken through that order, must agree with everything that they were told.

use std::collections::BTreeMap;
use std::sync::{Barrier, Mutex};

use requite::{Engine, ErrorKind, Offer, Ticket};

use super::calls::{self, Call, Caller, keeping_all};
use super::reference::{Answer, Change, Model};
use super::{Context, feed, rules, seeds};

const THREADS: usize = 8;
const POPULATION: usize = 12;

/// What the threads were told.
#[derive(Default)]
struct Told {
    offers: BTreeMap<Ticket, Vec<u64>>,
    choices: BTreeMap<Ticket, (Option<u64>, Answer)>,
    snapshots: Vec<Vec<u8>>,
    log: Vec<u8>,
}

fn work(engine: &Engine, mut caller: Caller, told: &Mutex<Told>) {
    let mut offer = Offer::default();
    for _ in 0..600 {
        let (call, flaw) = caller.next();
        match (call.make(engine, &mut offer), call) {
            (Err(error), _) => assert_ne!(error.kind(), ErrorKind::Panicked),
            (Ok(_), call) if flaw.is_some() => panic!("{call:?} was accepted"),
            (Ok(_), Call::Serve(_)) => {
                caller.remember(&offer);
                let shown = offer.shown().to_vec();
                assert_eq!(told.lock().unwrap().offers.insert(offer.ticket(), shown), None);
            }
            (Ok(answer), Call::Change(Change::Choose(ticket, chosen))) => {
                let earlier = told.lock().unwrap().choices.insert(ticket, (chosen, answer));
                assert!(earlier.is_none_or(|earlier| earlier == (chosen, answer)));
            }
            _ => {}
        }
        match caller.draws.below(40) {
            0 => engine.take_events(&mut told.lock().unwrap().log).unwrap(),
            1 => {
                let snapshot = engine.snapshot().unwrap();
                told.lock().unwrap().snapshots.push(snapshot);
            }
            // With few cores, a thread would otherwise finish within one time slice.
            2..8 => std::thread::yield_now(),
            _ => {}
        }
    }
}

/// Returns how many matches were made.
fn run(seed: u64) -> u64 {
    let config = calls::config(seed);
    let new_engine = || Engine::with_options(&config, &keeping_all()).unwrap();
    let (engine, told, start) = (&new_engine(), &Mutex::default(), &Barrier::new(THREADS));
    std::thread::scope(|scope| {
        for thread in 0..THREADS as u64 {
            let caller = Caller::new(seed << 8 | thread, POPULATION, config.first);
            scope.spawn(move || {
                start.wait();
                work(engine, caller, told);
            });
        }
    });
    let Told { mut offers, mut choices, snapshots, mut log } =
        std::mem::take(&mut *told.lock().unwrap());
    engine.take_events(&mut log).unwrap();
    let sequence_of = |bytes| Engine::restore(bytes, &keeping_all())?.totals().map(|t| t.sequence);
    let snapshots: Vec<_> =
        snapshots.iter().map(|bytes| (sequence_of(bytes).unwrap(), bytes)).collect();

    let (follower, mut model, mut released) = (new_engine(), Model::new(config), Vec::new());
    for (step, record) in feed::records(&log).enumerate() {
        let change = feed::change(record);
        let _context = Context(seed, step, &change);
        assert!(follower.apply_event(record).unwrap().fresh);
        let answer = model.apply(&change).unwrap();
        match change {
            Change::Offer(_, ticket, ref entries) => {
                let shown = entries.iter().map(|entry| entry.id).collect();
                assert_eq!(offers.remove(&ticket), Some(shown));
            }
            Change::Choose(ticket, chosen) => {
                assert_eq!(choices.remove(&ticket), Some((chosen, answer)))
            }
            _ => {}
        }
        rules::check_state(&follower, &model, POPULATION);
        released.extend(rules::check_released(&follower, &mut model));
        for (_, snapshot) in snapshots.iter().filter(|(at, _)| *at == model.sequence) {
            assert!(follower.snapshot().unwrap() == **snapshot, "a snapshot was torn");
        }
    }
    assert!(offers.is_empty() && choices.is_empty(), "the feed lacks {offers:?} and {choices:?}");
    rules::check_state(engine, &model, POPULATION);
    assert!(engine.snapshot().unwrap() == follower.snapshot().unwrap());
    let mut own_released = Vec::new();
    engine.take_released(&mut own_released).unwrap();
    assert_eq!(own_released, released);
    model.matches
}

#[test]
fn eight_threads_follow_the_model() {
    assert!(seeds(8).map(run).sum::<u64>() > 0);
}
