//! The ids that a file gives agents and offers, which are any text.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use anyhow::Result;
use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use super::number::is_digits;
use super::table::{Column, Table, quoted};
use crate::output::note;

/// The names of one side in order of first mention. An agent's id is the index of her name.
pub type Names = IndexSet<Box<str>, foldhash::fast::RandomState>;

/// Numbers names as they come. Two ways of encoding one accent make one name.
#[derive(Default)]
pub struct Numbering {
    pub names: Names,
    composed: HashMap<String, usize>,
    last: usize,
}

impl Numbering {
    /// The number of the name in this column of the table's row.
    pub fn read(&mut self, table: &Table, column: Column) -> Result<usize> {
        Ok(self.number(checked(table, column)?))
    }

    fn number(&mut self, name: &str) -> usize {
        // Rows often come in runs of one name.
        if self.names.get_index(self.last).is_none_or(|last| **last != *name) {
            self.last = self.names.get_index_of(name).unwrap_or_else(|| self.add(name));
        }
        self.last
    }

    fn add(&mut self, name: &str) -> usize {
        let next = self.names.len();
        let number = match name.is_ascii() {
            true => next,
            false => *self.composed.entry(name.nfc().collect()).or_insert(next),
        };
        if number == next {
            self.names.insert(name.into());
        }
        number
    }
}

/// Numbers a whole column. Among a million names each look-up waits for memory, and those of one
/// batch wait together.
#[derive(Default)]
pub struct ColumnNumbering {
    numbering: Numbering,
    numbers: Vec<u64>,
    /// The names that have no number yet, end to end, and where each lies.
    batch: String,
    places: Vec<Range<usize>>,
}

impl ColumnNumbering {
    const BATCH: usize = 256;

    pub fn read(&mut self, table: &Table, column: Column) -> Result<()> {
        let start = self.batch.len();
        self.batch.push_str(checked(table, column)?);
        self.places.push(start..self.batch.len());
        if self.places.len() == Self::BATCH {
            self.number_batch();
        }
        Ok(())
    }

    /// Each row's number, and the names that the numbers stand for.
    pub fn finish(mut self) -> (Vec<u64>, Names) {
        self.number_batch();
        (self.numbers, self.numbering.names)
    }

    fn number_batch(&mut self) {
        let names = self.places.drain(..).map(|place| &self.batch[place]);
        self.numbers.extend(names.map(|name| self.numbering.number(name) as u64));
        self.batch.clear();
    }
}

fn checked<'a>(table: &'a Table, column: Column) -> Result<&'a str> {
    let name = table.text(column)?;
    if is_rounded(name) {
        let cause = "is a long id that a spreadsheet has rounded; export ids as text";
        return Err(table.error_in(column, format_args!("{} {cause}", quoted(name))));
    }
    Ok(name)
}

/// As in 1.23457E+15.
fn is_rounded(name: &str) -> bool {
    let parts = name.split_once('+').and_then(|(digits, power)| {
        Some((digits.strip_suffix('E')?.split_once(['.', ','])?, power.parse::<u8>().ok()?))
    });
    parts.is_some_and(|((whole, rest), power)| {
        whole.len() == 1 && is_digits(whole) && is_digits(rest) && rest.len() < power.into()
    })
}

/// Finds the names of one file among those of another, which may spell them a little differently.
pub struct Lookup<'a> {
    names: &'a Names,
    /// `None` for a spelling that two names share.
    respelled: HashMap<Cow<'a, str>, Option<usize>>,
}

impl<'a> Lookup<'a> {
    pub fn new(names: &'a Names) -> Self {
        let mut respelled = HashMap::new();
        for (number, name) in names.iter().enumerate() {
            respelled
                .entry(respell(name))
                .and_modify(|entry| *entry = None)
                .or_insert(Some(number));
        }
        Self { names, respelled }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.get_index_of(name).or_else(|| *self.respelled.get(&*respell(name))?)
    }
}

/// A name without what typing or a spreadsheet changes: case, width, and a last "." or ".0".
fn respell(name: &str) -> Cow<'_, str> {
    let whole = name.strip_suffix(".0").or(name.strip_suffix(",0"));
    let name = whole.filter(|whole| is_digits(whole)).unwrap_or(name.trim_end_matches('.'));
    match name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        true => name.into(),
        false => name.nfkc().flat_map(char::to_lowercase).collect(),
    }
}

/// Tells of the first two names that may have been meant as one. They stay two: case counts in ids.
pub fn note_lookalikes(file: &str, what: impl Display, names: &Names) {
    let mut seen = HashMap::new();
    let pair = names.iter().find_map(|name| {
        let plain = Some(respell(name)).filter(|plain| *plain != **name)?;
        Some([names.get(&*plain).or_else(|| seen.insert(plain, name))?, name])
    });
    if let Some([a, b]) = pair.map(|pair| pair.map(|name| quoted(name))) {
        note(format_args!("{file}: {a} and {b} look alike, and count as two {what}s"));
    }
}
