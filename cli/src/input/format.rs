//! Tells a file's format from its first bytes, and turns it into text.
//!
//! Formats that have types become CSV in memory, through `records`, so that one reader gives all
//! tables one meaning.

mod compressed;
mod json_lines;
mod parquet;
mod records;
mod unread;
mod workbook;

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;
use zip::ZipArchive;

use self::records::Records;
use super::decode::decode;
use super::folder;
use super::number::Mark;
use super::part::{Form, Part, Size};
use crate::output::printable;

/// A Parquet file in a zip archive in a gzip file is this deep.
const MAX_DEPTH: usize = 2;

/// Collects the parts of one table, within the limits on them all.
#[derive(Default)]
pub struct Unpacker {
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<Mark>,
    pub used: Size,
    /// For each file, its one part or its sheets.
    pub files: Vec<Vec<Part>>,
}

impl Unpacker {
    /// `sheet` picks one of a workbook's.
    pub fn add(&mut self, name: &str, bytes: Vec<u8>, sheet: Option<&str>) -> Result<()> {
        self.add_at(0, name, bytes, sheet)
    }

    fn add_at(
        &mut self,
        depth: usize,
        name: &str,
        bytes: Vec<u8>,
        sheet: Option<&str>,
    ) -> Result<()> {
        ensure!(
            depth <= MAX_DEPTH,
            "{name} is packed more than {MAX_DEPTH} times: unpack it first"
        );
        let cannot_read = |format: &str| format!("cannot read {name} as {format}");
        if let Some(codec) = compressed::Codec::of(&bytes) {
            let unpacked = codec.unpack(bytes, self.used).context(cannot_read(codec.name()))?;
            return self.add_at(depth + 1, name, unpacked, sheet);
        } else if bytes.starts_with(b"PK\x03\x04") {
            let archive = ZipArchive::new(Cursor::new(&bytes[..]));
            let archive = archive.context(cannot_read("a workbook or a zip archive"))?;
            return self.add_archive(depth, name, archive, sheet);
        }
        ensure!(sheet.is_none(), "{name} is no workbook, so it has no sheets");
        let part = if bytes.starts_with(b"PAR1") && unread::is_binary(&bytes) {
            let text = parquet::read(bytes, self.records()).context(cannot_read("Parquet"))?;
            Part::new(name.into(), text, Form::Records { unit: "row", first: 0 })
        } else {
            unread::refuse(name, &bytes)?;
            let text = decode(name, bytes, self.encoding)?;
            match json_lines::read(name, &text, self.records()).context(cannot_read("JSON"))? {
                Some(text) => {
                    Part::new(name.into(), text, Form::Records { unit: "record", first: 0 })
                }
                None => Part::new(name.into(), text, Form::Text),
            }
        };
        self.count(&part)?;
        self.files.push(vec![part]);
        Ok(())
    }

    fn add_archive(
        &mut self,
        depth: usize,
        name: &str,
        mut archive: ZipArchive<Cursor<&[u8]>>,
        sheet: Option<&str>,
    ) -> Result<()> {
        let cannot_read = || format!("cannot read {name}");
        let (mut members, mut size) = (Vec::new(), self.used);
        for index in 0..archive.len() {
            let member = archive.by_index_raw(index).with_context(cannot_read)?;
            size = size.plus(Size::bytes(member.size())).with_context(cannot_read)?;
            members.push((String::from_utf8_lossy(member.name_raw()).into_owned(), index));
        }
        let has = |wanted: &str| members.iter().any(|(member, _)| member == wanted);
        if has("xl/workbook.bin") {
            bail!("{name} is an xlsb workbook: save it as xlsx or CSV");
        } else if has("mimetype") {
            bail!("{name} is an OpenDocument file: save it as xlsx or CSV");
        } else if has("[Content_Types].xml") {
            return self.add_workbook(name, archive.into_inner(), sheet);
        }
        ensure!(sheet.is_none(), "{name} is no workbook, so it has no sheets");

        members.retain(|(path, _)| {
            !path.ends_with('/') && !path.split('/').any(folder::is_bookkeeping)
        });
        members.sort_by_cached_key(|(path, _)| folder::in_order_of_numbers(path));
        for (path, index) in members {
            let (name, earlier) = (format!("{name}/{}", printable(&path)), self.files.len());
            let mut read = || -> Result<Vec<u8>> {
                let (member, mut bytes) = (archive.by_index(index)?, Vec::new());
                let size = member.size();
                member.take(size + 1).read_to_end(&mut bytes)?;
                ensure!(bytes.len() as u64 == size, "it does not have the size that it states");
                Ok(bytes)
            };
            let bytes = read().with_context(|| format!("cannot read {name}"))?;
            self.add_at(depth + 1, &name, bytes, None)?;
            self.add_keys(earlier, Path::new(&path));
        }
        Ok(())
    }

    fn add_workbook(
        &mut self,
        name: &str,
        bytes: Cursor<&[u8]>,
        sheet: Option<&str>,
    ) -> Result<()> {
        let cannot_read = || format!("cannot read {name} as a workbook");
        let mut workbook = workbook::Workbook::open(bytes).with_context(cannot_read)?;
        let mut parts = Vec::new();
        for sheet in workbook.sheets(sheet).with_context(cannot_read)? {
            let text = workbook.read(&sheet, self.records()).with_context(cannot_read)?;
            let name = format!("{name}#{}", printable(&sheet));
            let part = Part::new(name, text, Form::Records { unit: "row", first: 1 });
            self.count(&part)?;
            parts.push(part);
        }
        self.files.push(parts);
        Ok(())
    }

    /// Gives the files from the one at `first` on the columns that the folders of `path` name.
    pub fn add_keys(&mut self, first: usize, path: &Path) {
        self.files[first..]
            .iter_mut()
            .flatten()
            .for_each(|part| part.keys.extend(folder::keys(path)));
    }

    fn records(&self) -> Records {
        Records::new(self.used, self.decimal)
    }

    fn count(&mut self, part: &Part) -> Result<()> {
        let size = self.used.plus(Size::of(part.text.as_bytes()));
        self.used = size.with_context(|| format!("cannot read {}", part.name))?;
        Ok(())
    }
}
