//! The text of a file or of standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::Encoding;

use super::decode::decode;
use super::number::Mark;

/// Where `--help` lists the options of every reader.
pub const HELP_HEADING: &str = "Reading files";

const MAX_GIB: u64 = 8;
const MAX_BYTES: u64 = MAX_GIB << 30;

/// The options that settle what a file leaves open.
#[derive(clap::Args)]
pub struct TextOptions {
    /// The encoding of files with no byte-order mark, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    #[arg(help_heading = HELP_HEADING)]
    encoding: Option<&'static Encoding>,

    /// The decimal mark, which settles a number such as 1,234 [default: detected]
    #[arg(long, value_enum, value_name = "MARK")]
    #[arg(help_heading = HELP_HEADING)]
    decimal: Option<Mark>,
}

pub struct Source {
    /// What messages call it.
    pub name: String,
    pub text: String,
    pub decimal: Option<Mark>,
}

impl Source {
    /// Reads the file at `path`, or standard input if that is `-`.
    pub fn read(path: &Path, options: &TextOptions) -> Result<Self> {
        let (name, bytes) = if path.as_os_str() == "-" {
            ("standard input".to_owned(), read_bytes(io::stdin().lock(), 0))
        } else {
            (path.display().to_string(), read_file(path))
        };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        let text = decode(&name, bytes, options.encoding)?;
        Ok(Self { name, text, decimal: options.decimal })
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

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    // Windows' names for the East Asian code pages are not among the standard labels.
    let label = match label.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => label,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk")
}
