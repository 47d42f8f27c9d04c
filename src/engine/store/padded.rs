//! Padding against false sharing.

/// Keeps what one thread writes off the cache lines that the others read.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(crate) struct CachePadded<T>(pub T);
