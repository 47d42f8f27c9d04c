//! Snapshots, events, and offers that were decided elsewhere.

use super::config::requite_options;
use super::handle::{requite_engine, with_engine};
use super::offer::requite_offer;
use crate::ffi::common::codes::{self, requite_side};
use crate::ffi::common::error::{guard, requite_error, requite_status};
use crate::ffi::common::pointers::{self, Buffer, Growable, Struct};
use crate::{Engine, limits};

/// Writes the whole state to `bytes`, and its size to `*length`. Equal states give equal bytes.
///
/// Ownership: the caller keeps the buffer.
/// Errors: REQUITE_BUFFER_TOO_SMALL, at once. The totals tell the size too; leave some room for
/// other threads' changes.
/// Threads: any. Other calls may wait while the state is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_snapshot(
    engine: *const requite_engine,
    bytes: *mut u8,
    capacity: usize,
    length: *mut usize,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let (bytes, length) =
                (Buffer::new("bytes", bytes, capacity)?, Buffer::new("length", length, 1)?);
            let snapshot = engine.snapshot_within(capacity)?;
            bytes.fill(&snapshot);
            length.set(0, snapshot.len());
            Ok(())
        })
    }
}

/// Makes an engine with the rules and state of a snapshot, open tickets included.
///
/// A NULL `options` means every default.
///
/// Ownership: the caller keeps the bytes, and frees `*engine` with `requite_engine_free`; on
/// failure it is NULL.
/// Errors: REQUITE_DAMAGED, REQUITE_TRUNCATED, REQUITE_NEWER_VERSION, REQUITE_TOO_LARGE.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_restore(
    bytes: *const u8,
    length: usize,
    options: *const requite_options,
    engine: *mut *mut requite_engine,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        guard(error, || {
            pointers::create("engine", engine, || {
                let options = pointers::input_or_default("options", options)?.parse()?;
                Engine::restore(pointers::list("bytes", bytes, length)?, &options)
                    .map(requite_engine)
            })
        })
    }
}

/// What `requite_engine_apply_event` did with a record.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_applied_event {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// The record's size in bytes: the next one starts there.
    pub length: usize,
    /// The record's sequence number.
    pub sequence: u64,
    /// 1 if it was applied; 0 if the engine was past it already, and nothing changed.
    pub fresh: u32,
    /// Unused.
    pub reserved: u32,
}

// SAFETY: integers, with no padding.
unsafe impl Growable for requite_applied_event {}

/// Takes as many whole event records as fit, oldest first. Call it until `*length` is 0.
///
/// Ownership: the caller keeps the buffer.
/// Errors: REQUITE_BUFFER_TOO_SMALL if not even one fits; REQUITE_INVALID_ARGUMENT without
/// REQUITE_KEEP_EVENTS.
/// Threads: any. Each record goes to one caller, so take and store them under one lock of your own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_take_events(
    engine: *mut requite_engine,
    bytes: *mut u8,
    capacity: usize,
    length: *mut usize,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let (bytes, length) =
                (Buffer::new("bytes", bytes, capacity)?, Buffer::new("length", length, 1)?);
            engine.take_some_events(capacity, |records| {
                bytes.fill(records);
                length.set(0, records.len());
            })
        })
    }
}

/// Applies the record that `bytes` start with. One that the engine is past does no harm.
///
/// `applied` may be NULL.
///
/// Ownership: the caller keeps the bytes.
/// Errors: REQUITE_TRUNCATED, as the last record of a log may be after a crash; REQUITE_DAMAGED;
/// REQUITE_NEWER_VERSION; REQUITE_OUT_OF_ORDER.
/// Threads: any, but records must come in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_apply_event(
    engine: *mut requite_engine,
    bytes: *const u8,
    length: usize,
    applied: *mut requite_applied_event,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let out = Struct::optional("applied", applied)?;
            let applied = engine.apply_event(pointers::list("bytes", bytes, length)?)?;
            if let Some(out) = out {
                out.write(&requite_applied_event {
                    struct_size: 0,
                    length: applied.length,
                    sequence: applied.sequence,
                    fresh: applied.fresh.into(),
                    reserved: 0,
                });
            }
            Ok(())
        })
    }
}

/// Opens an offer that was decided elsewhere, such as a preview on another replica.
///
/// It reads the offer's `ticket`, which the caller chooses, its `count`, and its lists `shown`,
/// `weights_back` and `probabilities`. It replaces her open offer. It may show someone who has since
/// left or had her turn, whom it is then REQUITE_GONE to choose.
///
/// Ownership: the caller keeps every list.
/// Errors: REQUITE_AGENT_DONE; REQUITE_INVALID_WEIGHT, with the position; REQUITE_INVALID_ARGUMENT
/// for an id listed twice, or a ticket that is 0 or that someone holds.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_record_offer(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    offer: *const requite_offer,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let given = pointers::input("offer", offer)?;
            limits::check_candidates(given.count)?;
            engine.record_offer(
                codes::agent(side, agent)?,
                given.ticket.into(),
                pointers::list("offer.shown", given.shown, given.count)?,
                pointers::list("offer.weights_back", given.weights_back, given.count)?,
                pointers::list("offer.probabilities", given.probabilities, given.count)?,
            )
        })
    }
}
