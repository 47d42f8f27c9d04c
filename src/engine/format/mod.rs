//! The stored formats, as `docs/internals/formats.md` describes them. Every number is little-endian.

pub(super) mod event;
mod fields;
pub(super) mod snapshot;
