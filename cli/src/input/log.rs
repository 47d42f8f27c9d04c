//! A log from a table with one row for each item shown.
//!
//! `columns` finds the columns that the options name, `features` those to fit, and `doubts` tells of
//! what may make the fit wrong.

mod columns;
mod doubts;
mod features;
mod flag;

use std::hash::BuildHasher;

use anyhow::{Error, Result, ensure};
use requite::Picks;

pub use self::columns::LogColumns;
use self::columns::{Columns, MissingChosen};
use self::features::Features;
use super::names::{ColumnNumbering, IdColumns, note_lookalikes};
use super::roles::is_total;
use super::source::Source;
use super::table::{Column, Place, Table};
use crate::output::{note, quoted};

/// The lists that [`requite::choice::ChoiceLog`] takes, and the table that they came from.
pub struct Log<'a> {
    pub offers: Vec<u64>,
    pub chosen: Vec<bool>,
    pub names: Vec<String>,
    pub features: Vec<f64>,
    /// Empty unless an option names their column, as are the places.
    pub weights: Vec<f64>,
    pub places: Vec<u32>,
    table: Table<'a>,
    columns: Columns,
    /// Where each row is in the table.
    origins: Vec<Place>,
    /// A hash of each row's item, or 0. It is empty if no column names them.
    items: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Item,
    /// It stands for picking nobody.
    Nobody,
    /// It lacks a value that the fit needs.
    Incomplete,
}

impl<'a> Log<'a> {
    pub fn read(source: &'a Source, options: &LogColumns, picks: Picks) -> Result<Self> {
        let (table, columns) = options.open(source)?;
        let mut features = Features::find(&table, &columns, options)?;
        doubts::about_columns(&table, &columns, &features, picks);
        let (offers, chosen, names, values, weights, places, origins, items) = Default::default();
        let mut log = Self {
            offers,
            chosen,
            names,
            features: values,
            weights,
            places,
            table,
            columns,
            origins,
            items,
        };
        let (rows, offer_count) = log.read_rows(&mut features, options.missing_chosen, picks)?;
        let is_kept = log.kept_rows(&rows, offer_count, picks)?;
        ensure!(is_kept.contains(&true), "{} has a header but no rows to fit", source.name);

        let first_place = log.places.iter().min().map_or(0, |&least| least.min(1));
        log.places.iter_mut().for_each(|place| *place -= first_place);
        keep(&mut log.offers, &is_kept);
        keep(&mut log.chosen, &is_kept);
        keep(&mut log.weights, &is_kept);
        keep(&mut log.places, &is_kept);
        keep(&mut log.origins, &is_kept);
        keep(&mut log.items, &is_kept);
        (log.names, log.features) = features.finish(&source.name, &is_kept)?;
        if picks != Picks::Each {
            doubts::about_lengths(&log.table, &log.offers, offer_count);
        }
        let repeat = doubts::repeated_item(&log.offers, &std::mem::take(&mut log.items));
        if let (Some((row, cause)), Some(column)) = (repeat, log.columns.item) {
            note(log.error_in(column, row, &cause)?);
        }
        Ok(log)
    }

    /// Fills the lists with every row that was available. Gives their kinds, and the number of offers.
    fn read_rows(
        &mut self,
        features: &mut Features,
        missing_chosen: Option<MissingChosen>,
        picks: Picks,
    ) -> Result<(Vec<Row>, usize)> {
        // The other rows of a list cannot be fitted without this one if they compete with it.
        let lost =
            if picks == Picks::Each { "its row is left out" } else { "its offer is left out" };
        let (table, columns) = (&mut self.table, &self.columns);
        let (mut offers, mut ids) = (ColumnNumbering::default(), IdColumns::new(&columns.offer));
        let (mut rows, mut first_unknown, mut has_no) = (Vec::new(), None, false);
        let hasher = foldhash::quality::FixedState::default();
        while ids.advance(table)? {
            if is_total(table.cell(columns.offer[0])) && columns.offer.len() == 1 {
                note(table.error("a row of totals is left out"));
                continue;
            }
            let mark = flag::read(table, columns.chosen)
                .map_err(|error| doubts::with_reshaping(error, table))?;
            let is_chosen = mark == Some(true);
            if let Some(available) = &columns.available
                && !available.is_set(table, Some("its row counts as not available"))?
            {
                if is_chosen {
                    return Err(table.error_in(available.column, "a chosen row is not available"));
                }
                continue;
            }
            has_no |= mark == Some(false);
            let mut row = Row::Item;
            if mark.is_none() {
                first_unknown = first_unknown.or(Some(table.place()));
                if missing_chosen == Some(MissingChosen::Skip) {
                    table.omit(columns.chosen, lost)?;
                    row = Row::Incomplete;
                } else if !table.cell(columns.chosen).is_empty() {
                    table.omit(columns.chosen, "its row counts as not chosen")?;
                }
            }
            if columns.none.as_ref().map_or(Ok(false), |none| none.is_set(table, None))? {
                row = Row::Nobody;
            }

            let mut is_whole = features.read(table, (row == Row::Item).then_some(lost))?;
            let mut number = |column: Column, (rule, holds): Rule| -> Result<f64> {
                let number = if row == Row::Item { table.number(column, lost)? } else { None };
                is_whole &= number.is_some();
                match number {
                    Some(number) if !holds(number) => {
                        Err(table.error_in(column, format!("the value is {number}: {rule}")))
                    }
                    number => Ok(number.unwrap_or(1.0)),
                }
            };
            self.weights.extend(columns.weight.map(|at| number(at, WEIGHT)).transpose()?);
            let place = columns.position.map(|at| number(at, POSITION)).transpose()?;
            self.places.extend(place.map(|place| place as u32));
            let item = columns.item.map(|column| table.cell(column));
            self.items.extend(
                item.map(|item| if table.is_null(item) { 0 } else { hasher.hash_one(item) }),
            );
            offers.read(table, &columns.offer)?;
            self.chosen.push(is_chosen);
            self.origins.push(table.place());
            rows.push(if row == Row::Item && !is_whole { Row::Incomplete } else { row });
        }

        // A missing value means no only in a log that has no other way to say so.
        if let (Some(place), true, None) = (first_unknown, has_no, missing_chosen) {
            let cause = "the value is missing, though other rows say no; see --missing-chosen";
            return Err(table.error_at(place, Some(columns.chosen), cause));
        }
        let (numbers, names) = offers.finish();
        ids.check_filled(table, |_| names.len())?;
        table.finish();
        if let Some(none) = columns.none.as_ref().filter(|_| !rows.contains(&Row::Nobody)) {
            let name = quoted(table.name(none.column));
            note(format_args!("--none marks no row: check the values of the column {name}"));
        }
        note_lookalikes(table.file(), "offer", &names);
        self.offers = numbers;
        Ok((rows, names.len()))
    }

    fn kept_rows(&mut self, rows: &[Row], offer_count: usize, picks: Picks) -> Result<Vec<bool>> {
        let (mut is_lost, mut is_declined) = (vec![false; offer_count], vec![false; offer_count]);
        for ((&row, &offer), &is_chosen) in rows.iter().zip(&self.offers).zip(&self.chosen) {
            is_lost[offer as usize] |= row == Row::Incomplete && picks != Picks::Each;
            is_declined[offer as usize] |= row == Row::Nobody && is_chosen;
        }
        let offer = |at: usize| self.offers[at] as usize;
        let contradicts =
            |&at: &usize| self.chosen[at] && rows[at] != Row::Nobody && is_declined[offer(at)];
        match (0..rows.len()).find(contradicts) {
            Some(at) => Err(self.error_at(at, "this row is chosen, and so is nobody")?),
            None => {
                Ok((0..rows.len()).map(|at| rows[at] == Row::Item && !is_lost[offer(at)]).collect())
            }
        }
    }

    /// Puts the line and offer to an error about the row at `position`.
    pub fn error_at(&mut self, position: usize, cause: &str) -> Result<Error> {
        self.error_in(self.columns.chosen, position, cause)
    }

    /// Likewise about its weight.
    pub fn weight_error_at(&mut self, position: usize, cause: &str) -> Result<Error> {
        self.error_in(self.columns.weight.unwrap_or(self.columns.chosen), position, cause)
    }

    fn error_in(&mut self, column: Column, position: usize, cause: &str) -> Result<Error> {
        self.table.revisit(self.origins[position])?;
        let key: Vec<_> =
            self.columns.offer.iter().map(|&at| quoted(self.table.cell(at))).collect();
        Ok(self.table.error_in(column, format_args!("offer {}: {cause}", key.join(", "))))
    }
}

/// What a number must be, in words and as a test.
type Rule = (&'static str, fn(f64) -> bool);

const WEIGHT: Rule =
    ("a weight must be finite and at least 0", |number| (0.0..f64::INFINITY).contains(&number));
const POSITION: Rule =
    ("a position is a whole number from 0 or 1", |number| f64::from(number as u32) == number);

fn keep<T>(list: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    list.retain(|_| is_kept.next() == Some(&true));
}
