//! A market from a table with one row for each pair.

use std::path::Path;

use anyhow::{Error, Result, ensure};
use indexmap::IndexSet;
use requite::market::{Market, MarketBuilder};

use super::source::Source;
use super::table::{Column, Table, quoted};

pub const MARKET_COLUMNS: [&str; 4] =
    ["customer", "supplier", "customer_weight", "supplier_weight"];

/// The names of one side in order of first mention. An agent's id is the index of her name.
pub type Names = IndexSet<Box<str>>;

/// A market with the names that its file gave the agents.
pub struct NamedMarket {
    pub market: Market,
    pub customers: Names,
    pub suppliers: Names,
}

pub fn read_market(path: &Path) -> Result<NamedMarket> {
    let source = Source::read(path)?;
    let (mut table, [customer, supplier, customer_weight, supplier_weight]) = open(&source)?;
    let (mut customers, mut suppliers) = (Names::new(), Names::new());
    let mut builder = MarketBuilder::new();
    while table.advance()? {
        let added = builder.pair(
            id(&mut customers, table.text(customer)?),
            id(&mut suppliers, table.text(supplier)?),
            table.weight(customer_weight)?,
            table.weight(supplier_weight)?,
        );
        added.map_err(|error| table.error(error))?;
    }
    ensure!(!customers.is_empty(), "{} has a header but no pairs", source.name);

    match builder.build() {
        Ok(market) => Ok(NamedMarket { market, customers, suppliers }),
        Err(error) => match error.position() {
            Some(position) => Err(contradiction(&source, position)?),
            None => Err(error.into()),
        },
    }
}

fn open(source: &Source) -> Result<(Table<'_>, [Column; 4])> {
    let table = Table::open(source)?;
    let [a, b, c, d] = MARKET_COLUMNS.map(|name| table.column(name));
    Ok((table, [a?, b?, c?, d?]))
}

fn id(names: &mut Names, name: &str) -> u64 {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0) as u64
}

/// Names both lines of a repeated pair. Reading again spares a good file a line number per pair.
fn contradiction(source: &Source, position: usize) -> Result<Error> {
    let (mut later, [customer, supplier, ..]) = open(source)?;
    for _ in 0..=position {
        later.advance()?;
    }
    let pair = (later.text(customer)?, later.text(supplier)?);
    let (mut first, _) = open(source)?;
    while first.advance()? && (first.text(customer)?, first.text(supplier)?) != pair {}
    Ok(later.error(format_args!(
        "customer {} and supplier {} already have different weights on line {}",
        quoted(pair.0),
        quoted(pair.1),
        first.line()
    )))
}
