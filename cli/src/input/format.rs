//! Tells a file's format from its first bytes, and turns it into text.

mod unread;

use anyhow::{Context, Result};
use encoding_rs::Encoding;

use super::decode::decode;
use super::part::{Form, Part, Size};

/// Collects the parts of one table, within the limits on them all.
pub struct Unpacker {
    pub encoding: Option<&'static Encoding>,
    pub used: Size,
    /// For each file, its one part or its sheets.
    pub files: Vec<Vec<Part>>,
}

impl Unpacker {
    pub fn add(&mut self, name: String, bytes: Vec<u8>) -> Result<()> {
        unread::refuse(&name, &bytes)?;
        let text = decode(&name, bytes, self.encoding)?;
        self.used = self.used.plus(Size::of(text.as_bytes())).context(name.clone())?;
        self.files.push(vec![Part::new(name, text, Form::Text)]);
        Ok(())
    }
}
