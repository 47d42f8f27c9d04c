//! A hash index from 64-bit keys to a slot and a word, whose words can be read without a lock.
//!
//! Its cells are atomic, and a table that grows is replaced, so a reader who races with a change
//! gets a word that is out of date at worst. A key is nearly always in one cache line that is known
//! from the key alone, so that many can be fetched at once.

use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::slab::Slot;
use crate::Result;
use crate::buffers::{self, Allowance, Fits};
use crate::choice::mnl::{LANES, equal_keys, pack, prefetch};

/// A large index is this many tables. Each grows by itself, so a pause is this much shorter.
const SHARDS: usize = 256;
const SPLIT_AT: usize = 12_000;

/// Up to this many new keys get room in every shard, so that they need not be hashed twice.
const FEW_KEYS: usize = 32;

const WIDTH: usize = 4;

/// How many keys ahead their buckets are fetched. It takes that many to hide a read of main memory.
const AHEAD: usize = 64;

/// Tables of up to this many keys are kept sparser: look-ups then seldom need a second bucket.
const SPARSE_KEYS: usize = 2048;

/// Its top eight bits name a shard.
#[inline(always)]
fn hash_of(key: u64) -> u32 {
    crate::hash::fold(key)
}

/// Cells are filled from the first, and a key of 0 marks one that is vacant.
#[derive(Debug, Default)]
#[repr(C, align(64))]
struct Bucket {
    keys: [AtomicU64; WIDTH],
    words: [AtomicU32; WIDTH],
    slots: [AtomicU32; WIDTH],
}

/// In place of a word: the key may be in a later bucket.
const FURTHER: u32 = u32::MAX;

impl Bucket {
    #[inline(always)]
    fn word_of<S: Simd>(&self, simd: S, key: &u64, absent: u32) -> u32 {
        let bits = equal_keys(simd, &self.keys, key);
        let word = self.words[bits.trailing_zeros() as usize % WIDTH].load(Relaxed);
        let missing =
            select_unpredictable(self.keys[WIDTH - 1].load(Relaxed) == 0, absent, FURTHER);
        select_unpredictable(bits == 0, missing, word)
    }
}

/// What one cell holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    pub key: u64,
    pub slot: Slot,
    pub word: u32,
}

/// A power of two of buckets, probed in order. At most three quarters of the cells are in use.
#[derive(Clone, Debug)]
struct Table(Arc<Box<[Bucket]>>);

impl Table {
    fn buckets_for(keys: usize) -> usize {
        let sparse = keys.min(SPARSE_KEYS).div_ceil(WIDTH / 2);
        keys.div_ceil(WIDTH * 3 / 4).max(sparse).next_power_of_two()
    }

    fn with_room(keys: usize) -> Result<Self> {
        let mut buckets = Vec::new();
        buffers::grow(&mut buckets, Self::buckets_for(keys))?;
        buckets.resize_with(Self::buckets_for(keys), Bucket::default);
        Ok(Self(Arc::new(buckets.into_boxed_slice())))
    }

    fn room(&self) -> usize {
        let cells = self.0.len() * WIDTH;
        if cells / 2 < SPARSE_KEYS { cells / 2 } else { cells * 3 / 4 }
    }

    #[inline(always)]
    fn bucket(&self, number: usize) -> &Bucket {
        &self.0[number & (self.0.len() - 1)]
    }

    /// A place counts cells, and may be past the end.
    #[inline(always)]
    fn get(&self, place: usize) -> Cell {
        let (bucket, at) = (self.bucket(place / WIDTH), place % WIDTH);
        let (slot, word) = (bucket.slots[at].load(Relaxed), bucket.words[at].load(Relaxed));
        Cell { key: bucket.keys[at].load(Relaxed), slot, word }
    }

    fn set(&self, place: usize, cell: Cell) {
        let (bucket, at) = (self.bucket(place / WIDTH), place % WIDTH);
        bucket.slots[at].store(cell.slot, Relaxed);
        bucket.words[at].store(cell.word, Relaxed);
        bucket.keys[at].store(cell.key, Relaxed);
    }

    /// The place of `key`, or else a vacant one, which is the first if `key` is 0.
    #[inline(always)]
    fn probe(&self, hash: u32, key: u64) -> usize {
        let mut number = hash as usize;
        loop {
            let mut found = WIDTH;
            for (at, stored) in self.bucket(number).keys.iter().enumerate().rev() {
                let stored = stored.load(Relaxed);
                found = select_unpredictable((stored == key) | (stored == 0), at, found);
            }
            if found < WIDTH {
                return number * WIDTH + found;
            }
            number += 1;
        }
    }

    fn insert(&self, cell: Cell) {
        self.set(self.probe(hash_of(cell.key), 0), cell);
    }

    /// Moves later cells back into the gap, so that removals leave no trace.
    fn remove(&self, mut gap: usize) {
        let mut at = gap + 1;
        while self.get(at).key != 0 {
            let home = hash_of(self.get(at).key) as usize % self.0.len() * WIDTH;
            if at.wrapping_sub(home) % (self.0.len() * WIDTH) >= at - gap {
                self.set(gap, self.get(at));
                gap = at;
            }
            at += 1;
        }
        self.set(gap, Cell::default());
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.0.len() * WIDTH).map(|place| self.get(place)).filter(|cell| cell.key != 0)
    }
}

/// The tables of a [`SharedIndex`] as they were laid out at one time. A copy shares their cells.
#[derive(Clone, Debug)]
pub(crate) struct IndexView(Arc<[Table]>);

impl IndexView {
    #[inline(always)]
    fn shard(&self, hash: u32) -> usize {
        (hash >> 24) as usize & (self.0.len() - 1)
    }

    #[inline(always)]
    fn locate(&self, key: u64) -> (&Table, usize) {
        let hash = hash_of(key);
        let table = &self.0[self.shard(hash)];
        (table, table.probe(hash, key))
    }

    /// The bucket that is so many steps on the way of `hash`. It starts to fetch that.
    #[inline(always)]
    fn fetch(&self, hash: u32, steps: usize) -> &Bucket {
        let bucket = self.0[self.shard(hash)].bucket(hash as usize + steps);
        prefetch(bucket);
        bucket
    }

    /// Whether no table was replaced between the two.
    #[inline(always)]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Gives the word of each key, or `absent`. `words` must be whole vectors.
    #[inline(always)]
    pub fn words_of<S: Simd>(&self, simd: S, keys: &[u64], absent: u32, words: &mut [u32]) {
        let (found, spare) = words.split_at_mut(keys.len());
        spare.fill(absent);
        if self.0.len() == SHARDS && keys.len() >= 2 * SHARDS {
            // Each shard is then one read away, and not three.
            let shards: [&[Bucket]; SHARDS] = std::array::from_fn(|shard| &self.0[shard].0[..]);
            first_words(
                simd,
                (keys, absent),
                found,
                #[inline(always)]
                |hash| {
                    let buckets = shards[(hash >> 24) as usize];
                    let bucket = &buckets[hash as usize & (buckets.len() - 1)];
                    prefetch(bucket);
                    bucket
                },
            );
        } else {
            first_words(
                simd,
                (keys, absent),
                found,
                #[inline(always)]
                |hash| self.fetch(hash, 0),
            );
        }

        let (mut further, mut count) = ([0; AHEAD + LANES], 0);
        for start in (0..words.len()).step_by(LANES) {
            let is_further = u32x16::from_slice(simd, &words[start..][..LANES]).simd_eq(FURTHER);
            let positions = u32x16::from_fn(simd, |lane| lane as u32) + start as u32;
            count += pack(positions, is_further, &mut further[count..]);
            if count >= AHEAD || start + LANES == words.len() {
                self.follow(simd, &mut further[..std::mem::take(&mut count)], keys, absent, words);
            }
        }
    }

    /// Finds the words at these positions, whose keys are not in their first buckets.
    #[inline(always)]
    fn follow<S: Simd>(
        &self,
        simd: S,
        mut positions: &mut [u32],
        keys: &[u64],
        absent: u32,
        words: &mut [u32],
    ) {
        let (mut buckets, mut steps) = ([&self.0[0].0[0]; AHEAD + LANES], 0);
        while !positions.is_empty() {
            steps += 1;
            for (bucket, &at) in buckets.iter_mut().zip(&*positions) {
                *bucket = self.fetch(hash_of(keys[at as usize]), steps);
            }
            let mut count = 0;
            for (index, bucket) in buckets[..positions.len()].iter().enumerate() {
                let at = positions[index] as usize;
                (words[at], positions[count]) =
                    (bucket.word_of(simd, &keys[at], absent), at as u32);
                count += usize::from(words[at] == FURTHER);
            }
            positions = &mut positions[..count];
        }
    }
}

/// Gives for each key what the bucket has that `fetch` gives for its hash.
#[inline(always)]
fn first_words<'a, S: Simd>(
    simd: S,
    (keys, absent): (&[u64], u32),
    words: &mut [u32],
    fetch: impl Fn(u32) -> &'a Bucket,
) {
    let mut homes = [fetch(0); AHEAD];
    homes.iter_mut().zip(keys).for_each(|(home, &key)| *home = fetch(hash_of(key)));
    let fetching = keys.len().saturating_sub(AHEAD);
    let (words, later) = (&mut words[..keys.len()], &keys[keys.len() - fetching..]);
    for at in 0..fetching {
        let home = std::mem::replace(&mut homes[at % AHEAD], fetch(hash_of(later[at])));
        words[at] = home.word_of(simd, &keys[at], absent);
    }
    for at in fetching..keys.len() {
        words[at] = homes[at % AHEAD].word_of(simd, &keys[at], absent);
    }
}

/// No key is 0, and no word `u32::MAX`.
#[derive(Debug)]
pub(crate) struct SharedIndex {
    view: IndexView,
    /// How many keys each shard has.
    lens: Vec<usize>,
    len: usize,
    /// Every shard has room for at least this many more keys.
    spare: usize,
}

impl SharedIndex {
    pub fn new() -> Self {
        let table = Table(Arc::new([Bucket::default()].into()));
        Self { view: IndexView([table].into()), lens: vec![0], len: 0, spare: 0 }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn view(&self) -> &IndexView {
        &self.view
    }

    /// The cell of `key`, or one whose slot is 0.
    #[inline(always)]
    pub fn get(&self, key: u64) -> Cell {
        let (table, place) = self.view.locate(key);
        table.get(place)
    }

    /// Starts to fetch what a call for `key` will read.
    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        self.view.fetch(hash_of(key), 0);
    }

    /// Changes the word of a key that is there.
    #[inline]
    pub fn set_word(&mut self, key: u64, word: u32) {
        let (table, place) = self.view.locate(key);
        table.bucket(place / WIDTH).words[place % WIDTH].store(word, Relaxed);
    }

    /// Adds a key that is not there yet. There must be room.
    #[inline]
    pub fn insert(&mut self, cell: Cell) {
        let shard = self.view.shard(hash_of(cell.key));
        let (table, len) = (&self.view.0[shard], &mut self.lens[shard]);
        assert!(*len < table.room(), "no room was made for a key");
        table.insert(cell);
        (*len, self.len) = (*len + 1, self.len + 1);
        self.spare = self.spare.min(table.room() - *len);
    }

    /// Removes a key that is there.
    pub fn remove(&mut self, key: u64) {
        let (table, place) = self.view.locate(key);
        table.remove(place);
        self.lens[self.view.shard(hash_of(key))] -= 1;
        self.len -= 1;
    }

    /// Removes each cell that `take` accepts.
    pub fn take_each(&mut self, mut take: impl FnMut(Cell) -> bool) {
        for (table, len) in self.view.0.iter().zip(&mut self.lens) {
            for place in 0..table.0.len() * WIDTH {
                while table.get(place).key != 0 && take(table.get(place)) {
                    table.remove(place);
                    (*len, self.len) = (*len - 1, self.len - 1);
                }
            }
        }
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
        if self.lens.len() == 1 && self.len + count > SPLIT_AT {
            self.split(SPLIT_AT / SHARDS, allowance)?;
        }
        let mut counts = [if count <= FEW_KEYS { count } else { 0 }; SHARDS];
        keys.filter(|_| count > FEW_KEYS)
            .for_each(|key| counts[self.view.shard(hash_of(key))] += 1);
        for (shard, count) in counts.into_iter().enumerate().take(self.lens.len()) {
            self.reserve_shard(shard, self.lens[shard] + count, allowance)?;
        }
        let spares = self.view.0.iter().zip(&self.lens).map(|(table, len)| table.room() - len);
        self.spare = spares.min().unwrap_or(0);
        Ok(())
    }

    fn reserve_shard(&mut self, shard: usize, keys: usize, allowance: &mut Allowance) -> Fits {
        let old = &self.view.0[shard];
        let more = Table::buckets_for(keys).saturating_sub(old.0.len());
        if more > 0 && allowance.take(more * size_of::<Bucket>())? {
            let new = Table::with_room(keys)?;
            old.cells().for_each(|cell| new.insert(cell));
            Arc::make_mut(&mut self.view.0)[shard] = new;
        }
        Ok(())
    }

    /// Gives each shard room for at least `keys`.
    fn split(&mut self, keys: usize, allowance: &mut Allowance) -> Fits {
        let mut counts = [0; SHARDS];
        self.view.0[0].cells().for_each(|cell| counts[(hash_of(cell.key) >> 24) as usize] += 1);
        let counts = counts.map(|count| keys.max(count));
        let buckets: usize = counts.into_iter().map(Table::buckets_for).sum();
        if allowance.take(buckets * size_of::<Bucket>())? {
            let tables = counts.into_iter().map(Table::with_room).collect::<Result<_>>()?;
            let split = Self { view: IndexView(tables), lens: vec![0; SHARDS], len: 0, spare: 0 };
            let whole = std::mem::replace(self, split);
            whole.view.0[0].cells().for_each(|cell| self.insert(cell));
        }
        Ok(())
    }

    /// Makes room for so many keys in all.
    pub fn reserve(&mut self, keys: usize, allowance: &mut Allowance) -> Fits {
        // Shards fill unevenly.
        let share = keys / SHARDS + 8 * (keys / SHARDS).isqrt() + FEW_KEYS;
        match self.lens.len() {
            1 if keys <= SPLIT_AT => self.reserve_shard(0, keys, allowance),
            1 => self.split(share, allowance),
            _ => (0..SHARDS).try_for_each(|shard| self.reserve_shard(shard, share, allowance)),
        }
    }

    pub fn memory_bytes(&self) -> usize {
        self.view.0.iter().map(|table| size_of_val::<[Bucket]>(&table.0)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::CpuPath;
    use crate::choice::on_path;

    #[test]
    fn keys_survive_the_split_and_removals() {
        let cell_of = |slot: Slot| Cell { key: u64::from(slot) << 33, slot, word: 7 * slot };
        let cells: Vec<_> = (1..3 * SPLIT_AT as Slot).map(cell_of).collect();
        let mut index = SharedIndex::new();
        for batch in cells.chunks(101).flat_map(|all| all.chunks(100)) {
            let keys = batch.iter().map(|cell| cell.key);
            index.make_room(batch.len(), keys, &mut Allowance::of(usize::MAX)).unwrap();
            batch.iter().for_each(|&cell| index.insert(cell));
        }
        cells.iter().filter(|cell| cell.slot % 3 == 1).for_each(|cell| index.remove(cell.key));
        index.take_each(|cell| cell.slot % 3 == 2);
        assert_eq!((index.lens.len(), index.len), (SHARDS, SPLIT_AT - 1));

        let keys: Vec<_> = cells.iter().map(|cell| cell.key).collect();
        let mut words = vec![0; keys.len().next_multiple_of(LANES)];
        on_path!(CpuPath::best_level(), simd => index.view().words_of(simd, &keys, 5, &mut words));
        for (cell, word) in cells.into_iter().zip(words) {
            let expected =
                if cell.slot % 3 == 0 { (cell, cell.word) } else { (Cell::default(), 5) };
            assert_eq!((index.get(cell.key), word), expected);
        }
    }
}
