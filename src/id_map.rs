//! A scratch table from 64-bit ids to small numbers, which keeps its memory from call to call.

use crate::buffers::{self, Fits};
use crate::hash::fold;

#[derive(Debug, Default)]
pub(crate) struct IdMap {
    /// A power of two of them, at most half in use. A number of 0 marks one that is vacant.
    /// The last field is unused: with no padding, they are cleared as plain bytes.
    cells: Vec<(u64, u32, u32)>,
}

impl IdMap {
    fn cells_for(ids: usize) -> usize {
        // A small table is cheap to clear, and each collision is a mispredicted branch.
        if ids == 0 { 0 } else { (2 * ids).max(6 * ids.min(40)).next_power_of_two() }
    }

    /// Empties it, with room for this many ids.
    #[inline]
    pub fn reset(&mut self, ids: usize) -> Fits {
        self.reserve(ids)?;
        self.clear(ids);
        Ok(())
    }

    /// As [`IdMap::reset`], once so many are reserved.
    #[inline]
    pub fn clear(&mut self, ids: usize) {
        self.cells.clear();
        self.cells.resize(Self::cells_for(ids), (0, 0, 0));
    }

    /// Whether it has room for nobody.
    #[inline(always)]
    pub fn is_unused(&self) -> bool {
        self.cells.is_empty()
    }

    #[inline(always)]
    fn place_of(&self, id: u64) -> usize {
        let mask = self.cells.len() - 1;
        let mut at = fold(id) as usize & mask;
        while self.cells[at].1 != 0 && self.cells[at].0 != id {
            at = (at + 1) & mask;
        }
        at
    }

    /// The number of this id, or 0.
    #[inline(always)]
    pub fn get(&self, id: u64) -> u32 {
        if self.is_unused() { 0 } else { self.cells[self.place_of(id)].1 }
    }

    /// The number of this id, to set it. It must not be set back to 0.
    #[inline(always)]
    pub fn at(&mut self, id: u64) -> &mut u32 {
        let place = self.place_of(id);
        self.cells[place].0 = id;
        &mut self.cells[place].1
    }

    pub fn reserve(&mut self, ids: usize) -> Fits {
        // Its first room is ample, so that a slightly longer list does not allocate much later.
        buffers::grow(&mut self.cells, Self::cells_for(if ids == 0 { 0 } else { ids.max(32) }))
    }

    pub fn memory_bytes(&self) -> usize {
        buffers::bytes(&self.cells)
    }
}
