//! Reserving and counting the memory of buffers.

/// Makes room for `total` items in all, however many `buffer` holds now.
pub(crate) fn ensure<T>(buffer: &mut Vec<T>, total: usize) {
    buffer.reserve_exact(total.saturating_sub(buffer.len()));
}

pub(crate) fn bytes<T>(buffer: &Vec<T>) -> usize {
    buffer.capacity() * size_of::<T>()
}
