//! A hash index from 64-bit keys to slots. The keys stay in the items, which halves its size.
//!
//! It probes linearly, so a key's place in memory is known from the key alone and can be fetched
//! ahead of need. General hash tables hide that place.

use super::slab::Slot;
use crate::buffers;
use crate::choice::mnl::prefetch;
use crate::hash::mix;

/// A large index is this many tables. Each grows by itself, so a pause is this much shorter.
const SHARDS: usize = 256;
const SPLIT_AT: usize = 12_000;

/// A slot, or 0 if vacant, with enough of its key's hash to place it without visiting its item.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Cell {
    hash: u32,
    slot: Slot,
}

/// Its size is a power of two, and at most three quarters of it are in use.
#[derive(Clone, Debug)]
struct Table {
    cells: Vec<Cell>,
    len: usize,
}

impl Table {
    fn with_room(keys: usize) -> Self {
        let size = (keys * 4).div_ceil(3).next_power_of_two().max(8);
        Self { cells: vec![Cell::default(); size], len: 0 }
    }

    #[inline(always)]
    fn wrap(&self, at: usize) -> usize {
        at & (self.cells.len() - 1)
    }

    /// The place of the first cell on the way of `hash` that is vacant or wanted.
    #[inline(always)]
    fn probe(&self, hash: u32, is_wanted: impl Fn(Cell) -> bool) -> usize {
        let mut at = self.wrap(hash as usize);
        while self.cells[at].slot != 0 && !is_wanted(self.cells[at]) {
            at = self.wrap(at + 1);
        }
        at
    }

    #[inline]
    fn insert(&mut self, cell: Cell) {
        self.reserve(self.len + 1);
        let at = self.probe(cell.hash, |_| false);
        self.cells[at] = cell;
        self.len += 1;
    }

    /// Moves later cells back into the gap, so that removals leave no trace.
    fn remove(&mut self, cell: Cell) {
        let mut gap = self.probe(cell.hash, |other| other == cell);
        self.len -= usize::from(self.cells[gap] == cell);
        let mut at = gap;
        while self.cells[at].slot != 0 {
            let from_home = self.wrap(at.wrapping_sub(self.cells[at].hash as usize));
            if from_home >= self.wrap(at.wrapping_sub(gap)) {
                (self.cells[gap], gap) = (self.cells[at], at);
            }
            at = self.wrap(at + 1);
        }
        self.cells[gap] = Cell::default();
    }

    #[inline(always)]
    fn reserve(&mut self, keys: usize) {
        if keys * 4 > self.cells.len() * 3 {
            self.grow(keys);
        }
    }

    #[cold]
    fn grow(&mut self, keys: usize) {
        let old = std::mem::replace(self, Self::with_room(keys));
        old.into_cells().for_each(|cell| self.insert(cell));
    }

    fn into_cells(self) -> impl Iterator<Item = Cell> {
        self.cells.into_iter().filter(|cell| cell.slot != 0)
    }
}

#[derive(Debug)]
pub(crate) struct Index {
    shards: Vec<Table>,
}

impl Index {
    pub fn new() -> Self {
        Self { shards: vec![Table::with_room(0)] }
    }

    #[inline(always)]
    fn shard(&self, hash: u32) -> usize {
        (hash >> 24) as usize & (self.shards.len() - 1)
    }

    /// Starts to fetch what a call for `key` will read.
    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        let hash = mix(key) as u32;
        let table = &self.shards[self.shard(hash)];
        prefetch(&table.cells[table.wrap(hash as usize)]);
    }

    /// The slot whose key, as `key_of` reads it, is `key`; else 0.
    #[inline(always)]
    pub fn find(&self, key: u64, key_of: impl Fn(Slot) -> u64) -> Slot {
        let hash = mix(key) as u32;
        let table = &self.shards[self.shard(hash)];
        table.cells[table.probe(hash, |cell| cell.hash == hash && key_of(cell.slot) == key)].slot
    }

    /// Adds a key that is not there yet.
    #[inline]
    pub fn insert(&mut self, key: u64, slot: Slot) {
        if self.shards.len() == 1 && self.shards[0].len >= SPLIT_AT {
            self.split();
        }
        self.place(Cell { hash: mix(key) as u32, slot });
    }

    #[inline]
    fn place(&mut self, cell: Cell) {
        let shard = self.shard(cell.hash);
        self.shards[shard].insert(cell);
    }

    pub fn remove(&mut self, key: u64, slot: Slot) {
        let hash = mix(key) as u32;
        let shard = self.shard(hash);
        self.shards[shard].remove(Cell { hash, slot });
    }

    #[cold]
    fn split(&mut self) {
        let shards = vec![Table::with_room(SPLIT_AT / SHARDS); SHARDS];
        let whole = std::mem::replace(&mut self.shards, shards);
        whole.into_iter().flat_map(Table::into_cells).for_each(|cell| self.place(cell));
    }

    pub fn reserve(&mut self, keys: usize) {
        if self.shards.len() == 1 && keys >= SPLIT_AT {
            self.split();
        }
        // Shards fill unevenly.
        let share = keys / self.shards.len();
        self.shards.iter_mut().for_each(|shard| shard.reserve(share + 8 * share.isqrt() + 1));
    }

    pub fn memory_bytes(&self) -> usize {
        let cells = self.shards.iter().map(|shard| buffers::bytes(&shard.cells));
        buffers::bytes(&self.shards) + cells.sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_survive_the_split_and_removals() {
        let key_of = |slot: Slot| u64::from(slot) << 33;
        let slots = 1..3 * SPLIT_AT as Slot;
        let mut index = Index::new();
        slots.clone().for_each(|slot| index.insert(key_of(slot), slot));
        slots.clone().step_by(2).for_each(|slot| index.remove(key_of(slot), slot));
        assert_eq!(index.shards.len(), SHARDS);
        for slot in slots {
            assert_eq!(index.find(key_of(slot), key_of), if slot % 2 == 0 { slot } else { 0 });
        }
    }
}
