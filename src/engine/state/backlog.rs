//! Backlogs: for each agent a treap of her requests, heaviest first, with counts and sums.
//!
//! A node's priority is a hash of its maker's id, so a tree's shape depends only on what is in it.
//! So do its floating-point sums: a load never drifts, and is the same on every replica.

use crate::Limit;
use crate::engine::store::{Linked, Slab, Slot};
use crate::hash::mix;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Node {
    /// The id of the agent who made the request.
    pub maker: u64,
    pub made_at: u64,
    /// The requested agent's weight for the maker.
    pub weight: f32,
    parent: Slot,
    /// Towards heavier, then towards lighter.
    children: [Slot; 2],
    count: u32,
    sum: f64,
}

impl Linked for Node {
    fn link(&mut self) -> &mut Slot {
        &mut self.parent
    }
}

/// The best `limit` requests of a backlog.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Kept {
    pub load: f64,
    /// The smallest of their weights if there are `limit` of them, else 0.
    pub displaced: f32,
}

/// All backlogs. Each is named by its root, and 0 is the empty one.
#[derive(Debug)]
pub(in crate::engine) struct Backlogs {
    pub nodes: Slab<Node>,
}

impl Backlogs {
    pub fn new() -> Self {
        Self { nodes: Slab::new(Node::default()) }
    }

    pub fn len(&self, root: Slot) -> usize {
        self.nodes[root].count as usize
    }

    pub fn insert(&mut self, root: &mut Slot, maker: u64, weight: f32, made_at: u64) -> Slot {
        let (mut parent, mut branch, mut next) = (0, 0, *root);
        while next != 0 {
            let node = &self.nodes[next];
            let lighter = weight < node.weight || (weight == node.weight && maker > node.maker);
            (parent, branch) = (next, usize::from(lighter));
            next = node.children[branch];
        }
        let slot = self.nodes.claim();
        self.nodes[slot] = Node { maker, made_at, weight, ..Node::default() };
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

    /// Frees a whole backlog, passing each maker's id to `visit`, heaviest first.
    pub fn clear(&mut self, root: &mut Slot, mut visit: impl FnMut(u64)) {
        let mut slot = std::mem::take(root);
        while slot != 0 {
            let [heavier, lighter] = self.nodes[slot].children;
            if heavier == 0 {
                visit(self.nodes[slot].maker);
                self.nodes.free(slot);
                slot = lighter;
            } else {
                self.nodes[slot].children[0] = self.nodes[heavier].children[1];
                self.nodes[heavier].children[1] = slot;
                slot = heavier;
            }
        }
    }

    pub fn kept(&self, root: Slot, limit: Limit) -> Kept {
        let mut wanted = limit.cap(usize::MAX);
        if self.len(root) < wanted {
            return Kept { load: self.nodes[root].sum, displaced: 0.0 };
        }
        let (mut slot, mut load) = (root, 0.0);
        loop {
            let node = &self.nodes[slot];
            let heavier = &self.nodes[node.children[0]];
            if wanted <= heavier.count as usize {
                slot = node.children[0];
                continue;
            }
            load += heavier.sum + f64::from(node.weight);
            wanted -= heavier.count as usize + 1;
            if wanted == 0 {
                return Kept { load, displaced: node.weight };
            }
            slot = node.children[1];
        }
    }

    /// The requests, heaviest first; the lower id wins a tie.
    pub fn iter(&self, root: Slot) -> impl Iterator<Item = &Node> {
        let first = (root != 0).then(|| self.heaviest(root));
        std::iter::successors(first, |&slot| self.after(slot)).map(|slot| &self.nodes[slot])
    }

    fn heaviest(&self, mut slot: Slot) -> Slot {
        while self.nodes[slot].children[0] != 0 {
            slot = self.nodes[slot].children[0];
        }
        slot
    }

    fn after(&self, mut slot: Slot) -> Option<Slot> {
        if self.nodes[slot].children[1] != 0 {
            return Some(self.heaviest(self.nodes[slot].children[1]));
        }
        while self.branch_of(slot) == 1 {
            slot = self.nodes[slot].parent;
        }
        Some(self.nodes[slot].parent).filter(|&parent| parent != 0)
    }

    fn outranks(&self, slot: Slot, other: Slot) -> bool {
        mix(self.nodes[slot].maker) > mix(self.nodes[other].maker)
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
        let [heavier, lighter] = self.nodes[slot].children.map(|child| self.nodes[child]);
        let node = &mut self.nodes[slot];
        node.count = heavier.count + 1 + lighter.count;
        node.sum = heavier.sum + f64::from(node.weight) + lighter.sum;
    }

    fn recount_upwards(&mut self, mut slot: Slot) {
        while slot != 0 {
            self.recount(slot);
            slot = self.nodes[slot].parent;
        }
    }
}
