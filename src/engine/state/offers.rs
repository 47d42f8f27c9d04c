//! The entries of open offers, in pages of one size so that any freed page fits any new offer.

use crate::engine::store::{Linked, Slab, Slot};

pub(super) const PAGE: usize = 15;

/// One entry of an open offer.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Shown {
    /// Her slot on the other side.
    pub slot: Slot,
    pub weight_back: f32,
    pub probability: f32,
    /// Kept from when the offer was made, so that exactly what it added is taken back.
    pub share: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Page {
    opened_at: u64,
    next: Slot,
    len: u32,
    entries: [Shown; PAGE],
}

impl Linked for Page {
    fn link(&mut self) -> &mut Slot {
        &mut self.next
    }
}

/// All open offers. Each is named by its first page.
#[derive(Debug)]
pub(in crate::engine) struct Offers {
    pages: Slab<Page>,
    pub count: usize,
    pub entry_count: usize,
}

impl Offers {
    pub fn new() -> Self {
        Self { pages: Slab::new(Page::default()), count: 0, entry_count: 0 }
    }

    #[inline]
    pub fn open(
        &mut self,
        opened_at: u64,
        mut entries: impl ExactSizeIterator<Item = Shown>,
    ) -> Slot {
        self.count += 1;
        self.entry_count += entries.len();
        let first = self.pages.claim();
        let mut slot = first;
        loop {
            let len = entries.len().min(PAGE);
            let next = if entries.len() > PAGE { self.pages.claim() } else { 0 };
            let page = &mut self.pages[slot];
            (page.opened_at, page.next, page.len) = (opened_at, next, len as u32);
            for (place, entry) in page.entries[..len].iter_mut().zip(&mut entries) {
                *place = entry;
            }
            if next == 0 {
                return first;
            }
            slot = next;
        }
    }

    pub fn close(&mut self, mut slot: Slot) {
        self.count -= 1;
        while slot != 0 {
            let (next, len) = (self.pages[slot].next, self.pages[slot].len);
            self.entry_count -= len as usize;
            self.pages.free(slot);
            slot = next;
        }
    }

    pub fn opened_at(&self, offer: Slot) -> u64 {
        self.pages[offer].opened_at
    }

    #[inline]
    pub fn pages(&self, offer: Slot) -> impl Iterator<Item = &[Shown]> {
        let next = |page: &&Page| (page.next != 0).then(|| &self.pages[page.next]);
        std::iter::successors(Some(&self.pages[offer]), next)
            .map(|page| &page.entries[..page.len as usize])
    }

    pub fn entries(&self, offer: Slot) -> impl Iterator<Item = &Shown> {
        self.pages(offer).flatten()
    }

    pub fn reserve(&mut self, offers: usize, offer_length: usize) {
        self.pages.reserve(offers * offer_length.div_ceil(PAGE).max(1));
    }

    pub fn memory_bytes(&self) -> usize {
        self.pages.memory_bytes()
    }
}
