//! A market from a table with one row for each pair.

use anyhow::{Error, Result, ensure};
use requite::Side;
use requite::market::MarketBuilder;

use super::named_market::NamedMarket;
use super::names::{Numbering, note_lookalikes};
use super::source::{HELP_HEADING, Source};
use super::table::{Column, Table, quoted};
use super::values::Values;

pub const MARKET_COLUMNS: [&str; 4] =
    ["customer", "supplier", "customer_weight", "supplier_weight"];

#[derive(clap::Args)]
pub struct PairColumns {
    /// The column of the customers' ids [default: customer]
    #[arg(long, value_name = "COLUMN", conflicts_with = "supplier_matrix")]
    #[arg(help_heading = HELP_HEADING)]
    customer_column: Option<String>,

    /// The column of the suppliers' ids [default: supplier]
    #[arg(long, value_name = "COLUMN", conflicts_with = "supplier_matrix")]
    #[arg(help_heading = HELP_HEADING)]
    supplier_column: Option<String>,

    /// The column of the customers' numbers [default: customer_weight]
    #[arg(long, value_name = "COLUMN", conflicts_with = "supplier_matrix")]
    #[arg(help_heading = HELP_HEADING)]
    customer_weight_column: Option<String>,

    /// The column of the suppliers' numbers [default: supplier_weight]
    #[arg(long, value_name = "COLUMN", conflicts_with = "supplier_matrix")]
    #[arg(help_heading = HELP_HEADING)]
    supplier_weight_column: Option<String>,
}

/// A cursor over the pairs of a table.
struct Pairs<'a> {
    table: Table<'a>,
    id_columns: [Column; 2],
    value_columns: [Column; 2],
    numberings: [Numbering; 2],
}

pub fn read(source: &Source, columns: &PairColumns, values: [Values; 2]) -> Result<NamedMarket> {
    let open = || Pairs::open(source, columns, values);
    let mut pairs = open()?;
    let mut builder = MarketBuilder::new();
    while let Some([customer, supplier]) = pairs.next()? {
        let hers = values[0].read(&mut pairs.table, pairs.value_columns[0])?;
        let back = values[1].read(&mut pairs.table, pairs.value_columns[1])?;
        builder.pair(customer, supplier, hers, back).map_err(|error| pairs.table.error(error))?;
    }
    let [customers, suppliers] = pairs.numberings.map(|numbering| numbering.names);
    ensure!(!customers.is_empty(), "{} has a header but no pairs", source.name);
    note_lookalikes(&source.name, Side::Customer, &customers);
    note_lookalikes(&source.name, Side::Supplier, &suppliers);

    match builder.build() {
        Ok(market) => Ok(NamedMarket { market, customers, suppliers }),
        Err(error) => match error.position() {
            Some(position) => Err(contradiction(open()?, open()?, position)?),
            None => Err(error.into()),
        },
    }
}

impl<'a> Pairs<'a> {
    fn open(source: &'a Source, columns: &PairColumns, values: [Values; 2]) -> Result<Self> {
        let id_names = [
            columns.customer_column.as_deref().unwrap_or(MARKET_COLUMNS[0]),
            columns.supplier_column.as_deref().unwrap_or(MARKET_COLUMNS[1]),
        ];
        let table = Table::with_columns(source, &id_names)?;
        let [customer, supplier] = Side::BOTH.map(|side| {
            let advice = format!("See --{side}-column, or --supplier-matrix for a matrix");
            table.column(id_names[side as usize], &advice)
        });
        let given = [&columns.customer_weight_column, &columns.supplier_weight_column];
        let [hers, back] = Side::BOTH.map(|side| {
            let advice = format!("See --{side}-weight-column, --values and --{side}-calibration");
            let usual = MARKET_COLUMNS[2 + side as usize];
            let name = given[side as usize].as_deref();
            match (name, table.find(&format!("{side}_{}", values[side as usize].noun()))) {
                (None, Ok(Some(column))) => Ok(column),
                (None, Err(error)) => Err(error),
                _ => table.column(name.unwrap_or(usual), &advice),
            }
        });
        let (id_columns, value_columns) = ([customer?, supplier?], [hers?, back?]);
        Ok(Self { table, id_columns, value_columns, numberings: Default::default() })
    }

    /// Moves to the next row, and gives its customer and supplier.
    fn next(&mut self) -> Result<Option<[u64; 2]>> {
        if !self.table.advance()? {
            return Ok(None);
        }
        let mut id = |side: usize| self.numberings[side].read(&self.table, self.id_columns[side]);
        Ok(Some([id(0)? as u64, id(1)? as u64]))
    }
}

/// Names both lines of a repeated pair. Reading again spares a good file a line number per pair.
fn contradiction(mut first: Pairs, mut later: Pairs, position: usize) -> Result<Error> {
    let pair = (0..=position).try_fold(None, |_, _| later.next())?;
    while first.next()? != pair {}
    let [customer, supplier] = later.id_columns.map(|column| quoted(later.table.cell(column)));
    Ok(later.table.error(format_args!(
        "customer {customer} and supplier {supplier} already have different weights on line {}",
        first.table.line()
    )))
}
