//! The sheets of an xlsx workbook.

use std::io::Cursor;

use anyhow::{Result, bail, ensure};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::records::Records;
use crate::output::quoted;

/// A spreadsheet keeps 15 digits.
const ROUNDED: f64 = 1e15;

pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

impl<'a> Workbook<'a> {
    pub fn open(bytes: Cursor<&'a [u8]>) -> Result<Self> {
        Ok(Self(Xlsx::new(Cursor::new(bytes.into_inner()))?))
    }

    /// The one that is `wanted`, or else all that are not hidden.
    pub fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>> {
        let all = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let taken = all.clone().filter(|sheet| match wanted {
            Some(wanted) => sheet.name.to_lowercase() == wanted.to_lowercase(),
            None => sheet.visible == SheetVisible::Visible,
        });
        let names: Vec<_> = taken.map(|sheet| sheet.name.clone()).collect();
        if let (Some(wanted), true) = (wanted, names.is_empty()) {
            let names: Vec<_> = all.map(|sheet| quoted(&sheet.name)).collect();
            bail!("no sheet is named {wanted}; it has {}", names.join(", "));
        }
        Ok(names)
    }

    /// Cell by cell, since a lone cell far out would make the sheet's rectangle huge.
    pub fn read(&mut self, sheet: &str, mut records: Records) -> Result<String> {
        let (mut cells, mut next) = (self.0.worksheet_cells_reader(sheet)?, (0, 0));
        while let Some(cell) = cells.next_cell()? {
            if *cell.get_value() == DataRef::Empty {
                continue;
            }
            let (row, column) = cell.get_position();
            ensure!((row, column) >= next, "the cells of {} are out of order", quoted(sheet));
            while next.0 < row {
                records.end_row()?;
                next = (next.0 + 1, 0);
            }
            (next.1..column).for_each(|_| records.push_blank());
            next.1 = column.saturating_add(1);
            match cell.get_value() {
                DataRef::Int(value) => records.push(value),
                // As the spreadsheet shows it, by which a rounded id is known.
                DataRef::Float(value) if value.abs() >= ROUNDED => {
                    records.push_number(format!("{value:E}").replace('E', "E+"));
                }
                DataRef::Float(value) => records.push_float(*value),
                DataRef::Bool(value) => records.push(value),
                DataRef::SharedString(text) => records.push_text(text),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    records.push_text(text);
                }
                DataRef::DateTime(time) => records.push_time(time),
                DataRef::Error(error) => records.push(error),
                DataRef::Empty => {}
            }
        }
        records.end_row()?;
        Ok(records.text)
    }
}
