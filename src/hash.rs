//! SplitMix64: the hash behind every table and tree of ids, and behind seeding.

/// Spreads the bits of `key`, one to one (the finaliser of SplitMix64).
#[inline(always)]
pub(crate) fn mix(key: u64) -> u64 {
    let key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let key = (key ^ key >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    key ^ key >> 31
}

/// One step of SplitMix64. Unlike [`mix`], it does not leave 0 as it is.
pub(crate) fn split_mix(state: u64) -> u64 {
    mix(state.wrapping_add(0x9e37_79b9_7f4a_7c15))
}
