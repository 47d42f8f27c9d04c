//! Many ordered trees in one slab, each with a count and a sum.
//!
//! A node's priority is a hash of its item's id, so a tree's shape depends only on what is in it.
//! So do its floating-point sums: they never drift, and are the same on every replica.

use std::ops::{Add, Index};

use super::slab::{Linked, Slab, Slot};
use crate::buffers::{Allowance, Fits};
use crate::hash::mix;

/// What a [`Forest`] holds.
pub(crate) trait TreeItem: Copy + Default {
    type Sum: Copy + Default + Add<Output = Self::Sum> + std::fmt::Debug;

    /// No two items of one tree have the same.
    fn id(&self) -> u64;

    fn goes_after(&self, other: &Self) -> bool;

    /// What it adds to its tree's sum.
    fn term(&self) -> Self::Sum;
}

#[derive(Clone, Copy, Debug, Default)]
struct Node<T: TreeItem> {
    item: T,
    parent: Slot,
    /// Towards earlier items, then towards later ones.
    children: [Slot; 2],
    count: u32,
    sum: T::Sum,
}

impl<T: TreeItem> Linked for Node<T> {
    fn link(&mut self) -> &mut Slot {
        &mut self.parent
    }
}

/// Each tree is named by its root, and 0 is the empty one.
#[derive(Debug)]
pub(crate) struct Forest<T: TreeItem> {
    nodes: Slab<Node<T>>,
}

impl<T: TreeItem> Index<Slot> for Forest<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &T {
        &self.nodes[slot].item
    }
}

impl<T: TreeItem> Forest<T> {
    pub fn new() -> Self {
        Self { nodes: Slab::new(Node::default()) }
    }

    /// The items in all trees together.
    pub fn total(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn len(&self, root: Slot) -> usize {
        self.nodes[root].count as usize
    }

    /// Makes room for so many items in all.
    #[inline]
    pub fn reserve(&mut self, items: usize, allowance: &mut Allowance) -> Fits {
        self.nodes.reserve(items, allowance)
    }

    pub fn memory_bytes(&self) -> usize {
        self.nodes.memory_bytes()
    }

    /// The slot of the item with this id, or 0, in a tree that is in order of id.
    #[inline]
    pub fn find(&self, mut slot: Slot, id: u64) -> Slot {
        while slot != 0 && self[slot].id() != id {
            slot = self.nodes[slot].children[usize::from(id > self[slot].id())];
        }
        slot
    }

    pub fn insert(&mut self, root: &mut Slot, item: T) -> Slot {
        let (mut parent, mut branch, mut next) = (0, 0, *root);
        while next != 0 {
            let node = &self.nodes[next];
            (parent, branch) = (next, usize::from(item.goes_after(&node.item)));
            next = node.children[branch];
        }
        let slot = self.nodes.claim();
        self.nodes[slot] = Node { item, ..Node::default() };
        self.attach(root, parent, branch, slot);
        while self.nodes[slot].parent != 0 && self.outranks(slot, self.nodes[slot].parent) {
            self.lift(root, slot);
        }
        self.recount_upwards(slot);
        slot
    }

    pub fn remove(&mut self, root: &mut Slot, slot: Slot) {
        let only_child = loop {
            match self.nodes[slot].children {
                [0, child] | [child, 0] => break child,
                [a, b] => self.lift(root, if self.outranks(a, b) { a } else { b }),
            }
        };
        let parent = self.nodes[slot].parent;
        self.attach(root, parent, self.branch_of(slot), only_child);
        self.recount_upwards(parent);
        self.nodes.free(slot);
    }

    /// Takes the first item out of a tree that is being emptied, which it leaves fit for nothing else.
    pub fn drain_one(&mut self, root: &mut Slot) -> Option<T> {
        while *root != 0 {
            let (slot, Node { item, children: [earlier, later], .. }) = (*root, self.nodes[*root]);
            if earlier == 0 {
                self.nodes.free(slot);
                *root = later;
                return Some(item);
            }
            self.nodes[slot].children[0] = self.nodes[earlier].children[1];
            self.nodes[earlier].children[1] = slot;
            *root = earlier;
        }
        None
    }

    /// The sum of the first `count` items, at least 1, and the last of them if there are so many.
    pub fn sum_of_first(&self, root: Slot, mut count: usize) -> (T::Sum, Option<&T>) {
        if self.len(root) < count {
            return (self.nodes[root].sum, None);
        }
        let (mut slot, mut sum) = (root, T::Sum::default());
        loop {
            let node = &self.nodes[slot];
            let earlier = &self.nodes[node.children[0]];
            if count <= earlier.count as usize {
                slot = node.children[0];
                continue;
            }
            sum = sum + (earlier.sum + node.item.term());
            count -= earlier.count as usize + 1;
            if count == 0 {
                return (sum, Some(&node.item));
            }
            slot = node.children[1];
        }
    }

    /// The items, in order.
    pub fn iter(&self, root: Slot) -> impl Iterator<Item = &T> + Clone {
        self.slots(root).map(|slot| &self[slot])
    }

    /// The items' slots, in order.
    pub fn slots(&self, root: Slot) -> impl Iterator<Item = Slot> + Clone {
        std::iter::successors((root != 0).then(|| self.first(root)), |&slot| self.after(slot))
    }

    /// An item, to change what bears on neither its order nor its sum.
    pub fn item_mut(&mut self, slot: Slot) -> &mut T {
        &mut self.nodes[slot].item
    }

    fn first(&self, mut slot: Slot) -> Slot {
        while self.nodes[slot].children[0] != 0 {
            slot = self.nodes[slot].children[0];
        }
        slot
    }

    fn after(&self, mut slot: Slot) -> Option<Slot> {
        if self.nodes[slot].children[1] != 0 {
            return Some(self.first(self.nodes[slot].children[1]));
        }
        while self.branch_of(slot) == 1 {
            slot = self.nodes[slot].parent;
        }
        Some(self.nodes[slot].parent).filter(|&parent| parent != 0)
    }

    fn outranks(&self, slot: Slot, other: Slot) -> bool {
        mix(self[slot].id()) > mix(self[other].id())
    }

    /// Which child of its parent a node is; 0 for a root.
    fn branch_of(&self, slot: Slot) -> usize {
        usize::from(self.nodes[self.nodes[slot].parent].children[1] == slot)
    }

    fn attach(&mut self, root: &mut Slot, parent: Slot, branch: usize, child: Slot) {
        *(if parent == 0 { root } else { &mut self.nodes[parent].children[branch] }) = child;
        if child != 0 {
            self.nodes[child].parent = parent;
        }
    }

    /// Rotates a node above its parent. The caller recounts from the node upwards.
    fn lift(&mut self, root: &mut Slot, slot: Slot) {
        let (parent, branch) = (self.nodes[slot].parent, self.branch_of(slot));
        self.attach(root, self.nodes[parent].parent, self.branch_of(parent), slot);
        self.attach(root, parent, branch, self.nodes[slot].children[1 - branch]);
        self.attach(root, slot, 1 - branch, parent);
        self.recount(parent);
    }

    fn recount(&mut self, slot: Slot) {
        let [earlier, later] = self.nodes[slot].children.map(|child| self.nodes[child]);
        let node = &mut self.nodes[slot];
        node.count = earlier.count + 1 + later.count;
        node.sum = earlier.sum + node.item.term() + later.sum;
    }

    fn recount_upwards(&mut self, mut slot: Slot) {
        while slot != 0 {
            self.recount(slot);
            slot = self.nodes[slot].parent;
        }
    }
}
