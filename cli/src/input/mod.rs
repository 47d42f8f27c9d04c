//! Reading files: bytes to text, text to a table, and a table to a market or a log.

mod agents;
mod decode;
mod json;
mod layout;
mod log;
mod market;
mod matrix;
mod names;
mod number;
mod pairs;
mod quotes;
mod source;
mod table;
mod values;

pub use log::{Log, LogColumns};
pub use market::{MarketFiles, NamedMarket};
pub use pairs::MARKET_COLUMNS;
pub use source::{Source, TextOptions};

const HELP_HEADING: &str = "Reading files";
