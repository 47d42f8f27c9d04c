//! How large a market may be.

use crate::{Result, limits};

/// The most agents on one side of a market.
pub const MAX_AGENTS: usize = 1 << 24;

/// The most pairs in a market. A pair takes 32 bytes, and 16 more while the market is built.
pub const MAX_PAIRS: usize = 100_000_000;

pub(super) fn check_agents(count: usize) -> Result<()> {
    limits::check("agents on one side of a market", count, MAX_AGENTS)
}

pub(super) fn check_pairs(count: usize) -> Result<()> {
    limits::check("pairs in a market", count, MAX_PAIRS)
}
