//! A hash index from 64-bit keys to slots. The keys stay in the items, which halves its size.
//!
//! It probes linearly, so a key's place in memory is known from the key alone and can be fetched
//! ahead of need. General hash tables hide that place.

use super::slab::Slot;
use crate::Result;
use crate::buffers::{self, Allowance, Fits};
use crate::choice::mnl::prefetch;
use crate::hash::mix;

/// A large index is this many tables. Each grows by itself, so a pause is this much shorter.
const SHARDS: usize = 256;
const SPLIT_AT: usize = 12_000;

/// Up to this many new keys get room in every shard, so that they need not be hashed twice.
const FEW_KEYS: usize = 32;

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
    fn size_for(keys: usize) -> usize {
        (keys * 4).div_ceil(3).next_power_of_two().max(8)
    }

    fn with_room(keys: usize) -> Result<Self> {
        Ok(Self { cells: buffers::filled(Cell::default(), Self::size_for(keys))?, len: 0 })
    }

    /// How many more keys it has room for.
    #[inline(always)]
    fn spare(&self) -> usize {
        (self.cells.len() / 4 * 3).saturating_sub(self.len)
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
        assert!(self.spare() > 0, "no room was made for a key");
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

    fn reserve(&mut self, keys: usize, allowance: &mut Allowance) -> Fits {
        let more = Self::size_for(keys).saturating_sub(self.cells.len());
        if more > 0 && allowance.take(more * size_of::<Cell>())? {
            let old = std::mem::replace(self, Self::with_room(keys)?);
            old.into_cells().for_each(|cell| self.insert(cell));
        }
        Ok(())
    }

    fn into_cells(self) -> impl Iterator<Item = Cell> {
        self.cells.into_iter().filter(|cell| cell.slot != 0)
    }
}

#[derive(Debug)]
pub(crate) struct Index {
    shards: Vec<Table>,
    /// Every shard has room for at least this many more keys.
    spare: usize,
}

impl Index {
    pub fn new() -> Self {
        Self { shards: vec![Table { cells: vec![Cell::default(); 8], len: 0 }], spare: 0 }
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

    /// Adds a key that is not there yet. There must be room.
    #[inline]
    pub fn insert(&mut self, key: u64, slot: Slot) {
        self.place(Cell { hash: mix(key) as u32, slot });
    }

    #[inline]
    fn place(&mut self, cell: Cell) {
        let shard = self.shard(cell.hash);
        self.shards[shard].insert(cell);
        self.spare = self.spare.min(self.shards[shard].spare());
    }

    pub fn remove(&mut self, key: u64, slot: Slot) {
        let hash = mix(key) as u32;
        let shard = self.shard(hash);
        self.shards[shard].remove(Cell { hash, slot });
    }

    /// Makes room for `count` more keys, which are among `keys` if they are more than a few.
    #[inline]
    pub fn make_room(
        &mut self,
        count: usize,
        keys: impl Iterator<Item = u64>,
        allowance: &mut Allowance,
    ) -> Fits {
        if count <= self.spare { Ok(()) } else { self.grow(count, keys, allowance) }
    }

    #[cold]
    fn grow(
        &mut self,
        count: usize,
        keys: impl Iterator<Item = u64>,
        allowance: &mut Allowance,
    ) -> Fits {
        if self.shards.len() == 1 && self.shards[0].len + count > SPLIT_AT {
            self.split(SPLIT_AT / SHARDS, allowance)?;
        }
        let mut counts = [if count <= FEW_KEYS { count } else { 0 }; SHARDS];
        keys.filter(|_| count > FEW_KEYS).for_each(|key| counts[self.shard(mix(key) as u32)] += 1);
        for (shard, count) in self.shards.iter_mut().zip(counts) {
            shard.reserve(shard.len + count, allowance)?;
        }
        self.spare = self.shards.iter().map(Table::spare).min().unwrap_or(0);
        Ok(())
    }

    /// Gives each shard room for at least `keys`.
    fn split(&mut self, keys: usize, allowance: &mut Allowance) -> Fits {
        let mut counts = [0; SHARDS];
        let cells = self.shards[0].cells.iter().filter(|cell| cell.slot != 0);
        cells.for_each(|cell| counts[(cell.hash >> 24) as usize] += 1);
        let counts = counts.map(|count| keys.max(count));
        let cells: usize = counts.into_iter().map(Table::size_for).sum();
        if allowance.take(cells * size_of::<Cell>() + SHARDS * size_of::<Table>())? {
            let mut shards = Vec::new();
            buffers::grow(&mut shards, SHARDS)?;
            for count in counts {
                shards.push(Table::with_room(count)?);
            }
            let whole = std::mem::replace(&mut self.shards, shards);
            self.spare = 0;
            whole.into_iter().flat_map(Table::into_cells).for_each(|cell| self.place(cell));
        }
        Ok(())
    }

    /// Makes room for so many keys in all.
    pub fn reserve(&mut self, keys: usize, allowance: &mut Allowance) -> Fits {
        // Shards fill unevenly.
        let share = keys / SHARDS + 8 * (keys / SHARDS).isqrt() + FEW_KEYS;
        match self.shards.len() {
            1 if keys <= SPLIT_AT => self.shards[0].reserve(keys, allowance),
            1 => self.split(share, allowance),
            _ => self.shards.iter_mut().try_for_each(|shard| shard.reserve(share, allowance)),
        }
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
        for batch in slots.clone().collect::<Vec<_>>().chunks(101).flat_map(|all| all.chunks(100)) {
            let keys = batch.iter().map(|&slot| key_of(slot));
            index.make_room(batch.len(), keys, &mut Allowance::of(usize::MAX)).unwrap();
            batch.iter().for_each(|&slot| index.insert(key_of(slot), slot));
        }
        slots.clone().step_by(2).for_each(|slot| index.remove(key_of(slot), slot));
        assert_eq!(index.shards.len(), SHARDS);
        for slot in slots {
            assert_eq!(index.find(key_of(slot), key_of), if slot % 2 == 0 { slot } else { 0 });
        }
    }
}
