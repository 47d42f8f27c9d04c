//! Working memory for deciding offers: one set for each thread that is deciding at the moment.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};

use super::context::OfferContext;
use super::logit::LogitBuffers;
use crate::buffers::{self, Fits};
use crate::engine::store::CachePadded;
use crate::engine::types::{Capacity, Decision};
use crate::limits;

#[derive(Debug, Default)]
pub(in crate::engine) struct Scratch {
    pub context: OfferContext,
    pub logit: LogitBuffers,
    pub decision: Decision,
}

impl Scratch {
    fn reserve(&mut self, capacity: &Capacity) -> Fits {
        self.context.reserve(capacity.candidates, capacity.offer_length)?;
        self.logit.reserve(capacity.candidates, capacity.offer_length)?;
        buffers::grow(&mut self.decision.entries, capacity.offer_length)?;
        Ok(())
    }

    fn memory_bytes(&self) -> usize {
        let parts = self.context.memory_bytes() + self.logit.memory_bytes();
        parts + buffers::bytes(&self.decision.entries)
    }
}

/// A chain of scratch sets that grows as more threads meet in it.
///
/// Thread-local memory would outlive the engine, so a thread finds its own set again, still in its
/// core's cache, by where its stack is. That is only a hint: any free set will do.
#[derive(Debug, Default)]
pub(in crate::engine) struct ScratchPool {
    last_user: AtomicUsize,
    /// The size of `scratch` when it was last found free.
    bytes: AtomicUsize,
    next: OnceLock<Box<ScratchPool>>,
    scratch: CachePadded<Mutex<Scratch>>,
}

impl ScratchPool {
    #[inline]
    pub fn take(&self) -> MutexGuard<'_, Scratch> {
        let on_stack = 0u8;
        let user = std::ptr::from_ref(&on_stack).addr() >> 16;
        let own = self.links().find(|link| link.last_user.load(Ordering::Relaxed) == user);
        own.and_then(Self::try_lock).unwrap_or_else(|| self.take_any(user))
    }

    #[cold]
    fn take_any(&self, user: usize) -> MutexGuard<'_, Scratch> {
        for link in self.growing_links() {
            if let Some(scratch) = link.try_lock() {
                link.last_user.store(user, Ordering::Relaxed);
                return scratch;
            }
        }
        self.lock()
    }

    pub fn reserve(&self, capacity: &Capacity) -> Fits {
        for link in self.growing_links().take(capacity.threads.max(1)) {
            link.lock().reserve(capacity)?;
        }
        Ok(())
    }

    pub fn memory_bytes(&self) -> usize {
        let bytes_of = |link: &Self| {
            if let Some(scratch) = link.try_lock() {
                link.bytes.store(scratch.memory_bytes(), Ordering::Relaxed);
            }
            size_of::<Self>() + link.bytes.load(Ordering::Relaxed)
        };
        self.links().map(bytes_of).sum()
    }

    fn links(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |link| link.next.get().map(Box::as_ref))
    }

    /// Like `links`, but makes each link when it is asked for.
    fn growing_links(&self) -> impl Iterator<Item = &Self> {
        (0..limits::THREADS).scan(self, |link, index| {
            if index > 0 {
                *link = link.next.get_or_init(Box::default);
            }
            Some(*link)
        })
    }

    // Scratch memory carries nothing from call to call, so a panic cannot spoil it.

    fn lock(&self) -> MutexGuard<'_, Scratch> {
        self.scratch.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn try_lock(&self) -> Option<MutexGuard<'_, Scratch>> {
        match self.scratch.0.try_lock() {
            Ok(scratch) => Some(scratch),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}
