//! The hashes behind every table and tree of ids, and behind seeding.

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

/// A weaker hash of one multiplication, for tables that an offer reads many times.
#[inline(always)]
pub(crate) fn fold(key: u64) -> u32 {
    let product = u128::from(key) * 0x9e37_79b9_7f4a_7c15;
    let folded = product as u64 ^ (product >> 64) as u64;
    (folded ^ folded >> 32) as u32
}
