//! Reserving and counting the memory of buffers, so that a lack of it is an error and not an abort.

use crate::{Error, ErrorKind, Result};

/// Makes room for `total` items in all. It at least doubles, so many small steps stay cheap.
#[inline]
pub(crate) fn grow<T>(buffer: &mut Vec<T>, total: usize) -> Fits {
    Allowance::of(usize::MAX).grow(buffer, total)
}

/// So many copies of `item`.
pub(crate) fn filled<T: Clone>(item: T, len: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    grow(&mut buffer, len)?;
    buffer.resize(len, item);
    Ok(buffer)
}

pub(crate) fn push<T>(buffer: &mut Vec<T>, item: T) -> Fits {
    grow(buffer, buffer.len() + 1)?;
    buffer.push(item);
    Ok(())
}

/// A list of these items, of which there are at most `most`.
pub(crate) fn collect<T>(most: usize, items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    grow(&mut buffer, most)?;
    buffer.extend(items);
    Ok(buffer)
}

pub(crate) fn bytes<T>(buffer: &Vec<T>) -> usize {
    buffer.capacity() * size_of::<T>()
}

/// Whether there was room.
pub(crate) type Fits = Result<()>;

#[cold]
fn past_limit(bytes: usize) -> Error {
    let message = format!("{bytes} more bytes would take the engine past its memory limit");
    Error::new(ErrorKind::OutOfMemory, message)
}

/// The error for bytes that the allocator would not give.
#[cold]
pub(crate) fn refused(bytes: usize) -> Error {
    Error::new(ErrorKind::OutOfMemory, format!("the system has no memory for {bytes} more bytes"))
}

/// How many bytes some containers may still allocate.
#[derive(Debug)]
pub(crate) struct Allowance {
    left: usize,
    /// A trial counts the bytes and allocates none.
    is_trial: bool,
}

impl Allowance {
    #[inline(always)]
    pub fn of(bytes: usize) -> Self {
        Self { left: bytes, is_trial: false }
    }

    /// Lets `reserve` allocate only if all that it needs is within this allowance and is there.
    ///
    /// A system that overcommits grants any number of small pieces, and ends the process when they
    /// are written. It does refuse one piece that is larger than all its memory.
    pub fn all_or_none(&mut self, mut reserve: impl FnMut(&mut Self) -> Fits) -> Fits {
        let mut trial = Self { left: usize::MAX, is_trial: true };
        reserve(&mut trial)?;
        let total = usize::MAX - trial.left;
        let mut whole = Vec::<u8>::new();
        Self::of(self.left).reserve(&mut whole, total)?;
        drop(std::hint::black_box(whole));
        reserve(self)
    }

    /// Counts `bytes`, and tells whether to allocate them.
    #[inline]
    pub fn take(&mut self, bytes: usize) -> Result<bool> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| past_limit(bytes))?;
        Ok(!self.is_trial)
    }

    /// Makes room for exactly `total` items in all, unless there is already.
    #[inline]
    pub fn reserve<T>(&mut self, buffer: &mut Vec<T>, total: usize) -> Fits {
        let bytes = total.saturating_sub(buffer.capacity()).saturating_mul(size_of::<T>());
        if bytes > 0 && self.take(bytes)? {
            buffer.try_reserve_exact(total - buffer.len()).map_err(|_| refused(bytes))?;
        }
        Ok(())
    }

    /// As [`grow`].
    #[inline]
    pub fn grow<T>(&mut self, buffer: &mut Vec<T>, total: usize) -> Fits {
        if total <= buffer.capacity() {
            return Ok(());
        }
        self.reserve(buffer, total.max(2 * buffer.capacity()))
    }
}
