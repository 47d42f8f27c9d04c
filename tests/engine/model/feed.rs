//! Reads event records as `docs/internals/formats.md` describes them, without the engine's own decoder.

use requite::{Agent, Engine, Limit, Side};

use super::reference::{Change, Entry};

pub fn take(engine: &Engine) -> Vec<u8> {
    let mut log = Vec::new();
    engine.take_events(&mut log).unwrap();
    log
}

pub fn records(mut log: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || log.split_off(..u32::from_le_bytes(*log.first_chunk()?) as usize))
}

struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn number(&mut self, bytes: usize) -> u64 {
        let field = self.0.split_off(..bytes).unwrap();
        field.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    fn float(&mut self) -> f32 {
        f32::from_bits(self.number(4) as u32)
    }

    fn agent(&mut self) -> Agent {
        Agent::new(Side::BOTH[self.number(1) as usize], self.number(8))
    }

    fn limit(&mut self) -> Limit {
        Limit::at_most(self.number(4) as u32).unwrap_or(Limit::NONE)
    }

    fn entries(&mut self) -> Vec<Entry> {
        let count = self.number(4);
        let entry = |_| Entry {
            id: self.number(8),
            weight_back: Some(self.float()).filter(|&weight| weight != -1.0),
            probability: self.float(),
        };
        (0..count).map(entry).collect()
    }
}

pub fn change(record: &[u8]) -> Change {
    let mut body = Fields(&record[20..record.len() - 4]);
    let change = match record[5] {
        1 => Change::SetTime(body.number(8)),
        2 => Change::Offer(body.agent(), body.number(8).into(), body.entries()),
        3 => Change::Choose(body.number(8).into(), Some(body.number(8))),
        4 => Change::Choose(body.number(8).into(), None),
        5 => Change::Request(body.agent(), body.number(8), body.float()),
        6 => Change::Configure(
            body.agent(),
            Some(body.limit()),
            Some(body.float()),
            Some(body.float()),
        ),
        7 => Change::Withdraw(body.agent()),
        8 => Change::Remove(body.agent()),
        9 => Change::Reopen(body.agent()),
        10 => Change::ExpireOffer(body.agent()),
        11 => Change::ExpireRequest(body.agent()),
        12 => Change::Forget(body.agent()),
        kind => panic!("kind {kind} is not documented"),
    };
    assert!(body.0.is_empty(), "{change:?} has bytes left over");
    change
}
