//! CSV with a header row. Every error names its line, and its column if it has one.

use std::fmt::Display;

use anyhow::{Error, Result, anyhow, bail};
use csv::{Reader, ReaderBuilder, StringRecord};
use requite::Scale;

use super::source::Source;

/// A cursor over the rows of a table.
pub struct Table<'a> {
    source: &'a Source,
    reader: Reader<&'a [u8]>,
    header: StringRecord,
    row: StringRecord,
}

/// A column's place in the header.
#[derive(Clone, Copy)]
pub struct Column(usize);

impl<'a> Table<'a> {
    /// Reads the header, and leaves the cursor on it.
    pub fn open(source: &'a Source) -> Result<Self> {
        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .from_reader(source.text.as_bytes());
        let mut table =
            Self { source, reader, header: StringRecord::new(), row: StringRecord::new() };
        if !table.skip_blank_rows()? {
            bail!("{} is empty", source.name);
        }
        table.header = table.row.clone();
        Ok(table)
    }

    /// Finds a column whatever its letter case, and with a space or hyphen for an underscore.
    pub fn column(&self, name: &str) -> Result<Column> {
        let plain = |name: &str| name.trim().to_lowercase().replace([' ', '-'], "_");
        let mut found = (0..self.header.len()).filter(|&at| plain(&self.header[at]) == plain(name));
        let cause = match (found.next(), found.next()) {
            (Some(at), None) => return Ok(Column(at)),
            (Some(a), Some(b)) => format!("columns {} and {} are both named {name}", a + 1, b + 1),
            (None, _) => {
                let names: Vec<_> = self.header.iter().take(12).map(quoted).collect();
                format!("no column is named {name}; the header has {}", names.join(", "))
            }
        };
        bail!("{}, line {}: {cause}", self.source.name, self.line_of(&self.header))
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        if !self.skip_blank_rows()? {
            return Ok(false);
        }
        // An unquoted comma shifts every later value into the wrong column.
        if !self.row.iter().skip(self.header.len()).all(is_blank) {
            let (values, columns) = (self.row.len(), self.header.len());
            return Err(self.error(format_args!(
                "{values} values, but the header has {columns}; \
                 quote text that has a comma, and write decimals with a point"
            )));
        }
        Ok(true)
    }

    fn skip_blank_rows(&mut self) -> Result<bool> {
        while self.reader.read_record(&mut self.row)? {
            if !self.row.iter().all(is_blank) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A value that must be there, without the spaces around it.
    pub fn text(&self, column: Column) -> Result<&str> {
        let text = self.row.get(column.0).map(str::trim).filter(|text| !text.is_empty());
        text.ok_or_else(|| self.error_in(column, "the value is missing"))
    }

    pub fn weight(&self, column: Column) -> Result<f32> {
        let text = self.text(column)?;
        let Ok(value) = text.parse::<f64>() else {
            return Err(self.error_in(column, format_args!("{} is not a number", quoted(text))));
        };
        // A finite value past the range of f32 is a very large weight, not an infinite one.
        let value = if value.is_finite() { value.min(f32::MAX.into()) } else { value };
        Scale::Weights.to_weight(value as f32).map_err(|error| self.error_in(column, error))
    }

    /// The line on which this row starts. It scans the text, so it is for errors only.
    pub fn line(&self) -> usize {
        self.line_of(&self.row)
    }

    fn line_of(&self, row: &StringRecord) -> usize {
        // The reader's own count is off after CRLF, CR alone and empty lines.
        self.source.line_from(row.position().map_or(0, |position| position.byte() as usize))
    }

    /// An error in this row.
    pub fn error(&self, cause: impl Display) -> Error {
        anyhow!("{}, line {}: {cause}", self.source.name, self.line())
    }

    fn error_in(&self, Column(at): Column, cause: impl Display) -> Error {
        let name = self.header[at].trim().escape_debug();
        anyhow!("{}, line {}, column {} ({name}): {cause}", self.source.name, self.line(), at + 1)
    }
}

fn is_blank(value: &str) -> bool {
    value.trim().is_empty()
}

/// The user's text for a message: cut short, and with control characters escaped.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
