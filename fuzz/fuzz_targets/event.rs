//! Edits real event records, mends their frames and checksums, and works the engine that took them.

#![no_main]

use requite::Engine;
use requite::ErrorKind::{Damaged, NewerVersion, OutOfOrder, TooLarge, Truncated};
use requite_fuzz::{Input, check_round_trip, engine, seal, survive, work};

/// Gives a record the right length, checks and sequence number.
fn mend(record: &mut [u8], sequence: u64, input: &mut Input<'_>) {
    let length = (record.len() as u32).to_le_bytes();
    if let Some(frame) = record.get_mut(..8) {
        if !input.rarely() {
            frame[..4].copy_from_slice(&length);
        }
        let check = crc32fast::hash(&frame[..6]).to_le_bytes();
        frame[6..].copy_from_slice(&check[..2]);
    }
    if let Some(field) = record.get_mut(12..20).filter(|_| !input.rarely()) {
        field.copy_from_slice(&sequence.to_le_bytes());
    }
    seal(record);
}

fn apply(engine: &Engine, record: &[u8]) {
    let before = engine.snapshot().unwrap();
    let applied = engine.apply_event(record);
    let mut echo = Vec::new();
    engine.take_events(&mut echo).unwrap();
    match applied {
        Ok(applied) if applied.fresh => {
            assert_eq!(echo, record[..applied.length], "two spellings of one event");
            assert!(!engine.apply_event(record).unwrap().fresh);
            return;
        }
        Ok(_) => {}
        Err(error) => assert!(
            matches!(error.kind(), Damaged | Truncated | NewerVersion | TooLarge | OutOfOrder),
            "{error}"
        ),
    }
    assert!(echo.is_empty() && engine.snapshot().unwrap() == before, "it changed something");
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let input = &mut Input(data);
    let leader = engine(input);
    let follower = check_round_trip(&leader);
    let log = work(&leader, input);
    let mut rest = &log[..];
    while let Some(&length) = rest.first_chunk() {
        let mut record = rest.split_off(..u32::from_le_bytes(length) as usize).unwrap().to_vec();
        input.edit(&mut record);
        if !input.rarely() {
            mend(&mut record, follower.totals().unwrap().sequence + 1, input);
        }
        apply(&follower, &record);
    }
    apply(&follower, input.0);
    survive(&follower, input);
});
