//! Who takes part: sides, agents and their limits.

use std::fmt;

use crate::{Error, Result};

/// One of the two sides of a market.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// Guests, clients, passengers.
    #[default]
    Customer,
    /// Hosts, freelancers, drivers.
    Supplier,
}

impl Side {
    /// Both sides, customers first.
    pub const BOTH: [Side; 2] = [Side::Customer, Side::Supplier];

    /// The side that this one chooses from.
    pub const fn other(self) -> Side {
        match self {
            Side::Customer => Side::Supplier,
            Side::Supplier => Side::Customer,
        }
    }

    pub(crate) const fn index(self) -> usize {
        self as usize
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Side::Customer => "customer",
            Side::Supplier => "supplier",
        })
    }
}

/// A side and the caller's own id. Customer 7 and supplier 7 are different agents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Agent {
    /// Her side.
    pub side: Side,
    /// Any 64-bit number.
    pub id: u64,
}

impl Agent {
    /// The agent with this id on this side.
    pub const fn new(side: Side, id: u64) -> Self {
        Self { side, id }
    }

    /// The customer with this id.
    pub const fn customer(id: u64) -> Self {
        Self::new(Side::Customer, id)
    }

    /// The supplier with this id.
    pub const fn supplier(id: u64) -> Self {
        Self::new(Side::Supplier, id)
    }

    /// The agent with this id on the side that `self` chooses from.
    pub(crate) const fn opposite(self, id: u64) -> Self {
        Self::new(self.side.other(), id)
    }
}

impl fmt::Display for Agent {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.side, self.id)
    }
}

/// The most that one agent may be shown. The default is no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Limit(u32);

impl Limit {
    /// No limit.
    pub const NONE: Limit = Limit(u32::MAX);

    /// A limit of `count` entries. `u32::MAX` is the same as [`Limit::NONE`].
    ///
    /// # Errors
    /// A count of 0 is refused.
    pub fn at_most(count: u32) -> Result<Limit> {
        if count == 0 {
            return Err(Error::invalid("a limit must be at least 1"));
        }
        Ok(Limit(count))
    }

    /// The number of entries, if there is a limit.
    pub fn get(self) -> Option<u32> {
        (self != Self::NONE).then_some(self.0)
    }

    /// How many of `available` entries fit.
    pub(crate) fn cap(self, available: usize) -> usize {
        available.min(self.0 as usize)
    }

    /// Reads the C ABI's and the stored formats' spelling, where 0 is no limit.
    pub(crate) fn from_count(count: u32) -> Limit {
        if count == 0 { Self::NONE } else { Limit(count) }
    }

    pub(crate) fn to_count(self) -> u32 {
        self.get().unwrap_or(0)
    }
}

impl Default for Limit {
    fn default() -> Self {
        Self::NONE
    }
}
