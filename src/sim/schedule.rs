//! Whose turn is next.

use std::vec;

use super::round::Round;
use super::{Scenario, Turns};
use crate::market::Market;
use crate::policy::TwoWay;
use crate::random::Random;
use crate::{Agent, Result};

/// The turns that are still to come in one round.
pub(super) enum Schedule {
    /// All of the first side, and then each of the other side who has a request.
    OneWay { arrivals: vec::IntoIter<Agent>, answering: vec::IntoIter<Agent> },
    /// The policy picks whom to serve.
    Chosen(TwoWay),
    /// Both sides arrive in one order. If there is a `policy`, those who are not due come last.
    Arriving { arrivals: vec::IntoIter<Agent>, policy: Option<TwoWay>, deferred: Vec<Agent> },
}

impl Schedule {
    pub(super) fn one_way(market: &Market, scenario: &Scenario, random: &mut Random) -> Self {
        let arrivals = scenario.arrivals(market, random);
        let mut answering: Vec<Agent> = market.agents(scenario.first.other()).collect();
        // Their order matters only where several may want the same agent's last seat.
        if market.is_ongoing() {
            random.shuffle(&mut answering);
        }
        Self::OneWay { arrivals: arrivals.into_iter(), answering: answering.into_iter() }
    }

    pub(super) fn two_way(
        market: &Market,
        policy: &TwoWay,
        turns: Turns,
        random: &mut Random,
    ) -> Self {
        if turns == Turns::Chosen {
            return Self::Chosen(policy.clone());
        }
        let mut arrivals: Vec<Agent> = market.everyone().collect();
        random.shuffle(&mut arrivals);
        let policy = (turns == Turns::Deferred).then(|| policy.clone());
        Self::Arriving { arrivals: arrivals.into_iter(), policy, deferred: Vec::new() }
    }

    /// How many of the first side are still to arrive, in a one-way round.
    pub(super) fn arrivals(&self) -> usize {
        if let Self::OneWay { arrivals, .. } = self { arrivals.len() } else { 0 }
    }

    /// The agent to serve now, or `None` when the round is over.
    pub(super) fn next(&mut self, market: &Market, round: &mut Round) -> Result<Option<Agent>> {
        match self {
            Self::OneWay { arrivals, answering } => {
                if let Some(agent) = arrivals.next() {
                    return Ok(Some(agent));
                }
                round.report_all()?;
                Ok(answering.find(|&agent| round.was_asked(agent)))
            }
            Self::Chosen(policy) => policy.next(market, round.engine()),
            Self::Arriving { arrivals, policy, deferred } => {
                while let Some(filter) = policy {
                    match arrivals.next() {
                        Some(agent) if filter.is_due(market, round.engine(), agent)? => {
                            return Ok(Some(agent));
                        }
                        Some(agent) => deferred.push(agent),
                        None => (*arrivals, *policy) = (std::mem::take(deferred).into_iter(), None),
                    }
                }
                Ok(arrivals.next())
            }
        }
    }
}
