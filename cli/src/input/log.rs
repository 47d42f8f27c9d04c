//! A log from a table with one row for each item shown.

use anyhow::{Error, Result, ensure};
use requite::choice::ChoiceLog;

use super::layout::plain;
use super::names::{ColumnNumbering, note_lookalikes};
use super::number::{self, is_number};
use super::source::Source;
use super::table::{Column, Table, cell, quoted};
use crate::output::note;

/// With the words that spreadsheets write for true and false in their commonest languages.
const YES: [&str; 9] = ["true", "t", "yes", "y", "x", "wahr", "vrai", "verdadero", "vero"];
const NO: [&str; 7] = ["false", "f", "no", "n", "falsch", "faux", "falso"];

/// Columns that say who or which, and so are no features even if they hold numbers.
const IDS: [&str; 7] = ["id", "item", "agent", "user", "customer", "supplier", "candidate"];

#[derive(clap::Args)]
pub struct LogColumns {
    /// The column that is the same for rows shown together
    #[arg(long, value_name = "COLUMN", default_value = "offer")]
    offer: String,

    /// The column that is 1 or true for a row that was chosen
    #[arg(long, value_name = "COLUMN", default_value = "chosen")]
    chosen: String,

    /// The columns to fit [default: score, or if there is none, all columns of numbers but ids]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    features: Vec<String>,
}

/// The lists that [`ChoiceLog`] takes.
#[derive(Default)]
pub struct Log {
    pub offers: Vec<u64>,
    pub chosen: Vec<bool>,
    pub names: Vec<String>,
    pub features: Vec<f64>,
}

impl LogColumns {
    pub fn read(&self, source: &Source) -> Result<Log> {
        let (mut table, offer, chosen) = self.open(source)?;
        let (names, features): (_, Vec<_>) =
            self.features(&table, [offer, chosen])?.into_iter().unzip();
        let most = ChoiceLog::MAX_FEATURES;
        ensure!(features.len() <= most, "{} features are past the limit of {most}", features.len());

        let mut log = Log { names, ..Log::default() };
        let mut offers = ColumnNumbering::default();
        let (mut first_blank, mut has_no) = (None, false);
        while table.advance()? {
            offers.read(&table, offer)?;
            let mark = read_chosen(&table, chosen)?;
            log.chosen.push(mark == Some(true));
            has_no |= mark == Some(false);
            first_blank = first_blank.or(mark.is_none().then(|| table.place()));
            for &column in &features {
                let value = table.number(column)?;
                if !value.is_finite() {
                    let cause = format!("the value is {value}: a feature must be finite");
                    return Err(table.error_in(column, cause));
                }
                log.features.push(value);
            }
            let most = ChoiceLog::MAX_VALUES;
            ensure!(log.features.len() <= most, "the log is past the limit of {most} values");
        }
        // A blank means no only in a log that has no other way to say so.
        if let (Some(place), true) = (first_blank, has_no) {
            return Err(table.error_at(place, Some(chosen), "the value is missing"));
        }
        let (offers, names) = offers.finish();
        ensure!(!offers.is_empty(), "{} has a header but no rows", source.name);
        note_lookalikes(&source.name, "offer", &names);
        Ok(Log { offers, ..log })
    }

    /// Puts the line and offer to an error about the row at `position`.
    pub fn locate(&self, source: &Source, position: usize, cause: &str) -> Result<Error> {
        let (mut table, offer, chosen) = self.open(source)?;
        for _ in 0..=position {
            table.advance()?;
        }
        Ok(table.error_in(chosen, format_args!("offer {}: {cause}", quoted(table.cell(offer)))))
    }

    fn open<'a>(&self, source: &'a Source) -> Result<(Table<'a>, Column, Column)> {
        let table = Table::with_columns(source, &[&self.offer, &self.chosen])?;
        let offer = table.column(&self.offer, "Name the column of offers with --offer")?;
        let chosen = table.column(&self.chosen, "Name the column of choices with --chosen")?;
        Ok((table, offer, chosen))
    }

    fn features(&self, table: &Table, taken: [Column; 2]) -> Result<Vec<(String, Column)>> {
        let named = |name: &str| Ok((name.trim().into(), table.column(name, "See --features")?));
        if !self.features.is_empty() {
            return self.features.iter().map(|name| named(name)).collect();
        }
        let preview = table.preview();
        let score = table.find("score")?;
        let is_feature = |&column: &Column| match score {
            Some(score) => column == score,
            None => {
                let has_number = preview.iter().any(|row| is_number(cell(row, column)));
                has_number && !is_id(table.name(column))
            }
        };
        let others = table.columns().filter(|column| !taken.contains(column));
        let (features, rest): (Vec<_>, Vec<_>) =
            others.filter(|&column| !table.name(column).is_empty()).partition(is_feature);
        if features.is_empty() && !preview.is_empty() {
            return Err(table.header_error("no column is named score or holds a feature's numbers"));
        }
        let rest = rest.into_iter().map(|column| table.name(column)).filter(|name| !is_id(name));
        let rest: Vec<_> = rest.map(quoted).collect();
        if !rest.is_empty() {
            note(format_args!("left out of the fit: {}; see --features", rest.join(", ")));
        }
        match score {
            Some(_) => Ok(vec![named("score")?]),
            None => features.into_iter().map(|column| named(table.name(column))).collect(),
        }
    }
}

fn is_id(name: &str) -> bool {
    let last_word = name.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    IDS.contains(&plain(name).as_str()) || plain(last_word) == "id" || name.ends_with("Id")
}

/// `None` for a blank.
fn read_chosen(table: &Table, column: Column) -> Result<Option<bool>> {
    let text = table.cell(column);
    let is_in = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    match number::parse(text, None).map(|number| number.value) {
        Some(value) if value == 0.0 || value == 1.0 => Ok(Some(value == 1.0)),
        _ if text.is_empty() => Ok(None),
        _ if is_in(&YES) || is_in(&NO) => Ok(Some(is_in(&YES))),
        _ => Err(table.error_in(column, format!("{} is not 1, 0, true or false", quoted(text)))),
    }
}
