//! Limits on size. A call that would pass one is refused with [`ErrorKind::TooLarge`].

use crate::{Error, ErrorKind, Result};

/// The most candidates in one call.
pub const CANDIDATES: usize = 1 << 24;

/// The most agents in one engine, on both sides together.
pub const AGENTS: usize = 1 << 30;

/// The most requests that wait on one agent.
pub const BACKLOG: usize = 1 << 24;

/// The most waiting requests that one agent has made.
pub const REQUESTS: usize = 1 << 14;

/// The most waiting requests in one engine, and likewise the most matches that are held.
pub const PAIRS: usize = 1 << 29;

/// The most places for which attention can be given.
pub const ATTENTION: usize = 1 << 12;

/// The most open offers in one engine.
pub const OPEN_OFFERS: usize = 1 << 26;

/// The most pages of one agent that are open at once.
pub const PAGES: usize = 1 << 10;

/// The most entries in all open offers of one engine together.
pub const OPEN_ENTRIES: usize = 1 << 31;

/// The most threads that can prepare an offer at once. More are not refused: they wait their turn.
pub const THREADS: usize = 256;

/// The largest snapshot, in bytes. The other limits keep every engine below it.
pub const SNAPSHOT_BYTES: u64 = 1 << 37;

/// The most bytes of events, and likewise of released requests, that wait to be taken.
pub const UNTAKEN_BYTES: usize = 1 << 30;

#[inline]
pub(crate) fn check(what: &str, count: usize, limit: usize) -> Result<()> {
    if count <= limit { Ok(()) } else { Err(too_large(what, count as u64, limit as u64)) }
}

#[inline]
pub(crate) fn check_candidates(count: usize) -> Result<()> {
    check("candidates in one call", count, CANDIDATES)
}

#[cold]
pub(crate) fn too_large(what: &str, count: u64, limit: u64) -> Error {
    Error::new(ErrorKind::TooLarge, format!("{count} {what} are past the limit of {limit}"))
}
