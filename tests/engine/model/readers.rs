//! Snapshots that are read in pieces while calls go on: each must be that of its own instant.

use std::io::Read;

use requite::{Agent, Config, Engine, Settings, Side, SnapshotReader};

use super::caller::Caller;
use super::calls;
use crate::checks::{Context, seeds};
use crate::draws::Draws;

/// A reader, and the bytes that it has yet to give.
struct Reading(SnapshotReader, Vec<u8>);

/// Up to three readers of one engine at once.
pub struct Readers {
    draws: Draws,
    /// About how many steps lie between two that open a reader.
    period: usize,
    open: Vec<Reading>,
    pub finished: usize,
}

impl Readers {
    pub fn new(seed: u64, period: usize) -> Self {
        Self { draws: Draws::new(seed ^ 1 << 63), period, open: Vec::new(), finished: 0 }
    }

    /// Now and then opens a reader, reads a piece from one, or gives one up.
    pub fn step(&mut self, engine: &Engine) {
        if self.open.len() < 3 && self.draws.one_in(self.period) {
            let (bytes, reader) = (engine.snapshot().unwrap(), engine.snapshot_reader().unwrap());
            let sequence = engine.totals().unwrap().sequence;
            assert_eq!((reader.size(), reader.sequence()), (bytes.len(), sequence));
            self.open.push(Reading(reader, bytes));
        }
        let Self { draws, open, finished, .. } = self;
        open.retain_mut(|Reading(reader, rest)| {
            if !draws.one_in(4) {
                return true;
            }
            let most = draws.one_of(&[1, 60, reader.size() / 8, reader.size() / 3]);
            let mut piece = vec![0; 1 + draws.below(most)];
            let length = reader.read(&mut piece).unwrap();
            let expected: Vec<u8> = rest.drain(..piece.len().min(rest.len())).collect();
            assert!(piece[..length] == expected, "snapshot {} is torn", reader.sequence());
            *finished += usize::from(length == 0);
            length > 0 && !draws.one_in(100)
        });
    }
}

/// A reader takes a small market's whole side at once. Here idle agents lie between the ids that
/// the calls use, so that changes come while some of a side are written and others are not.
fn run_among_idle_agents(config: Config, seed: u64) {
    let (engine, mut caller) =
        (Engine::new(&config).unwrap(), Caller::new(seed, 8, config).with_every_call());
    let mut readers = Readers::new(seed, 30);
    for step in 0..600 {
        let _context = Context(seed, step, &config);
        // Expiry forgets them, and frees their slots for others.
        for side in Side::BOTH {
            if !engine.agent(Agent::new(side, 100)).unwrap().known && step % 20 == 0 {
                for id in 100..600 {
                    engine.configure(Agent::new(side, id), &Settings::default()).unwrap();
                }
            }
        }
        caller.call(&engine);
        readers.step(&engine);
    }
    assert!(readers.finished > 0);
}

#[test]
fn a_snapshot_of_many_batches_is_that_of_one_instant() {
    for seed in seeds(32) {
        let mut turn_based = calls::config(seed);
        turn_based.learn = seed & 8 != 0;
        run_among_idle_agents(
            if seed % 3 == 0 { turn_based } else { calls::ongoing_config(seed) },
            seed,
        );
    }
}
