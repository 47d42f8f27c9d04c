//! Containers that grow in small steps, so that no call stalls on copying a large table.

mod index;
mod slab;

pub(super) use index::Index;
pub(super) use slab::{Chunks, Linked, Slab, Slot};
