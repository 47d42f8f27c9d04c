//! Edits a real snapshot, mends its length and checksum, and works whatever engine it restores to.

#![no_main]

use requite::Engine;
use requite::ErrorKind::{Damaged, NewerVersion, TooLarge, Truncated};
use requite_fuzz::{Input, engine, options, seal, survive, work};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let input = &mut Input(data);
    let mut bytes = if input.rarely() {
        data[1..].to_vec()
    } else {
        let source = engine(input);
        work(&source, input);
        let mut bytes = source.snapshot().unwrap();
        input.edit(&mut bytes);
        bytes
    };
    if !input.rarely() {
        let length = (bytes.len() as u64).to_le_bytes();
        if let Some(field) = bytes.get_mut(12..20) {
            field.copy_from_slice(&length);
        }
        seal(&mut bytes);
    }
    match Engine::restore(&bytes, &options()) {
        Ok(restored) => {
            assert_eq!(restored.snapshot().unwrap(), bytes, "two spellings of one state");
            survive(&restored, input);
        }
        Err(error) => {
            assert!(
                matches!(error.kind(), Damaged | Truncated | NewerVersion | TooLarge),
                "{error}"
            )
        }
    }
});
