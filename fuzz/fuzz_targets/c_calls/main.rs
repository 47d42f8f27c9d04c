//! Sequences of C calls that keep the header's rules on pointers, and no other rule.

#![no_main]

mod abi;
mod calls;
mod memory;

use std::ffi::CStr;
use std::ptr::null_mut;

use abi::*;
use calls::{EXPIRE, KINDS, call};
use memory::Arguments;
use requite_fuzz::{Input, seal};

/// A C program's variables. Each handle is NULL or live.
struct Program {
    engines: [Handle; 2],
    oracle: *mut requite_oracle,
    reader: *mut requite_snapshot_reader,
    snapshot: Vec<u8>,
    events: Vec<u8>,
}

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: the last use of each handle.
        unsafe {
            self.engines.iter().for_each(|&engine| requite_engine_free(engine));
            requite_oracle_free(self.oracle);
            requite_snapshot_reader_free(self.reader);
        }
    }
}

/// Its snapshot, which is empty for NULL.
fn snapshot_of(engine: Handle) -> Vec<u8> {
    let (mut error, mut length) = (blank_error(), 0);
    // SAFETY: the handle is NULL or live, and each buffer has the room that the call says.
    unsafe {
        requite_engine_snapshot(engine, null_mut(), 0, &mut length, &mut error);
        let mut bytes = vec![0; error.needed];
        let status = requite_engine_snapshot(
            engine,
            bytes.as_mut_ptr(),
            bytes.len(),
            &mut length,
            &mut error,
        );
        assert!(engine.is_null() || (status, length) == (REQUITE_OK, bytes.len()));
        bytes
    }
}

fn blank_error() -> requite_error {
    requite_error { position: 0, needed: 0, status: REQUITE_OK, message: [b'?' as _; _] }
}

impl Program {
    fn step(&mut self, input: &mut Input<'_>) {
        let which = usize::from(input.rarely());
        let before = snapshot_of(self.engines[which]);
        let mut error = blank_error();
        let arguments = &mut Arguments::new(input);
        let error_pointer = arguments.or_null(&raw mut error);
        let kind = arguments.input.below(KINDS + 9);
        // SAFETY: the handles are NULL or live, and so is the error.
        let status = unsafe {
            match kind {
                kind @ ..KINDS => call(kind, self.engines[which], arguments, error_pointer),
                kind => self.keeping_call(kind - KINDS, which, arguments, error_pointer),
            }
        };
        assert!(status < REQUITE_PANICKED || status == REQUITE_OUT_OF_MEMORY, "status {status}");
        assert_eq!(error.status, if error_pointer.is_null() { REQUITE_OK } else { status });
        assert_eq!(error.needed > 0, error.status == REQUITE_BUFFER_TOO_SMALL);
        if error.status != REQUITE_OK {
            let bytes = error.message.map(|letter| letter as u8);
            let message = CStr::from_bytes_until_nul(&bytes).unwrap();
            assert!(!message.to_str().unwrap().is_empty());
        }
        // Each thing that expires is a change of its own, so the memory limit may stop it midway.
        if status != REQUITE_OK && (kind, status) != (EXPIRE, REQUITE_OUT_OF_MEMORY) {
            assert_eq!(snapshot_of(self.engines[which]), before, "a failed call changed something");
        }
    }

    /// The calls whose results later calls use.
    ///
    /// # Safety
    /// `error` is NULL or may be written.
    unsafe fn keeping_call(
        &mut self,
        kind: usize,
        which: usize,
        with: &mut Arguments<'_, '_>,
        error: *mut requite_error,
    ) -> u32 {
        let (engine, mut made) = (self.engines[which], null_mut());
        let out = with.or_null(&raw mut made);
        // SAFETY: `Arguments` gives NULL or as much memory as each call says, and a handle is freed
        // only as it is replaced.
        unsafe {
            let status = match kind {
                0 => requite_engine_new(with.config(), out, error),
                1 => requite_engine_new_with(with.config(), with.options(), out, error),
                2 => {
                    let (bytes, length) = edited(&self.snapshot, with);
                    requite_engine_restore(bytes, length, with.options(), out, error)
                }
                3 => {
                    return fetch(
                        requite_engine_snapshot,
                        engine.cast_const(),
                        &mut self.snapshot,
                        with,
                        error,
                    );
                }
                4 => {
                    return fetch(
                        requite_engine_take_events,
                        engine,
                        &mut self.events,
                        with,
                        error,
                    );
                }
                5 => {
                    let (bytes, length) = edited(&self.events, with);
                    return requite_engine_apply_event(engine, bytes, length, with.result(), error);
                }
                6 => {
                    let (size, sequence, mut made) = (with.room(1), with.room(1), null_mut());
                    let out = with.or_null(&raw mut made);
                    let status = requite_engine_snapshot_reader(engine, size, sequence, out, error);
                    requite_snapshot_reader_free(std::mem::replace(&mut self.reader, made));
                    return status;
                }
                7 => {
                    let read = requite_snapshot_reader_read;
                    return fetch(read, self.reader, &mut self.snapshot, with, error);
                }
                _ if with.input.rarely() => {
                    let mut made = null_mut();
                    let out = with.or_null(&raw mut made);
                    let status = requite_oracle_new(with.code(4), out, error);
                    requite_oracle_free(std::mem::replace(&mut self.oracle, made));
                    return status;
                }
                _ => {
                    return requite_oracle_solve(
                        self.oracle,
                        with.problem(),
                        with.assortment(),
                        error,
                    );
                }
            };
            assert_eq!(made.is_null(), status != REQUITE_OK);
            if status == REQUITE_OK {
                requite_engine_free(std::mem::replace(&mut self.engines[which], made));
            }
            status
        }
    }
}

fn edited(bytes: &[u8], with: &mut Arguments<'_, '_>) -> (*const u8, usize) {
    let mut bytes = bytes.to_vec();
    with.input.edit(&mut bytes);
    if with.input.flag() {
        seal(&mut bytes);
    }
    let length = bytes.len();
    (with.keep(bytes), length)
}

/// Replaces `bytes` with what `function` writes.
///
/// # Safety
/// `engine` is NULL or live, and `error` is NULL or may be written.
unsafe fn fetch<E>(
    function: unsafe extern "C" fn(E, *mut u8, usize, *mut usize, *mut requite_error) -> u32,
    engine: E,
    bytes: &mut Vec<u8>,
    with: &mut Arguments<'_, '_>,
    error: *mut requite_error,
) -> u32 {
    let (capacity, mut length) = (with.input.below(64).pow(2), 0);
    *bytes = vec![0; capacity];
    let (buffer, out) = (with.or_null(bytes.as_mut_ptr()), with.or_null(&raw mut length));
    // SAFETY: the caller's promise, and the buffer has that capacity.
    let status = unsafe { function(engine, buffer, capacity, out, error) };
    assert!(length <= capacity);
    bytes.truncate(length);
    status
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut program = Program {
        engines: [null_mut(); 2],
        oracle: null_mut(),
        reader: null_mut(),
        snapshot: Vec::new(),
        events: Vec::new(),
    };
    let input = &mut Input(data);
    for engine in &mut program.engines {
        let mut with = Arguments::new(input);
        // SAFETY: `Arguments` gives NULL or whole structs.
        unsafe { requite_engine_new_with(with.config(), with.options(), engine, null_mut()) };
    }
    // SAFETY: the handle may be written.
    assert_eq!(unsafe { requite_oracle_new(0, &mut program.oracle, null_mut()) }, REQUITE_OK);
    while !input.0.is_empty() {
        program.step(input);
    }
});
