//! The paper's families of markets on which one class of policies beats another by the most.

use std::f64::consts::E;
use std::fmt;
use std::sync::Arc;

use super::{Estimate, Scenario, Simulator};
use crate::choice::{ChoiceModel, CountBased};
use crate::market::{Market, MarketBuilder};
use crate::policy::{Class, Plan, Policy};
use crate::{Agent, Budget, Error, Result, Side, limits};

/// A family of markets whose gap between two classes tends to the largest possible as its size n
/// grows. A *mirror* is a separate copy of a market with the two sides exchanged.
///
/// ```
/// use requite::analysis::{WorstCase, optimum};
/// use requite::{Budget, policy::Class};
///
/// let market = WorstCase::Star.market(2)?;
/// let best = |class| optimum(&market, class, None, &mut Budget::unlimited());
/// let gap = best(Class::OneSidedStatic)?.matches / best(Class::FullyStatic)?.matches;
/// assert!((gap - 1.5).abs() < 1e-9);
/// # Ok::<(), requite::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WorstCase {
    /// Fully static against one-sided static, with no limit to the gap. Each of n customers picks
    /// the only supplier with the chance 1/n, and the supplier always picks someone.
    Star,
    /// One-sided static against one-sided adaptive, up to e/(e − 1). Of n × n agents, a customer
    /// always picks someone, and a supplier who is shown k does with the chance `k·(1 − exp(−1/k))`.
    CountBased,
    /// One-sided adaptive against fully adaptive, up to 2: a star of n − 1 customers, each with the
    /// chance 1/n, and its mirror.
    TwoStars,
    /// One-sided static against fully adaptive, up to 2e/(e − 1): a block of n × n agents, in which
    /// customers have the weights 1/√n and suppliers always pick someone, and its mirror.
    TwoBlocks,
}

/// Evidence that the gap on a [`WorstCase`] market is at least `wider / narrower`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Witness {
    /// The paper's formula for the most matches in the narrower class. It is the optimum, except
    /// for [`WorstCase::TwoBlocks`], where it lies above.
    pub narrower: f64,
    /// The expected matches of a policy in the wider class.
    pub wider: f64,
    /// The standard error of `wider`: 0 for the stars, which need no simulation.
    pub std_error: f64,
}

impl WorstCase {
    /// Every family.
    pub const ALL: &[WorstCase] = &[Self::Star, Self::CountBased, Self::TwoStars, Self::TwoBlocks];

    /// The largest size.
    pub const MAX_SIZE: usize = 4096;

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Star => "star",
            Self::CountBased => "count-based",
            Self::TwoStars => "two-stars",
            Self::TwoBlocks => "two-blocks",
        }
    }

    /// The narrower and the wider class.
    pub const fn classes(self) -> [Class; 2] {
        match self {
            Self::Star => [Class::FullyStatic, Class::OneSidedStatic],
            Self::CountBased => [Class::OneSidedStatic, Class::OneSidedAdaptive],
            Self::TwoStars => [Class::OneSidedAdaptive, Class::FullyAdaptive],
            Self::TwoBlocks => [Class::OneSidedStatic, Class::FullyAdaptive],
        }
    }

    /// The gap that the family tends to, and that no market without limits passes.
    pub const fn largest_gap(self) -> f64 {
        match self {
            Self::Star => f64::INFINITY,
            Self::CountBased => E / (E - 1.0),
            Self::TwoStars => 2.0,
            Self::TwoBlocks => 2.0 * E / (E - 1.0),
        }
    }

    /// The market of this size.
    ///
    /// # Errors
    /// The size must be from 2 to [`WorstCase::MAX_SIZE`].
    pub fn market(self, size: usize) -> Result<Market> {
        self.build(size, self.is_mirrored())
    }

    /// Sets the paper's policy for the wider class, simulated `runs` times, against its formula for
    /// the narrower.
    ///
    /// # Errors
    /// As [`WorstCase::market`]; there must be at least two runs, and the budget must last.
    pub fn witness(
        self,
        size: usize,
        runs: u64,
        seed: u64,
        budget: &mut Budget,
    ) -> Result<Witness> {
        if runs < 2 {
            return Err(Error::invalid("the number of runs must be at least 2"));
        }
        // A two-way policy serves each half from its own best side, and so gets one half twice.
        let (half, halves) = (self.build(size, false)?, if self.is_mirrored() { 2.0 } else { 1.0 });
        let (matches, std_error) = if matches!(self, Self::Star | Self::TwoStars) {
            let everyone_asks = vec![vec![0]; half.count(Side::Customer)];
            (Plan::one_sided(&half, Side::Customer, everyone_asks)?.value(&half)?.matches, 0.0)
        } else {
            let first = if self == Self::CountBased { Side::Supplier } else { Side::Customer };
            let scenario = Scenario { first, seed, ..Scenario::default() };
            let simulator = Simulator::new(&half, Policy::Greedy, &scenario)?;
            let play = |number| {
                budget.tick(self.name(), number, Some(runs))?;
                Ok(simulator.run(number)?.matches)
            };
            let played: Estimate = (0..runs).map(play).collect::<Result<_>>()?;
            (played.matches, played.std_error)
        };
        let narrower = self.narrower(size as f64);
        Ok(Witness { narrower, wider: halves * matches, std_error: halves * std_error })
    }

    fn narrower(self, n: f64) -> f64 {
        match self {
            Self::Star => 1.0 / n,
            Self::CountBased => n * (1.0 - 1.0 / E),
            Self::TwoStars => 1.0 - (1.0 - 1.0 / n).powf(n - 1.0) + 1.0 / n,
            Self::TwoBlocks => n * (1.0 - (-n / (n + n.sqrt() - 1.0)).exp()) + n.sqrt(),
        }
    }

    fn is_mirrored(self) -> bool {
        matches!(self, Self::TwoStars | Self::TwoBlocks)
    }

    /// Every weight is 1. The outside weights set the chances, so that 1/n is not rounded.
    fn build(self, size: usize, with_mirror: bool) -> Result<Market> {
        if size < 2 {
            return Err(Error::invalid(format!("the size is {size}: it must be at least 2")));
        }
        limits::check("agents in a worst-case family", size, Self::MAX_SIZE)?;
        let n = size as u64;
        let (customers, suppliers, outside) = match self {
            Self::Star => (n, 1, n as f32 - 1.0),
            Self::CountBased => (n, n, 0.0),
            Self::TwoStars => (n - 1, 1, n as f32 - 1.0),
            Self::TwoBlocks => (n, n, (n as f32).sqrt()),
        };
        let mut builder = MarketBuilder::new();
        for at in 0..customers * suppliers {
            let (customer, supplier) = (at / suppliers, at % suppliers);
            builder.pair(customer, supplier, 1.0, 1.0)?;
            if with_mirror {
                builder.pair(customers + supplier, suppliers + customer, 1.0, 1.0)?;
            }
        }
        let mut market = builder.build()?;
        for side in Side::BOTH {
            market.set_default_outside(side, 0.0)?;
        }
        for id in 0..customers {
            market.set_outside(Agent::customer(id), outside)?;
            if with_mirror {
                market.set_outside(Agent::supplier(suppliers + id), outside)?;
            }
        }
        if self == Self::CountBased {
            let demand = |k: f64| -k * (-1.0 / k).exp_m1();
            let demands: Vec<f64> = (1..=n).map(|k| demand(k as f64)).collect();
            let model: Arc<dyn ChoiceModel> = Arc::new(CountBased::new(0..n, &demands)?);
            market.set_models(market.agents(Side::Supplier).map(|agent| (agent, model.clone())))?;
        }
        Ok(market)
    }
}

impl fmt::Display for WorstCase {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
