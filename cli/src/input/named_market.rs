//! What every reader of a market returns.

use requite::market::Market;

use super::names::Names;

/// A market with the names that its file gave the agents.
pub struct NamedMarket {
    pub market: Market,
    pub customers: Names,
    pub suppliers: Names,
}
