//! What every part shares: statuses, errors, sides and versions.
//!
//! Each fallible call runs inside `error::guard`, and reaches memory only through `pointers`.
//!
//! - `error`: statuses, the caller's error struct, and the wall that panics stop at.
//! - `codes`: numbered values that several calls share.
//! - `version`: what this library is, and what it runs on.
//! - `pointers`: checked access to the caller's memory.

pub mod codes;
pub mod error;
pub mod pointers;
pub mod version;
