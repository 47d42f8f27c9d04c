//! The engine's one lock.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{LockResult, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::ledger::Ledger;
use super::store::CachePadded;
use crate::{Error, ErrorKind, Result};

/// A ledger behind its lock.
pub(super) struct SharedLedger {
    broken: AtomicBool,
    /// How many calls have begun to wait for the lock, and how many of those have got it.
    waits: CachePadded<[AtomicU64; 2]>,
    lock: CachePadded<RwLock<Ledger>>,
}

impl SharedLedger {
    pub fn new(ledger: Ledger) -> Self {
        let lock = CachePadded(RwLock::new(ledger));
        Self { broken: AtomicBool::new(false), waits: CachePadded::default(), lock }
    }

    /// Makes every later call fail. A panic under the exclusive lock does that by itself.
    pub fn mark_broken(&self) {
        self.broken.store(true, Ordering::Release);
    }

    #[inline]
    pub fn read(&self) -> Result<RwLockReadGuard<'_, Ledger>> {
        self.if_sound(
            self.lock.0.try_read().ok().map_or_else(|| self.wait_for(|| self.lock.0.read()), Ok),
        )
    }

    #[inline]
    pub fn write(&self) -> Result<RwLockWriteGuard<'_, Ledger>> {
        self.if_sound(
            self.lock.0.try_write().ok().map_or_else(|| self.wait_for(|| self.lock.0.write()), Ok),
        )
    }

    /// For one batch of a long job: the shared lock, after those who wait have had it.
    pub fn read_batch(&self) -> Result<RwLockReadGuard<'_, Ledger>> {
        self.give_way();
        self.read()
    }

    /// As [`SharedLedger::read_batch`], for the exclusive lock.
    pub fn write_batch(&self) -> Result<RwLockWriteGuard<'_, Ledger>> {
        self.give_way();
        self.write()
    }

    /// The lock is not fair: a thread that asks again at once has it back before a sleeper wakes.
    fn give_way(&self) {
        let [begun, ended] = &self.waits.0;
        let ahead = begun.load(Ordering::Relaxed);
        while ended.load(Ordering::Relaxed) < ahead {
            std::thread::yield_now();
        }
    }

    #[cold]
    fn wait_for<Guard>(&self, lock: impl FnOnce() -> LockResult<Guard>) -> LockResult<Guard> {
        let [begun, ended] = &self.waits.0;
        begun.fetch_add(1, Ordering::Relaxed);
        let locked = lock();
        ended.fetch_add(1, Ordering::Relaxed);
        locked
    }

    #[inline]
    fn if_sound<Guard>(&self, locked: LockResult<Guard>) -> Result<Guard> {
        locked.ok().filter(|_| !self.broken.load(Ordering::Acquire)).ok_or_else(|| {
            let message = "an internal fault broke this engine: restore it from a snapshot";
            Error::new(ErrorKind::Panicked, message)
        })
    }
}
