//! Expected matches without sampling, one file for each kind of policy.
//!
//! `greedy` and `two_way` play every choice on an engine and take it back. `baseline` averages over
//! the ways to break ties.

pub(super) mod baseline;
mod greedy;
mod two_way;

pub(super) use greedy::{Tree, from_both_sides, require_plain};
pub(super) use two_way::Search;
