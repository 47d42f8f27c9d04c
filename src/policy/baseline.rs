//! The baselines: each agent sees her top candidates by a fixed score.

use super::{Plan, Policy, tu};
use crate::market::Market;
use crate::random::Random;
use crate::{Agent, Budget, Result, Side};

/// The top candidates of every agent on one side, with the ties at her limit left open.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    tops: Vec<Top>,
}

#[derive(Clone, Debug)]
struct Top {
    /// Positions in her row: those that are always shown, best first, then those tied for the rest.
    positions: Box<[u32]>,
    certain: usize,
    shown: usize,
}

/// What one agent may be shown: the first `certain` positions, and `places` of the rest.
pub(crate) struct Ties<'a> {
    pub(crate) positions: &'a [u32],
    pub(crate) certain: usize,
    pub(crate) places: usize,
}

impl Ranking {
    /// The ranking of `policy`, if that is a baseline.
    pub(crate) fn of(
        market: &Market,
        policy: Policy,
        side: Side,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        Ok(match policy {
            Policy::ByScore => Some(Self::by_score(market, side)),
            Policy::Reciprocal => Some(Self::reciprocal(market, side)),
            Policy::Tu => Some(Self::tu(market, side, &tu::factors(market, side.other(), budget)?)),
            _ => None,
        })
    }

    fn by_score(market: &Market, side: Side) -> Self {
        Self::new(market, side, |_, _, weight, _| weight)
    }

    fn reciprocal(market: &Market, side: Side) -> Self {
        let chance_alone = |agent, weight: f64| {
            if weight > 0.0 { weight / (f64::from(market.outside(agent)) + weight) } else { 0.0 }
        };
        Self::new(market, side, |agent, candidate, weight, weight_back| {
            chance_alone(agent, weight) * chance_alone(candidate, weight_back)
        })
    }

    fn tu(market: &Market, side: Side, factors: &[f64]) -> Self {
        Self::new(market, side, |_, candidate, weight, weight_back| {
            (weight * weight_back).sqrt() * factors[candidate.id as usize]
        })
    }

    /// Ranks by `score(agent, candidate, weight, weight_back)`.
    fn new(market: &Market, side: Side, score: impl Fn(Agent, Agent, f64, f64) -> f64) -> Self {
        let mut scored = Vec::new();
        let tops = market.agents(side).map(|agent| {
            let scores = market.row(agent).iter().map(|(id, weight, weight_back)| {
                score(agent, agent.opposite(id), weight.into(), weight_back.into())
            });
            scored.clear();
            scored.extend(scores.zip(0..).filter(|&(score, _)| score > 0.0));
            Top::new(&scored, market.limit(agent).cap(scored.len()))
        });
        Self { tops: tops.collect() }
    }

    /// Draws the assortment of the agent `id`, as positions in her row.
    pub(crate) fn draw(&self, id: u64, random: &mut Random, positions: &mut Vec<u32>) {
        let top = &self.tops[id as usize];
        positions.clear();
        positions.extend_from_slice(&top.positions);
        random.draw_to_front(&mut positions[top.certain..], top.shown - top.certain);
        positions.truncate(top.shown);
    }

    pub(crate) fn ties(&self, id: u64) -> Ties<'_> {
        let top = &self.tops[id as usize];
        Ties { positions: &top.positions, certain: top.certain, places: top.shown - top.certain }
    }

    /// Draws everyone's ties once.
    pub(super) fn plan(&self, market: &Market, side: Side, random: &mut Random) -> Result<Plan> {
        let mut positions = Vec::new();
        let assortments = market.agents(side).map(|agent| {
            self.draw(agent.id, random, &mut positions);
            positions.iter().map(|&at| market.row(agent).candidates[at as usize]).collect()
        });
        Plan::one_sided(market, side, assortments.collect())
    }
}

impl Top {
    fn new(scored: &[(f64, u32)], shown: usize) -> Self {
        // The best score that is left out. Those who equal it share the places that remain.
        let cutoff = if shown < scored.len() {
            let mut scores: Vec<f64> = scored.iter().map(|&(score, _)| score).collect();
            *scores.select_nth_unstable_by(shown, |a, b| b.total_cmp(a)).1
        } else {
            0.0
        };
        let mut above: Vec<_> = scored.iter().filter(|&&(score, _)| score > cutoff).collect();
        above.sort_by(|a, b| b.0.total_cmp(&a.0));
        let tied = scored.iter().filter(|&&(score, _)| score == cutoff);
        let certain = above.len();
        Self {
            positions: above.into_iter().chain(tied).map(|&(_, position)| position).collect(),
            certain,
            shown,
        }
    }
}
