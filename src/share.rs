//! Shares: numbers from 0 to 1.

use std::fmt::Display;

use crate::{Error, Result};

/// Refuses a number that is not from 0 to 1.
pub(crate) fn check_share(name: &str, share: impl Into<f64> + Copy + Display) -> Result<()> {
    if (0.0..=1.0).contains(&share.into()) {
        return Ok(());
    }
    Err(Error::invalid(format!("{name} is {share}: it must be from 0 to 1")))
}
