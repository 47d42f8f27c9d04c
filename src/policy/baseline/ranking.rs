//! Each agent sees her top candidates by a fixed score.

use super::tu;
use crate::market::{Market, Row};
use crate::policy::{Plan, Policy};
use crate::random::Random;
use crate::{Agent, Budget, Result, Side};

/// The top candidates of every agent on one side, with the ties at her limit left open.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    tops: Vec<Top>,
}

/// A ranked candidate. The weights are copied, so that a run does not jump about in long rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    id: u32,
    pub(crate) weight: f32,
    pub(crate) weight_back: f32,
}

impl Entry {
    pub(crate) fn id(&self) -> u64 {
        self.id.into()
    }
}

#[derive(Clone, Debug)]
struct Top {
    /// Those that are always shown, best first, then those tied for the rest.
    entries: Box<[Entry]>,
    certain: usize,
    shown: usize,
}

/// What one agent may be shown: the first `certain` entries, and `places` of the rest.
pub(crate) struct Ties<'a> {
    pub(crate) entries: &'a [Entry],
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
            Top::new(market.row(agent), &scored, market.limit(agent).cap(scored.len()))
        });
        Self { tops: tops.collect() }
    }

    /// Draws the assortment of the agent `id`.
    pub(crate) fn draw<'a>(
        &'a self,
        id: u64,
        random: &mut Random,
        scratch: &'a mut Vec<Entry>,
    ) -> &'a [Entry] {
        let top = &self.tops[id as usize];
        if top.shown == top.certain {
            return &top.entries[..top.shown];
        }
        scratch.clear();
        scratch.extend_from_slice(&top.entries);
        random.draw_to_front(&mut scratch[top.certain..], top.shown - top.certain);
        &scratch[..top.shown]
    }

    pub(crate) fn ties(&self, id: u64) -> Ties<'_> {
        let top = &self.tops[id as usize];
        Ties { entries: &top.entries, certain: top.certain, places: top.shown - top.certain }
    }

    /// Draws everyone's ties once.
    pub(crate) fn plan(&self, market: &Market, side: Side, random: &mut Random) -> Result<Plan> {
        let mut scratch = Vec::new();
        let assortments = market
            .agents(side)
            .map(|agent| self.draw(agent.id, random, &mut scratch).iter().map(Entry::id).collect());
        Plan::one_sided(market, side, assortments.collect())
    }
}

impl Top {
    fn new(row: Row<'_>, scored: &[(f64, u32)], shown: usize) -> Self {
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
        let entry = |&(_, at): &(f64, u32)| Entry {
            id: row.candidates[at as usize] as u32,
            weight: row.weights[at as usize],
            weight_back: row.weights_back[at as usize],
        };
        Self { entries: above.into_iter().chain(tied).map(entry).collect(), certain, shown }
    }
}
