//! A hash index from 64-bit keys to slots. The keys stay in the items, which halves its size.

use hashbrown::HashTable;

use super::Slot;
use crate::room;

/// A large index is this many tables. Each grows by itself, so a pause is this much shorter.
const SHARDS: usize = 256;
const SPLIT_AT: usize = 14_000;

/// Spreads the bits of `key`, one to one (the finaliser of SplitMix64).
#[inline(always)]
pub(crate) fn mix(key: u64) -> u64 {
    let key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let key = (key ^ key >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    key ^ key >> 31
}

/// Enough of a key's hash to move it to a larger table without visiting its item.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Print(u32);

impl Print {
    /// Runs of 32 keys stay together, so that the next ticket's cell is usually in the cache.
    #[inline(always)]
    fn of(key: u64) -> Self {
        Self((mix(key / 32) as u32).wrapping_add(key as u32 % 32))
    }

    /// The table takes a position from the low bits, and a tag from the top seven.
    #[inline(always)]
    fn hash(self) -> u64 {
        u64::from(self.0.wrapping_mul(0x9e37_79b9)) << 32 | u64::from(self.0)
    }

    #[inline(always)]
    fn shard(self, shards: usize) -> usize {
        (self.0 >> 24) as usize & (shards - 1)
    }
}

#[derive(Debug)]
pub(crate) struct Index {
    shards: Vec<HashTable<(Print, Slot)>>,
}

impl Index {
    pub fn new() -> Self {
        Self { shards: vec![HashTable::new()] }
    }

    /// The slot whose key, as `key_of` reads it, is `key`; else 0.
    #[inline]
    pub fn find(&self, key: u64, key_of: impl Fn(Slot) -> u64) -> Slot {
        let print = Print::of(key);
        self.shards[print.shard(self.shards.len())]
            .find(print.hash(), |&(other, slot)| other == print && key_of(slot) == key)
            .map_or(0, |&(_, slot)| slot)
    }

    /// Adds a key that is not there yet.
    #[inline]
    pub fn insert(&mut self, key: u64, slot: Slot) {
        if self.shards.len() == 1 && self.shards[0].len() >= SPLIT_AT {
            self.split();
        }
        self.place((Print::of(key), slot));
    }

    #[inline]
    fn place(&mut self, cell: (Print, Slot)) {
        let shard = cell.0.shard(self.shards.len());
        self.shards[shard].insert_unique(cell.0.hash(), cell, |(print, _)| print.hash());
    }

    #[inline]
    pub fn remove(&mut self, key: u64, slot: Slot) {
        let print = Print::of(key);
        let shard = print.shard(self.shards.len());
        if let Ok(found) =
            self.shards[shard].find_entry(print.hash(), |&cell| cell == (print, slot))
        {
            found.remove();
        }
    }

    #[cold]
    fn split(&mut self) {
        let whole = std::mem::replace(&mut self.shards, vec![HashTable::new(); SHARDS]);
        whole.into_iter().flatten().for_each(|cell| self.place(cell));
    }

    pub fn reserve(&mut self, keys: usize) {
        if self.shards.len() == 1 && keys >= SPLIT_AT {
            self.split();
        }
        // Shards fill unevenly, and a table over half full grows rather than clear its tombstones.
        let share = keys / self.shards.len();
        let each = 2 * (share + 8 * share.isqrt() + 1);
        for shard in &mut self.shards {
            shard.reserve(each.saturating_sub(shard.len()), |(print, _)| print.hash());
        }
    }

    pub fn memory_bytes(&self) -> usize {
        room::bytes(&self.shards)
            + self.shards.iter().map(HashTable::allocation_size).sum::<usize>()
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
