//! Writes typed values as the CSV of [`Form::Records`](crate::input::part::Form::Records).

use std::fmt::{Debug, Display, Write};

use anyhow::Result;

use crate::input::number::Mark;
use crate::input::part::{RECORD_SEPARATOR, Size};

/// Up to here a double holds every whole number.
const EXACT: f64 = (1u64 << 53) as f64;

#[derive(Clone)]
pub struct Records {
    /// Each cell of the open row has a separator after it.
    pub text: String,
    pub rows: u64,
    /// What other parts have taken of the limits.
    used: Size,
    /// The mark by which the text will be read.
    decimal: Option<Mark>,
}

impl Records {
    pub fn new(used: Size, decimal: Option<Mark>) -> Self {
        Self { text: String::new(), rows: 0, used, decimal }
    }

    /// Refuses data that is past the limits with this much more.
    pub fn check(&self, more: Size) -> Result<()> {
        let own = Size { bytes: self.text.len() as u64, rows: self.rows };
        self.used.plus(own)?.plus(more).map(drop)
    }

    pub fn push_text(&mut self, cell: &str) {
        if cell.bytes().any(|byte| byte == b'"' || byte.is_ascii_control()) {
            self.push(format_args!("\"{}\"", cell.replace('"', "\"\"").replace('\0', "\\0")));
        } else {
            self.text.push_str(cell);
            self.push_blank();
        }
    }

    /// A whole number has no decimals, as it may be an id.
    pub fn push_float(&mut self, value: impl Into<f64> + Debug + Copy) {
        match value.into() {
            whole if whole.abs() < EXACT && whole == whole as i64 as f64 => self.push(whole as i64),
            _ => self.push_number(format_args!("{value:?}")),
        }
    }

    /// A number that is spelled with a decimal point.
    pub fn push_number(&mut self, number: impl Display) {
        match self.decimal {
            Some(Mark::Comma) => self.push(number.to_string().replace('.', ",")),
            _ => self.push(number),
        }
    }

    /// A date or time can be an id, but must not pass for a feature's number.
    pub fn push_time(&mut self, count: impl Display) {
        self.push(format_args!("time {count}"));
    }

    /// A cell that needs no quotes.
    pub fn push(&mut self, cell: impl Display) {
        write!(self.text, "{cell}").expect("a string takes any text");
        self.push_blank();
    }

    pub fn push_blank(&mut self) {
        self.text.push(RECORD_SEPARATOR.into());
    }

    pub fn end_row(&mut self) -> Result<()> {
        if self.text.ends_with(char::from(RECORD_SEPARATOR)) {
            self.text.pop();
        }
        // An empty line would not count as a row.
        if self.text.is_empty() || self.text.ends_with('\n') {
            self.push_blank();
        }
        self.text.push('\n');
        self.rows += 1;
        self.check(Size::default())
    }
}
