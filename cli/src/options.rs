//! Options that several commands share.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use requite::policy::Policy;
use requite::{Limit, Side};

use crate::input::{MarketFiles, NamedMarket};
use crate::output::note;
use crate::seating::SeatingOptions;

/// The options of every command that takes a market.
#[derive(clap::Args)]
pub struct MarketOptions {
    /// CSV file with the columns customer, supplier, customer_weight and supplier_weight, or a JSON
    /// market; - reads standard input
    pub market: PathBuf,

    /// Show each customer at most K suppliers [default: no limit]
    #[arg(long, value_name = "K", value_parser = limit, allow_negative_numbers = true)]
    customer_limit: Option<Limit>,

    /// Show each supplier at most K customers [default: no limit]
    #[arg(long, value_name = "K", value_parser = limit, allow_negative_numbers = true)]
    supplier_limit: Option<Limit>,

    /// The side that chooses first
    #[arg(long, value_name = "SIDE", value_parser = side())]
    pub first: Option<Side>,

    #[command(flatten)]
    seating: SeatingOptions,

    #[command(flatten)]
    files: MarketFiles,
}

impl MarketOptions {
    pub fn load(&self) -> Result<NamedMarket> {
        let mut named = self.files.read(&self.market)?;
        named.market.set_default_limit(Side::Customer, self.customer_limit.unwrap_or_default());
        named.market.set_default_limit(Side::Supplier, self.supplier_limit.unwrap_or_default());
        self.seating.apply(&mut named.market)?;
        Ok(named)
    }

    /// For a command that knows only matches.
    pub fn load_without_values(&self) -> Result<NamedMarket> {
        let named = self.load()?;
        if named.market.has_values() {
            note("the values are ignored: this command counts matches");
        }
        Ok(named)
    }
}

pub fn policy() -> impl TypedValueParser<Value = Policy> {
    PossibleValuesParser::new(
        Policy::ALL.iter().copied().chain([Policy::Learning]).map(Policy::name),
    )
    .try_map(|name| name.parse::<Policy>())
}

pub fn static_policy() -> impl TypedValueParser<Value = Policy> {
    let policies = Policy::ALL.iter().filter(|policy| policy.class().is_static());
    PossibleValuesParser::new(policies.map(|policy| policy.name()))
        .try_map(|name| name.parse::<Policy>())
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Order {
    Random,
    File,
}

impl From<Order> for requite::analysis::Order {
    fn from(order: Order) -> Self {
        match order {
            Order::Random => Self::Random,
            Order::File => Self::File,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Turns {
    /// The policy picks whom to serve next
    Chosen,
    /// Both sides arrive at random, and each agent is served at once
    OnArrival,
    /// Likewise, but the policy may ask an agent to come back at the end
    Deferred,
}

impl From<Turns> for requite::analysis::Turns {
    fn from(turns: Turns) -> Self {
        match turns {
            Turns::Chosen => Self::Chosen,
            Turns::OnArrival => Self::OnArrival,
            Turns::Deferred => Self::Deferred,
        }
    }
}

/// Parses a number from 0 to 1.
pub fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a number from 0 to 1")
}

fn side() -> impl TypedValueParser<Value = Side> {
    PossibleValuesParser::new(["customers", "suppliers"])
        .map(|name| if name == "customers" { Side::Customer } else { Side::Supplier })
}

fn limit(text: &str) -> Result<Limit, &'static str> {
    let limit = text.parse().ok().and_then(|count| Limit::at_most(count).ok());
    limit.ok_or("expected a whole number from 1 to 4294967295; leave the option out for no limit")
}
