//! The exact optimum of each policy class.

mod chooser;
mod cost;
mod fully_adaptive;
mod fully_static;
mod group;
mod menu;
mod one_sided_adaptive;
mod one_sided_static;
mod split_bound;

use cost::{Cost, Meter};
use group::Group;

use crate::market::Market;
use crate::policy::{Class, Plan};
use crate::{Agent, Budget, Result, Side};

/// A search gives up on plans that could beat its best by less than this share.
const TOLERANCE: f64 = 1e-10;

/// The best that any policy of one class achieves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The expected matches.
    pub matches: f64,
    /// The side that goes first, in a one-sided class.
    pub first: Option<Side>,
    /// A plan that achieves it, in a static class.
    pub plan: Option<Plan>,
}

/// The most expected matches of any policy in `class`, within every agent's limit, for any choice
/// models. It is exact to about nine digits.
///
/// In a one-sided class `first` names the side that goes first, and `None` gives the better side,
/// or customers in a tie. The other classes ignore it.
///
/// As in the paper, an agent who answers is shown a part of her backlog, and a fully static plan
/// shows pairs to each other. That loses nothing unless showing one more candidate can raise the
/// chance of another, which no random-utility model allows.
///
/// ```
/// use requite::analysis::optimum;
/// use requite::market::{Generator, Tastes};
/// use requite::{Budget, policy::Class};
///
/// let market = Generator::new(3, 3, Tastes::Paper).generate(1)?;
/// let best = |class| optimum(&market, class, None, &mut Budget::unlimited());
/// assert!(best(Class::FullyStatic)?.matches < best(Class::FullyAdaptive)?.matches);
/// # Ok::<(), requite::Error>(())
/// ```
///
/// # Errors
/// The work is exponential in the size of each group of agents that pairs connect. A market that
/// would need more than about a minute or 512 MiB is refused before any work, with
/// [`TooLarge`](crate::ErrorKind::TooLarge). A spent budget gives
/// [`Cancelled`](crate::ErrorKind::Cancelled), and the error of a choice model is passed on.
pub fn optimum(
    market: &Market,
    class: Class,
    first: Option<Side>,
    budget: &mut Budget,
) -> Result<Optimum> {
    let solve_first = |side, budget: &mut Budget| solve(market, Method::new(class, side), budget);
    let side = first.unwrap_or(Side::Customer);
    if first.is_some() || Method::new(class, side).first().is_none() {
        return solve_first(side, budget);
    }
    // The second side must not be refused after the work on the first.
    cost::admit(market, Method::new(class, Side::Supplier))?;
    let customers = solve_first(Side::Customer, budget)?;
    let suppliers = solve_first(Side::Supplier, budget)?;
    let suppliers_win = suppliers.matches > customers.matches * (1.0 + TOLERANCE);
    Ok(if suppliers_win { suppliers } else { customers })
}

/// Whether [`optimum`] would take at most this many steps.
pub(super) fn is_within(market: &Market, class: Class, first: Side, steps: f64) -> bool {
    cost::admit(market, Method::new(class, first)).is_ok_and(|needed| needed as f64 <= steps)
}

/// A class, with its first side if it has one.
#[derive(Clone, Copy)]
enum Method {
    FullyStatic,
    OneSidedStatic(Side),
    OneSidedAdaptive(Side),
    FullyAdaptive,
}

/// The optimum of one group.
struct Solution {
    matches: f64,
    /// The assortments of a static plan: those of the first side, or else of the customers.
    shown: Vec<(Agent, Vec<u64>)>,
}

impl Method {
    fn new(class: Class, first: Side) -> Self {
        match class {
            Class::FullyStatic => Self::FullyStatic,
            Class::OneSidedStatic => Self::OneSidedStatic(first),
            Class::OneSidedAdaptive => Self::OneSidedAdaptive(first),
            Class::FullyAdaptive => Self::FullyAdaptive,
        }
    }

    fn first(self) -> Option<Side> {
        match self {
            Self::OneSidedStatic(first) | Self::OneSidedAdaptive(first) => Some(first),
            Self::FullyStatic | Self::FullyAdaptive => None,
        }
    }

    fn name(self) -> &'static str {
        use Side::{Customer, Supplier};
        match self {
            Self::FullyStatic => "the fully static optimum",
            Self::OneSidedStatic(Customer) => "the one-sided static optimum with customers first",
            Self::OneSidedStatic(Supplier) => "the one-sided static optimum with suppliers first",
            Self::OneSidedAdaptive(Customer) => {
                "the one-sided adaptive optimum with customers first"
            }
            Self::OneSidedAdaptive(Supplier) => {
                "the one-sided adaptive optimum with suppliers first"
            }
            Self::FullyAdaptive => "the fully adaptive optimum",
        }
    }

    fn cost(self, group: &Group) -> Cost {
        match self {
            Self::FullyStatic => fully_static::cost(group),
            Self::OneSidedStatic(first) => one_sided_static::cost(group, first),
            Self::OneSidedAdaptive(first) => one_sided_adaptive::cost(group, first),
            Self::FullyAdaptive => fully_adaptive::cost(group),
        }
    }

    fn solve(self, group: &Group, meter: &mut Meter) -> Result<Solution> {
        let no_plan = |matches| Solution { matches, shown: Vec::new() };
        match self {
            Self::FullyStatic => fully_static::solve(group, meter),
            Self::OneSidedStatic(first) => one_sided_static::solve(group, first, meter),
            Self::OneSidedAdaptive(first) => {
                one_sided_adaptive::solve(group, first, meter).map(no_plan)
            }
            Self::FullyAdaptive => fully_adaptive::solve(group, meter).map(no_plan),
        }
    }
}

/// No choice reaches from one group into another, so their optima add up.
fn solve(market: &Market, method: Method, budget: &mut Budget) -> Result<Optimum> {
    let steps = cost::admit(market, method)?;
    // Nobody knows in advance how much a search will prune.
    let is_search = matches!(method, Method::FullyStatic | Method::OneSidedStatic(_));
    let mut meter = Meter::start(budget, method.name(), (!is_search).then_some(steps))?;

    let mut matches = 0.0;
    let mut assortments = vec![Vec::new(); market.count(method.first().unwrap_or(Side::Customer))];
    for agents in group::connected(market) {
        let solution = method.solve(&Group::new(market, &agents), &mut meter)?;
        matches += solution.matches;
        for (agent, shown) in solution.shown {
            assortments[agent.id as usize] = shown;
        }
    }

    let plan = match method {
        Method::FullyStatic => {
            let pairs = (0..).zip(&assortments).flat_map(|(customer, shown)| {
                shown.iter().map(move |&supplier| (customer, supplier))
            });
            Some(Plan::fully_static(market, pairs.collect::<Vec<(u64, u64)>>())?)
        }
        Method::OneSidedStatic(first) => Some(Plan::one_sided(market, first, assortments)?),
        Method::OneSidedAdaptive(_) | Method::FullyAdaptive => None,
    };
    Ok(Optimum { matches, first: method.first(), plan })
}
