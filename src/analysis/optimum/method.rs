//! Picks the solver of a class, and refuses a market that is too large for it.

use super::cost::{Cost, MAX_STEPS, StepCounter};
use super::group::{self, Group};
use super::solution::Solution;
use super::{fully_adaptive, fully_static, one_sided_adaptive, one_sided_static};
use crate::market::Market;
use crate::policy::Class;
use crate::{Agent, Error, ErrorKind, Result, Side};

const MAX_BYTES: f64 = (512 << 20) as f64;
/// A group with more pairs is refused before it is even copied.
const MAX_PAIRS: usize = 1 << 16;

/// A class, with its first side if it has one.
#[derive(Clone, Copy)]
pub(super) enum Method {
    FullyStatic,
    OneSidedStatic(Side),
    OneSidedAdaptive(Side),
    FullyAdaptive,
}

impl Method {
    pub fn new(class: Class, first: Side) -> Self {
        match class {
            Class::FullyStatic => Self::FullyStatic,
            Class::OneSidedStatic => Self::OneSidedStatic(first),
            Class::OneSidedAdaptive => Self::OneSidedAdaptive(first),
            Class::FullyAdaptive => Self::FullyAdaptive,
        }
    }

    pub fn first(self) -> Option<Side> {
        match self {
            Self::OneSidedStatic(first) | Self::OneSidedAdaptive(first) => Some(first),
            Self::FullyStatic | Self::FullyAdaptive => None,
        }
    }

    pub fn name(self) -> &'static str {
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

    pub fn solve(self, group: &Group, counter: &mut StepCounter) -> Result<Solution> {
        let no_plan = |matches| Solution { matches, shown: Vec::new() };
        match self {
            Self::FullyStatic => fully_static::solve(group, counter),
            Self::OneSidedStatic(first) => one_sided_static::solve(group, first, counter),
            Self::OneSidedAdaptive(first) => {
                one_sided_adaptive::solve(group, first, counter).map(no_plan)
            }
            Self::FullyAdaptive => fully_adaptive::solve(group, counter).map(no_plan),
        }
    }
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
