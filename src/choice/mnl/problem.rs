//! What a caller gives a search, beside the weights.

/// Which sets are allowed, and what they compete with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub outside: f32,
    /// The most entries.
    pub limit: usize,
    /// The fewest entries, if that many can be shown. At most `limit`.
    pub min_length: usize,
    /// Whether the weights that were loaded are [bounds](super::WeightBounds).
    pub has_weight_bounds: bool,
}

/// Where true rewards and ids come from. Both calls fill their last list.
pub(crate) trait Rewards {
    /// Each entry's reward, which is at most its bound; or [`HIDDEN`](super::HIDDEN).
    ///
    /// Positions rise. Where `weights` are only bounds, it makes them the true ones, or else hides
    /// the entry.
    fn rewards(&self, positions: &[u32], weights: &mut [f32], rewards: &mut [f32]);

    /// Entries with the same id are never in one set.
    fn ids(&self, positions: &[u32], ids: &mut [u64]);
}
