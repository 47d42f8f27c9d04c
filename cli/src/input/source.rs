//! The text of a file or of standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

const MAX_GIB: u64 = 8;
const MAX_BYTES: u64 = MAX_GIB << 30;

pub struct Source {
    /// What messages call it.
    pub name: String,
    pub text: String,
}

impl Source {
    /// Reads the file at `path`, or standard input if that is `-`.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, bytes) = if path.as_os_str() == "-" {
            ("standard input".to_owned(), read_bytes(io::stdin().lock(), 0))
        } else {
            (path.display().to_string(), read_file(path))
        };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        match String::from_utf8(bytes) {
            Ok(text) => Ok(Self { name, text }),
            Err(error) => {
                let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
                bail!("{name}, line {line}: the text is not UTF-8; save the file as \"CSV UTF-8\"")
            }
        }
    }

    /// The number of the first line that is not empty, from this offset on.
    pub fn line_from(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let line_ends = bytes[offset..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
        line_at(bytes, offset + line_ends.count())
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    read_bytes(&file, file.metadata()?.len())
}

fn read_bytes(reader: impl Read, expected: u64) -> Result<Vec<u8>> {
    let check = |size: u64| {
        ensure!(size <= MAX_BYTES, "it is past the limit of {MAX_GIB} GiB");
        Ok(())
    };
    check(expected)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected.try_into()?)?;
    reader.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    check(bytes.len() as u64)?;
    Ok(bytes)
}

/// Counts from 1. LF, CRLF and CR alone each end a line.
fn line_at(bytes: &[u8], offset: usize) -> usize {
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    1 + (0..offset).filter(ends_line).count()
}
