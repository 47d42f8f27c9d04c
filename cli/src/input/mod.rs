//! Reading files: bytes to text, text to a table, and a table to a market or a log.
//!
//! A file uses only those in the rows below its own, and those after it in its row:
//!
//! | step | files |
//! | --- | --- |
//! | choosing the reader for the files that the options name | `market` |
//! | one reader for each kind of file | `pairs`, `matrix`, `json`, `agents`, `log` |
//! | what cells mean: ids, and the scale of the numbers | `named_market`, `names`, `values` |
//! | text to rows, with errors that name their place | `table`, `quotes`, `layout` |
//! | bytes to text | `source`, `decode` |
//! | numbers as people write them | `number` |

mod agents;
mod decode;
mod json;
mod layout;
mod log;
mod market;
mod matrix;
mod named_market;
mod names;
mod number;
mod pairs;
mod quotes;
mod source;
mod table;
mod values;

pub use log::{Log, LogColumns};
pub use market::MarketFiles;
pub use named_market::NamedMarket;
pub use pairs::MARKET_COLUMNS;
pub use source::{Source, TextOptions};
