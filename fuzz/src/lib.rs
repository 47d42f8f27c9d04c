//! What the fuzz targets share: reading their input, and working an engine with it.

mod calls;
mod input;
mod serving;
mod workout;

pub use input::Input;
pub use workout::{check_round_trip, engine, options, replay, survive, work};

/// Makes the last four bytes the checksum of the rest.
pub fn seal(bytes: &mut [u8]) {
    if let Some((body, checksum)) = bytes.split_last_chunk_mut() {
        *checksum = crc32fast::hash(body).to_le_bytes();
    }
}
