//! A market from two matrices with row and column labels.

use std::collections::HashSet;

use anyhow::{Result, anyhow, bail, ensure};
use requite::market::{MAX_PAIRS, MarketBuilder};

use super::layout::plain;
use super::named_market::NamedMarket;
use super::names::{Lookup, Names, Numbering};
use super::number::{is_number, parse};
use super::source::Source;
use super::table::{Column, Table, cell, quoted};
use super::values::Values;
use crate::output::note;

pub struct Matrix {
    /// What messages call its file.
    name: String,
    rows: Names,
    columns: Names,
    /// Row after row.
    weights: Vec<f32>,
}

impl Matrix {
    pub fn read(source: &Source, values: Values) -> Result<Self> {
        let name = source.name.clone();
        let mut table = Table::of_matrix(source)?;
        let (label, used) = columns_in_use(&table, &name);
        let unused: Vec<Column> = (table.columns())
            .filter(|column| *column != label && used.binary_search(column).is_err())
            .filter(|&column| !is_total(table.name(column)))
            .collect();
        let (mut rows, mut columns) = (Numbering::default(), Numbering::default());
        for &column in &used {
            read_new_label(&mut columns, &table, column)?;
        }

        let needed = used.last().map_or(0, |last| last.0 + 1);
        let mut weights = Vec::new();
        while table.advance()? {
            if is_total(table.cell(label)) {
                note(table.error("a row of totals is left out"));
                continue;
            }
            read_new_label(&mut rows, &table, label)?;
            if table.length() < needed {
                return Err(table.error_in(Column(table.length()), "the row ends before this"));
            }
            if let Some(&column) = unused.iter().find(|&&column| is_number(table.cell(column))) {
                return Err(table.error_in(column, "a number in a column of text or with no label"));
            }
            let is_within = weights.len() + used.len() <= MAX_PAIRS;
            ensure!(is_within, "{name} is past the limit of {MAX_PAIRS} cells");
            for &column in &used {
                let is_missing = is_missing(table.cell(column));
                weights.push(if is_missing { 0.0 } else { values.read(&mut table, column)? });
            }
        }
        ensure!(!weights.is_empty(), "{name} has no labelled rows and columns of numbers");
        Ok(Self { name, rows: rows.names, columns: columns.names, weights })
    }
}

/// The column of the rows' labels, and those of the numbers. Blank columns and notes are neither.
fn columns_in_use(table: &Table, file: &str) -> (Column, Vec<Column>) {
    let preview = table.preview();
    let cells = |column| preview.iter().map(move |row| cell(row, column));
    let can_label = |&column: &Column| {
        let is_fraction =
            |cell| parse(cell, None).is_some_and(|number| number.value.fract() != 0.0);
        let mut seen = HashSet::new();
        cells(column).all(|cell| !cell.is_empty() && !is_fraction(cell) && seen.insert(cell))
    };
    // The labels come first, unless that column holds numbers that cannot be ids.
    let first = table.columns().find(|&column| cells(column).any(|cell| !cell.is_empty()));
    let is_moved = first.is_some_and(|first| !can_label(&first) && cells(first).all(is_number));
    let mut texts = table.columns().filter(|&column| is_moved && !cells(column).all(is_number));
    let label = texts.find(can_label).or(first).unwrap_or(Column(0));
    let is_used = |&column: &Column| {
        let name = table.name(column);
        let is_text = !cells(column).any(is_number) && !cells(column).all(is_missing);
        if !name.is_empty() && (is_text || is_total(name)) {
            note(format_args!("{file}: the column {} is left out", quoted(name)));
            return false;
        }
        !name.is_empty()
    };
    (label, table.columns().filter(|&column| column != label).filter(is_used).collect())
}

fn read_new_label(labels: &mut Numbering, table: &Table, column: Column) -> Result<()> {
    let next = labels.names.len();
    if labels.read(table, column)? == next {
        return Ok(());
    }
    let label = quoted(table.cell(column));
    Err(table.error_in(column, format_args!("the label {label} is given twice")))
}

fn is_missing(cell: &str) -> bool {
    matches!(cell, "" | "NA")
}

fn is_total(label: &str) -> bool {
    matches!(plain(label).as_str(), "total" | "grandtotal")
}

/// The rows of `hers` are the customers. The labels of `back` say which way round it is.
pub fn join(hers: Matrix, back: &Matrix) -> Result<NamedMarket> {
    let align = |rows: &Names, columns: &Names| -> Result<[Vec<usize>; 2]> {
        let files = [hers.name.as_str(), &back.name];
        Ok([
            places(&hers.rows, rows, "row", files)?,
            places(&hers.columns, columns, "column", files)?,
        ])
    };
    let width = back.columns.len();
    let turned = align(&back.columns, &back.rows);
    let ([rows, columns], strides) = match (align(&back.rows, &back.columns), turned) {
        (Ok(places), turned) => {
            if turned.is_ok() {
                let name = &back.name;
                note(format_args!("both sides have the same labels; {name}'s rows are customers"));
            }
            (places, [width, 1])
        }
        (Err(_), Ok(places)) => (places, [1, width]),
        (Err(error), Err(_)) => return Err(error),
    };

    let mut builder = MarketBuilder::new();
    for ((customer, row), weights) in (0..).zip(rows).zip(hers.weights.chunks(columns.len())) {
        for ((supplier, column), &weight) in (0..).zip(&columns).zip(weights) {
            let weight_back = back.weights[row * strides[0] + column * strides[1]];
            builder.pair(customer, supplier, weight, weight_back)?;
        }
    }
    Ok(NamedMarket { market: builder.build()?, customers: hers.rows, suppliers: hers.columns })
}

/// Where each of `labels` is among `others`, which must have no more.
fn places(labels: &Names, others: &Names, what: &str, files: [&str; 2]) -> Result<Vec<usize>> {
    let lookup = Lookup::new(others);
    let mut is_found = vec![false; others.len()];
    let [ours, theirs] = files;
    let place = |label: &str| {
        let place = lookup.find(label).filter(|&at| !std::mem::replace(&mut is_found[at], true));
        place.ok_or_else(|| {
            anyhow!("{ours} has the {what} {}, but {theirs} does not", quoted(label))
        })
    };
    let places = labels.iter().map(|label| &**label).map(place).collect::<Result<_>>()?;
    if let Some(extra) = is_found.iter().position(|is_found| !is_found) {
        bail!("{theirs} has the {what} {}, but {ours} does not", quoted(&others[extra]));
    }
    Ok(places)
}
