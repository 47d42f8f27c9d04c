//! CSV with a header row. Every error names its line, and its column if it has one.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Cursor;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use csv::{Reader, StringRecord};

use super::decode::line_at;
use super::layout::{self, HEAD_LINES, Layout, filled_width, plain, trimmed};
use super::number::{self, Mark, Marks, is_number};
use super::quotes;
use super::source::Source;
use crate::progress::Watch;

const MAX_ROWS: usize = 100_000_000;
const PREVIEW_ROWS: usize = 100;
const ROWS_PER_TICK: usize = 1 << 14;

/// A cursor over the rows of a table.
pub struct Table<'a> {
    source: &'a Source,
    layout: Layout,
    reader: Reader<Cursor<Cow<'a, [u8]>>>,
    header: StringRecord,
    row: StringRecord,
    rows_read: usize,
    /// The first row's number of values, and that number up to its last one that is not blank.
    first_row: (usize, usize),
    marks: Marks<(Place, Column, String)>,
    watch: Watch,
}

/// A column's place in the header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub usize);

/// Where a row starts. Its line takes a scan of the text, which only an error needs.
#[derive(Clone, Copy)]
pub struct Place(usize);

impl<'a> Table<'a> {
    /// Opens the table whose header has these names, with the cursor on the header.
    pub fn with_columns(source: &'a Source, names: &[&str]) -> Result<Self> {
        let layout = layout::with_names(&source.text, names);
        let table =
            Self::open(source, layout.with_context(|| format!("{} is empty", source.name))?)?;
        let width = filled_width(&table.header);
        for (start, row) in table.layout.title(&source.text) {
            let cells = row.iter().map(trimmed).filter(|cell| !cell.is_empty());
            if cells.clone().count() >= width.max(2) && cells.clone().any(is_number) {
                let cause = format!("a row of values above the header on line {}", table.line());
                return Err(table.error_at(Place(start), None, cause));
            }
        }
        Ok(table)
    }

    /// Opens a table whose header may be anything, with the cursor on the header.
    pub fn of_matrix(source: &'a Source) -> Result<Self> {
        let Some(layout) = layout::of_matrix(&source.text) else {
            bail!("{} has no columns set apart by commas, semicolons or tabs", source.name);
        };
        let table = Self::open(source, layout)?;
        // R leaves out the corner, which would make its header pass for a title.
        if let Some((start, above)) = layout.title(&source.text).last()
            && filled_width(&above) > 1
            && filled_width(&above) + 1 == filled_width(&table.header)
            && table.header.iter().skip(1).map(trimmed).all(is_number)
        {
            let cause = "this row is one value short; a header starts with a cell above the labels";
            return Err(table.error_at(Place(start), None, cause));
        }
        Ok(table)
    }

    fn open(source: &'a Source, layout: Layout) -> Result<Self> {
        if source.text.len() > MAX_ROWS {
            let count = |end| source.text.bytes().filter(|&byte| byte == end).count();
            let is_within = count(b'\n').max(count(b'\r')) <= MAX_ROWS + HEAD_LINES;
            ensure!(is_within, "{} is past the limit of {MAX_ROWS} rows", source.name);
        }
        let mut text = Cursor::new(quotes::without_padding(&source.text, layout));
        text.set_position(layout.start as u64);
        let mut table = Self {
            source,
            layout,
            reader: layout.reader(text),
            header: StringRecord::new(),
            row: StringRecord::new(),
            rows_read: 0,
            first_row: (0, 0),
            marks: Marks::new(),
            watch: Watch::unlimited(),
        };
        table.read_row()?;
        table.header = table.row.clone();
        Ok(table)
    }

    /// Finds a column whatever its letter case, spaces and punctuation.
    pub fn find(&self, name: &str) -> Result<Option<Column>> {
        let alike = self.columns().filter(|&column| plain(self.name(column)) == plain(name));
        let mut found: Vec<Column> = alike.collect();
        if found.len() > 1 || plain(name).is_empty() {
            // Punctuation may be all that tells x_1 from x-1.
            found.retain(|&column| self.name(column).eq_ignore_ascii_case(name.trim()));
        }
        let [Column(a), Column(b), ..] = found[..] else { return Ok(found.pop()) };
        Err(self.header_error(format_args!(
            "columns {} and {} are both named {name}",
            a + 1,
            b + 1
        )))
    }

    /// A column that must be there. `advice` says what to do if it is not.
    pub fn column(&self, name: &str, advice: &str) -> Result<Column> {
        self.find(name)?.ok_or_else(|| {
            let names: Vec<_> = self.header.iter().take(12).map(quoted).collect();
            let names = names.join(", ");
            self.header_error(format!(
                "no column is named {name}; the header has {names}. {advice}"
            ))
        })
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.header.len()).map(Column)
    }

    pub fn name(&self, column: Column) -> &str {
        cell(&self.header, column)
    }

    /// The next rows, unchecked, without moving the cursor.
    pub fn preview(&self) -> Vec<StringRecord> {
        let rows = self.layout.reader(&self.bytes()[self.offset()..]).into_records();
        rows.map_while(Result::ok).filter(|row| self.is_data(row)).take(PREVIEW_ROWS).collect()
    }

    /// Moves to the next row, if there is one. At the end it refuses a number that stayed ambiguous.
    pub fn advance(&mut self) -> Result<bool> {
        while self.read_row()? {
            if self.is_data(&self.row) {
                if self.rows_read == 0 {
                    self.first_row = (self.row.len(), filled_width(&self.row));
                }
                self.rows_read += 1;
                if self.rows_read.is_multiple_of(ROWS_PER_TICK) {
                    self.watch.show(
                        "reading",
                        self.offset() as u64,
                        Some(self.bytes().len() as u64),
                    );
                }
                return self.check_length().map(|()| true);
            }
        }
        let usual = if self.layout.separator == b';' { Mark::Comma } else { Mark::Point };
        let Some((place, column, text)) = self.marks.doubt(usual) else { return Ok(false) };
        let cause = "may have decimals or thousands; give --decimal point or --decimal comma";
        Err(self.error_at(*place, Some(*column), format_args!("{} {cause}", quoted(text))))
    }

    fn read_row(&mut self) -> Result<bool> {
        if !self.reader.read_record(&mut self.row)? {
            return Ok(false);
        }
        let raw = &self.bytes()[self.place().0..self.offset()];
        match quotes::runaway(&self.row, raw, self.layout.separator, self.header.len()) {
            Some(at) => Err(self.error_in(Column(at), "a quote opens here and is not closed")),
            None => Ok(true),
        }
    }

    /// Not blank, a comment, or the header again as in files that were joined.
    fn is_data(&self, row: &StringRecord) -> bool {
        let mut cells = row.iter().map(trimmed);
        let is_header = cells.clone().eq(self.header.iter().map(trimmed));
        let first = cells.next().unwrap_or_default();
        let is_comment = first.starts_with("# ") || first.starts_with('#') && row.len() == 1;
        let is_blank = (first.is_empty() || is_comment) && cells.all(str::is_empty);
        !is_blank && (!is_header || self.header.iter().skip(1).map(trimmed).all(is_number))
    }

    /// An unquoted separator shifts every later value into the wrong column.
    fn check_length(&self) -> Result<()> {
        let (values, columns) = (self.row.len(), self.header.len());
        if values <= columns {
            return Ok(());
        }
        // A blank last column can absorb the shift, but then this row is longer than the others.
        let (named, filled) = (filled_width(&self.header), filled_width(&self.row));
        let is_absorbed = filled == named && values > self.first_row.0 && self.first_row.1 < named;
        if filled > named || is_absorbed {
            return Err(self.error(format_args!(
                "{values} values, but the header has {columns}; \
                 put quotes around a value that holds {:?}",
                char::from(self.layout.separator)
            )));
        }
        Ok(())
    }

    /// The number of values in this row, blank ones too.
    pub fn length(&self) -> usize {
        self.row.len()
    }

    /// A value without the spaces around it. It is empty if the row has none.
    pub fn cell(&self, column: Column) -> &str {
        cell(&self.row, column)
    }

    /// A value that must be there.
    pub fn text(&self, column: Column) -> Result<&str> {
        let text = Some(self.cell(column)).filter(|text| !text.is_empty());
        text.ok_or_else(|| self.error_in(column, "the value is missing"))
    }

    pub fn number(&mut self, column: Column) -> Result<f64> {
        let text = self.text(column)?;
        let Some(number) = number::parse(text, self.source.decimal) else {
            let how = if is_number(text) { " with the mark given by --decimal" } else { "" };
            return Err(
                self.error_in(column, format_args!("{} is not a number{how}", quoted(text)))
            );
        };
        let place = self.place();
        self.marks.see(&number, || (place, column, cell(&self.row, column).into()));
        Ok(number.value)
    }

    pub fn place(&self) -> Place {
        Place(self.layout.start + self.row.position().map_or(0, |start| start.byte() as usize))
    }

    /// The line on which this row starts.
    pub fn line(&self) -> usize {
        self.line_of(self.place())
    }

    pub fn line_of(&self, Place(offset): Place) -> usize {
        // The reader's own count is off after CRLF, CR alone and empty lines.
        let line_ends = self.bytes()[offset..].iter().take_while(|byte| b"\r\n".contains(byte));
        line_at(self.bytes(), offset + line_ends.count())
    }

    /// An error in this row.
    pub fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.place(), None, cause)
    }

    pub fn error_in(&self, column: Column, cause: impl Display) -> Error {
        self.error_at(self.place(), Some(column), cause)
    }

    pub fn header_error(&self, cause: impl Display) -> Error {
        self.error_at(Place(self.layout.start), None, cause)
    }

    pub fn error_at(&self, place: Place, column: Option<Column>, cause: impl Display) -> Error {
        let column = column.map(|column| match self.name(column) {
            "" => format!(", column {}", column.0 + 1),
            name => format!(", column {} ({})", column.0 + 1, quoted(name).replace('"', "")),
        });
        let (file, line) = (&self.source.name, self.line_of(place));
        anyhow!("{file}, line {line}{}: {cause}", column.unwrap_or_default())
    }

    fn bytes(&self) -> &[u8] {
        self.reader.get_ref().get_ref()
    }

    fn offset(&self) -> usize {
        self.layout.start + self.reader.position().byte() as usize
    }
}

pub fn cell(row: &StringRecord, Column(at): Column) -> &str {
    row.get(at).map_or("", trimmed)
}

/// The user's text for a message: cut short, and with control characters escaped.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
