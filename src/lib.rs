//! Picks each short list so that a two-sided platform gets the most mutual matches.

mod agent;
mod error;
pub mod market;
pub mod policy;
mod random;
mod weight;

pub use agent::{Agent, Limit, Side};
pub use error::{Error, ErrorKind, Result};
pub use weight::{MAX_WEIGHT, MIN_WEIGHT, Scale};
