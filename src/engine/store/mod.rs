//! Containers that grow in small steps, so that no call stalls on copying a large table.
//!
//! A `slab` keeps items in place and names them by slots. An `index` finds a slot by its key, a
//! `shared_index` also gives a word for each key to readers who hold no lock, and a `treap` keeps
//! a slab's items in many small ordered trees.

mod index;
mod padded;
mod shared_index;
mod slab;
mod treap;

pub(super) use index::Index;
pub(super) use padded::CachePadded;
pub(super) use shared_index::{Cell, IndexView, SharedIndex};
pub(super) use slab::{Chunks, Linked, Slab, Slot};
pub(super) use treap::{Forest, TreeItem};
