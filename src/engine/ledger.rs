//! The state together with the record of its changes: all that the engine's lock guards.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LockResult, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::event::{Applied, Event};
use super::format::event::{self as records, Place};
use super::state::State;
use super::store::CachePadded;
use super::types::{Options, Released};
use crate::{Error, ErrorKind, Result, buffers, limits};

/// A ledger behind its lock.
pub(super) struct SharedLedger {
    broken: AtomicBool,
    lock: CachePadded<RwLock<Ledger>>,
}

impl SharedLedger {
    pub fn new(ledger: Ledger) -> Self {
        Self { broken: AtomicBool::new(false), lock: CachePadded(RwLock::new(ledger)) }
    }

    /// Makes every later call fail. A panic under the exclusive lock does that by itself.
    pub fn mark_broken(&self) {
        self.broken.store(true, Ordering::Release);
    }

    #[inline]
    pub fn read(&self) -> Result<RwLockReadGuard<'_, Ledger>> {
        self.if_sound(self.lock.0.read())
    }

    #[inline]
    pub fn write(&self) -> Result<RwLockWriteGuard<'_, Ledger>> {
        self.if_sound(self.lock.0.write())
    }

    #[inline]
    fn if_sound<Guard>(&self, locked: LockResult<Guard>) -> Result<Guard> {
        locked.ok().filter(|_| !self.broken.load(Ordering::Acquire)).ok_or_else(|| {
            let message = "an internal fault broke this engine: restore it from a snapshot";
            Error::new(ErrorKind::Panicked, message)
        })
    }
}

#[derive(Debug)]
pub(super) struct Ledger {
    pub state: State,
    /// The fingerprint of the state's rules.
    pub rules: u32,
    feed: Option<Feed>,
}

/// Event records that the caller has yet to take.
#[derive(Debug, Default)]
struct Feed {
    bytes: Vec<u8>,
    taken: usize,
}

impl Ledger {
    pub fn new(mut state: State, options: &Options) -> Self {
        state.released = options.keep_released.then(Default::default);
        let rules = records::fingerprint(&state.config);
        Self { state, rules, feed: options.keep_events.then(Feed::default) }
    }

    /// The one way that state changes.
    #[inline]
    pub fn commit(&mut self, event: &Event<'_>) -> Result<Applied> {
        let released = self.state.released.as_ref().map_or(0, |released| released.len());
        let what = "bytes of released requests that nobody has taken";
        limits::check(what, released * size_of::<Released>(), limits::UNTAKEN_BYTES)?;
        limits::check(
            "bytes of events that nobody has taken",
            self.event_bytes(),
            limits::UNTAKEN_BYTES,
        )?;
        let applied = self.state.apply(event)?;
        if let (Some(feed), true) = (&mut self.feed, applied.changed) {
            let place = Place { rules: self.rules, sequence: self.state.sequence };
            records::write(&mut feed.bytes, place, event);
        }
        Ok(applied)
    }

    pub fn event_bytes(&self) -> usize {
        self.feed.as_ref().map_or(0, |feed| feed.bytes.len() - feed.taken)
    }

    /// Hands `deliver` as many whole records as fit in `capacity` bytes, and forgets them.
    pub fn take_events<T>(
        &mut self,
        capacity: usize,
        deliver: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let Some(feed) = &mut self.feed else {
            return Err(Error::invalid("this engine keeps no events: set the option keep_events"));
        };
        let waiting = &feed.bytes[feed.taken..];
        let mut end = if waiting.len() <= capacity { waiting.len() } else { 0 };
        while end < waiting.len() {
            match records::length(&waiting[end..])? {
                length if end + length <= capacity => end += length,
                length if end == 0 => {
                    return Err(Error::buffer_too_small("the buffer", capacity, length));
                }
                _ => break,
            }
        }
        let result = deliver(&waiting[..end]);
        feed.taken += end;
        if 2 * feed.taken >= feed.bytes.len() {
            feed.bytes.drain(..feed.taken);
            feed.taken = 0;
        }
        Ok(result)
    }

    pub fn reserve_events(&mut self, bytes: usize) {
        if let Some(feed) = &mut self.feed {
            // Up to half of the buffer holds records that were taken but not yet moved out.
            buffers::ensure(&mut feed.bytes, 2 * bytes);
        }
    }

    pub fn memory_bytes(&self) -> usize {
        self.state.memory_bytes() + self.feed.as_ref().map_or(0, |feed| buffers::bytes(&feed.bytes))
    }
}
