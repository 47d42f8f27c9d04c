//! What each match is worth to the platform.

use super::Market;
use crate::{Agent, Error, ErrorKind, Result, Scale, Side, weight};

impl Market {
    /// Whether any pair has been given a value.
    pub fn has_values(&self) -> bool {
        self.side(Side::Customer).rows.has_values()
    }

    /// What a match of `agent` with the agent `other` of the other side is worth: 1 unless it is set.
    pub fn value(&self, agent: Agent, other: u64) -> f32 {
        let row = self.row(agent);
        if row.values.is_empty() {
            return 1.0;
        }
        row.candidates.binary_search(&other).map_or(1.0, |position| row.values[position])
    }

    /// Sets what a match of these two is worth. A pair with no weight has no use for it.
    ///
    /// Values take 8 more bytes for each pair of the market.
    ///
    /// # Errors
    /// Both must be in the market, the value finite and at least 0, and every agent MNL.
    pub fn set_value(&mut self, customer: u64, supplier: u64, value: f32) -> Result<()> {
        let value = self.checked_value(value)?;
        self.side_with(Agent::customer(customer))?;
        self.side_with(Agent::supplier(supplier))?.rows.set_value(supplier, customer, value);
        self.sides[Side::Customer.index()].rows.set_value(customer, supplier, value);
        Ok(())
    }

    /// Gives every match of one agent this value, such as a supplier's price.
    ///
    /// # Errors
    /// As [`Market::set_value`].
    pub fn set_values_of(&mut self, agent: Agent, value: f32) -> Result<()> {
        self.checked_value(value)?;
        self.side_with(agent)?;
        self.row(agent).candidates.to_vec().into_iter().try_for_each(|other| match agent.side {
            Side::Customer => self.set_value(agent.id, other, value),
            Side::Supplier => self.set_value(other, agent.id, value),
        })
    }

    fn checked_value(&self, value: f32) -> Result<f32> {
        if !self.is_mnl() {
            return Err(values_need_mnl());
        }
        if !Scale::Weights.admits(value) {
            let message = format!("the value is {value}: it must be finite and at least 0");
            return Err(Error::new(ErrorKind::InvalidWeight, message));
        }
        Ok(weight::in_range(value))
    }
}

pub(super) fn values_need_mnl() -> Error {
    Error::new(ErrorKind::Unsupported, "values need a market in which every agent is MNL")
}
