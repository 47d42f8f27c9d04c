//! Reading files: bytes to text, text to a table, and a table to a market.

mod market;
mod source;
mod table;

pub use market::{MARKET_COLUMNS, NamedMarket, read_market};
