//! The tightest bound on a class that a market's size allows.

use std::collections::BTreeMap;

use super::certificate::Certificate;
use super::pair_prices::{Coupling, PairPrices, QUICK_WORK};
use super::seats::SeatsBound;
use super::{Bound, BoundStatus, Effort};
use crate::analysis::optimum::{is_within, optimum};
use crate::market::Market;
use crate::policy::Class;
use crate::policy::relaxation::{Relaxation, tighten};
use crate::{Budget, Result, Side};

/// Nobody reads a share of the best to more digits.
const TOLERANCE: f64 = 1e-4;

/// The steps of an exact optimum that takes about a second.
const QUICK_STEPS: f64 = 1e8;

/// The looks at each pair that a quick bound may take where both sides choose.
const WORK_PER_PAIR: u64 = 200;

/// The tightest bound on the expected matches of `class` that `effort` affords.
///
/// It works at any size, with every limit, and needs no LP solver. A model of the caller's own is
/// taken to be substitutable, with a submodular demand. In a one-sided class the bound holds when
/// `first` goes first, or with `None` for either side; the other classes ignore `first`.
///
/// | class | where its [`optimum`] would take too long |
/// | --- | --- |
/// | one-sided adaptive | the dual of the configuration LP |
/// | one-sided static | the bound on the one-sided adaptive class |
/// | fully static | the least of both one-sided bounds and a tighter form of the fully static LP |
/// | fully adaptive | the lower of the sum of both one-sided bounds and the fully adaptive LP's dual |
///
/// An [ongoing](Market::is_ongoing) market has a bound on the one-sided classes alone, for one round.
/// It counts both sides' picks, limits and attention and the seats of those who answer. The seats of
/// those who ask only cap the total, so it is loose where they ask several and can hold few.
///
/// A spent budget is no error: the result has the bound so far.
///
/// ```
/// use requite::analysis::{Effort, best_bound};
/// use requite::market::{Generator, Tastes};
/// use requite::{Budget, policy::Class};
///
/// let market = Generator::new(3, 3, Tastes::Paper).generate(1)?;
/// let class = Class::OneSidedAdaptive;
/// let best = best_bound(&market, class, None, Effort::Quick, &mut Budget::unlimited())?;
/// assert!(best.is_optimum && best.matches < 3.0);
/// # Ok::<(), requite::Error>(())
/// ```
///
/// # Errors
/// `Unsupported` for another class in an ongoing market. The failure of a choice model is passed on.
pub fn best_bound(
    market: &Market,
    class: Class,
    first: Option<Side>,
    effort: Effort,
    budget: &mut Budget,
) -> Result<Bound> {
    if !is_one_sided(class) {
        market.require_turn_based(format_args!("a bound on the {class} class"))?;
    } else if !market.is_mnl() {
        market.require_turn_based("a market with choice models")?;
    }
    BestBounds::new(market, effort).of(class, first, budget)
}

fn is_one_sided(class: Class) -> bool {
    matches!(class, Class::OneSidedStatic | Class::OneSidedAdaptive)
}

/// The bounds of one market. They rest on each other, so each is worked out once.
pub(in crate::analysis) struct BestBounds<'a> {
    market: &'a Market,
    effort: Effort,
    known: BTreeMap<(Class, Option<Side>), Bound>,
}

impl<'a> BestBounds<'a> {
    pub(in crate::analysis) fn new(market: &'a Market, effort: Effort) -> Self {
        Self { market, effort, known: BTreeMap::new() }
    }

    pub(in crate::analysis) fn of(
        &mut self,
        class: Class,
        first: Option<Side>,
        budget: &mut Budget,
    ) -> Result<Bound> {
        let is_one_sided = is_one_sided(class);
        let first = first.filter(|_| is_one_sided);
        if let Some(&known) = self.known.get(&(class, first)) {
            return Ok(known);
        }
        let found = if is_one_sided && first.is_none() {
            let [a, b] = self.both_sides(class, budget)?;
            let larger = if b.matches > a.matches { b } else { a };
            Bound { gap: larger.matches - a.floor().max(b.floor()), ..larger }
        } else if let Some(matches) = self.optimum(class, first, budget)? {
            let status = BoundStatus::Converged;
            Bound { matches, gap: 0.0, status, class, first, is_optimum: true }
        } else {
            let (floor, matches) = self.relaxed(class, first, budget)?;
            let status = match matches * (1.0 - TOLERANCE) <= floor {
                true => BoundStatus::Converged,
                false => BoundStatus::Stopped,
            };
            Bound {
                matches,
                gap: (matches - floor).max(0.0),
                status,
                class,
                first,
                is_optimum: false,
            }
        };
        self.known.insert((class, first), found);
        Ok(found)
    }

    fn both_sides(&mut self, class: Class, budget: &mut Budget) -> Result<[Bound; 2]> {
        let [customers, suppliers] = Side::BOTH.map(|side| self.of(class, Some(side), budget));
        Ok([customers?, suppliers?])
    }

    fn optimum(
        &self,
        class: Class,
        first: Option<Side>,
        budget: &mut Budget,
    ) -> Result<Option<f64>> {
        let steps = if self.effort == Effort::Quick { QUICK_STEPS } else { f64::INFINITY };
        let side = first.unwrap_or_default();
        if self.market.is_ongoing() || !is_within(self.market, class, side, steps) {
            return Ok(None);
        }
        match optimum(self.market, class, first, budget) {
            Err(_) if budget.is_spent() => Ok(None),
            found => Ok(Some(found?.matches)),
        }
    }

    /// The least that more work could bring the bound to, and the bound.
    fn relaxed(
        &mut self,
        class: Class,
        first: Option<Side>,
        budget: &mut Budget,
    ) -> Result<(f64, f64)> {
        let least = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.min(b.1));
        let ends = |bound: Bound| (bound.floor(), bound.matches);
        Ok(match class {
            Class::OneSidedAdaptive if self.market.is_ongoing() => {
                let first = first.unwrap_or_default();
                finish(&mut SeatsBound::new(self.market, first, self.effort), budget)?
            }
            Class::OneSidedAdaptive => {
                let first = first.unwrap_or_default();
                finish(&mut Certificate::new(self.market, first, self.effort)?, budget)?
            }
            Class::OneSidedStatic => ends(self.of(Class::OneSidedAdaptive, first, budget)?),
            Class::FullyStatic => {
                let [a, b] = self.both_sides(Class::OneSidedAdaptive, budget)?.map(ends);
                least(least(a, b), self.both_choose(Coupling::Independent, budget)?)
            }
            // Each match began with a request from one side or from the other.
            Class::FullyAdaptive => {
                let [a, b] = self.both_sides(Class::OneSidedAdaptive, budget)?.map(ends);
                least((a.0 + b.0, a.1 + b.1), self.both_choose(Coupling::Mutual, budget)?)
            }
        })
    }

    fn both_choose(&self, coupling: Coupling, budget: &mut Budget) -> Result<(f64, f64)> {
        let work = (WORK_PER_PAIR * self.market.pair_count() as u64).max(QUICK_WORK);
        let mut prices = PairPrices::new(self.market, coupling, work * self.effort.factor());
        match prices.start_level(budget) {
            Err(error) if !budget.is_spent() => Err(error),
            _ => finish(&mut prices, budget),
        }
    }
}

fn finish(relaxation: &mut dyn Relaxation, budget: &mut Budget) -> Result<(f64, f64)> {
    tighten(&mut [&mut *relaxation], TOLERANCE, u64::MAX, budget)?;
    Ok((relaxation.lower(), relaxation.upper()))
}
