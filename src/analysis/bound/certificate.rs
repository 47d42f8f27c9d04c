//! The configuration LP's bound at any size, with no solver.

use super::Effort;
use super::dual_prices::DualPrices;
use super::pair_prices::{Coupling, PairPrices, QUICK_WORK};
use crate::market::Market;
use crate::policy::relaxation::Relaxation;
use crate::{Budget, Result, Side};

/// The passes of a quick effort. The oracles of other models than MNL are far slower.
const PASSES: u64 = 80;
const MODEL_PASSES: u64 = 12;

/// Prices by agent come close in few passes. Where there is time, a price for each pair goes on from them.
#[derive(Debug)]
pub(super) struct Certificate<'a> {
    market: &'a Market,
    first: Side,
    by_agent: DualPrices<'a>,
    prices: Option<PairPrices<'a>>,
    pricing_work: u64,
}

impl<'a> Certificate<'a> {
    pub(super) fn new(market: &'a Market, first: Side, effort: Effort) -> Result<Self> {
        let passes = if market.is_mnl() { PASSES } else { MODEL_PASSES } * effort.factor();

        let by_agent = DualPrices::new(market, first, passes)?;
        let pricing_work = QUICK_WORK * effort.factor();
        Ok(Self { market, first, by_agent, prices: None, pricing_work })
    }
}

impl Relaxation for Certificate<'_> {
    fn lower(&self) -> f64 {
        self.prices.iter().map(Relaxation::lower).fold(self.by_agent.lower(), f64::max)
    }

    fn upper(&self) -> f64 {
        self.prices.iter().map(Relaxation::upper).fold(self.by_agent.upper(), f64::min)
    }

    fn improve(&mut self, budget: &mut Budget) -> Result<bool> {
        /// With less work for each pair, their own prices do not get past those by agent.
        const LEAST_WORK: u64 = 20_000;

        if let Some(prices) = &mut self.prices {
            return prices.improve(budget);
        }
        if self.by_agent.improve(budget)? {
            return Ok(true);
        }
        if self.pricing_work < LEAST_WORK * self.market.pair_count() as u64 {
            return Ok(false);
        }
        let mut prices =
            PairPrices::new(self.market, Coupling::Request(self.first), self.pricing_work);
        let answering = self.first.other().index();
        prices.start_from(|ids, weights| {
            self.by_agent.price(ids[answering], weights[answering] as f32)
        });
        self.prices = Some(prices);
        Ok(true)
    }
}
