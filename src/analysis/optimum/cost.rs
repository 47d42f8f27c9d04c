//! Refuses a market that is too large, and counts the work on one that is not.

use super::Method;
use super::group::{self, Group};
use crate::market::Market;
use crate::{Agent, Budget, Error, ErrorKind, Result, Side};

/// A step is the look at one candidate in one state: some nanoseconds.
pub(super) const MAX_STEPS: f64 = 5e9;
const MAX_BYTES: f64 = (512 << 20) as f64;
/// A group with more pairs is refused before it is even copied.
const MAX_PAIRS: usize = 1 << 16;
const STEPS_PER_TICK: u64 = 1 << 19;

/// What one group needs. Floats, as the counts of a large one fit no integer.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub steps: f64,
    /// The numbers that are held at one time.
    pub values: f64,
}

impl Cost {
    pub const UNBOUNDED: Cost = Cost { steps: f64::INFINITY, values: f64::INFINITY };
}

/// The steps that the whole market needs, if it is within the limits.
pub(super) fn admit(market: &Market, method: Method) -> Result<u64> {
    let mut steps = 0.0;
    for (earlier, agents) in group::connected(market).enumerate() {
        let customers = agents.iter().filter(|agent| agent.side == Side::Customer);
        let count_pairs = |&agent: &Agent| group::candidates(market, agent).count();
        let pairs: usize = customers.clone().map(count_pairs).sum();
        let cost = match pairs {
            ..=MAX_PAIRS => method.cost(&Group::new(market, &agents)),
            _ => Cost::UNBOUNDED,
        };
        steps += cost.steps;

        let group = || {
            let customers = customers.count();
            let suppliers = agents.len() - customers;
            format!("{customers} × {suppliers} agents connected by {pairs} pairs")
        };
        let reason = if cost.steps > MAX_STEPS {
            format!("{} would take too long", group())
        } else if cost.values * size_of::<f64>() as f64 > MAX_BYTES {
            format!("{} would need more than {} MiB", group(), MAX_BYTES as u64 >> 20)
        } else if steps > MAX_STEPS {
            format!("its first {} separate groups of agents would take too long", earlier + 1)
        } else {
            continue;
        };
        let (name, side) = (method.name(), largest_square(method, market.is_mnl()));
        let message = format!(
            "the market is too large for {name}: {reason}; any market up to {side} × {side} works"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(steps as u64)
}

/// The largest square market that is admitted with all its pairs and no limits.
fn largest_square(method: Method, is_mnl: bool) -> usize {
    match method {
        Method::FullyStatic => 10,
        Method::OneSidedAdaptive(_) if is_mnl => 8,
        Method::OneSidedAdaptive(_) => 7,
        Method::OneSidedStatic(_) | Method::FullyAdaptive if !is_mnl => 5,
        Method::OneSidedStatic(_) | Method::FullyAdaptive => 6,
    }
}

/// Counts steps, and consults the budget every few milliseconds.
pub(super) struct Meter<'a, 'b> {
    budget: &'a mut Budget<'b>,
    stage: &'static str,
    total: Option<u64>,
    done: u64,
    next_tick: u64,
}

impl<'a, 'b> Meter<'a, 'b> {
    pub fn start(
        budget: &'a mut Budget<'b>,
        stage: &'static str,
        total: Option<u64>,
    ) -> Result<Self> {
        let mut meter = Self { budget, stage, total, done: 0, next_tick: 0 };
        meter.spend(0)?;
        Ok(meter)
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.done += steps as u64;
        if self.done < self.next_tick {
            return Ok(());
        }
        self.next_tick = self.done + STEPS_PER_TICK;
        self.budget.tick(self.stage, self.done.min(self.total.unwrap_or(u64::MAX)), self.total)
    }
}
