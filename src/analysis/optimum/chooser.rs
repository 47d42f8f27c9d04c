//! The value of one agent's best assortment: the inner step of every optimum.

use super::cost::Meter;
use super::group::Member;
use super::menu::{Menu, select};
use crate::Result;
use crate::market::Market;

/// Lifts a threshold above rounding error. Otherwise a huge weight whose reward equals the
/// threshold could stay in the set and hide a better one.
const LIFT: f64 = 1.0 + 1e-13;

pub(super) enum Chooser {
    Mnl(Mnl),
    /// Any other model, by trying every assortment.
    Listed(Menu),
}

impl Chooser {
    pub fn new(market: &Market, member: &Member, meter: &mut Meter) -> Result<Self> {
        if !member.is_mnl {
            return Ok(Self::Listed(Menu::new(market, member, meter)?));
        }
        let weight = |&id| f64::from(market.weight(member.agent, id));
        Ok(Self::Mnl(Mnl {
            weights: member.ids.iter().map(weight).collect(),
            outside: market.outside(member.agent).into(),
            limit: member.limit,
            kept: Vec::new(),
        }))
    }

    /// The steps of one call of [`Chooser::best`]. Those in a menu are cheap, having no branch.
    pub fn steps(member: &Member) -> f64 {
        member.degree() as f64 * if member.is_mnl { 1.0 } else { 1.0 + Menu::size(member) / 8.0 }
    }

    /// The numbers that her chooser holds.
    pub fn values(member: &Member) -> f64 {
        if member.is_mnl { member.degree() as f64 } else { Menu::values(member) }
    }

    /// The best expected reward, or `floor` if that is more. A good floor saves most of the work.
    #[inline]
    pub fn best(&mut self, rewards: &[f64], floor: f64) -> f64 {
        let floor = floor.max(0.0);
        match self {
            Self::Mnl(mnl) => mnl.best(rewards, floor),
            Self::Listed(menu) => menu.rewards(rewards).fold(floor, f64::max),
        }
    }

    /// The ids in an assortment that has the best expected reward.
    pub fn best_assortment(&mut self, member: &Member, rewards: &[f64]) -> Vec<u64> {
        match self {
            Self::Mnl(mnl) => {
                let mut shown: Vec<u64> = mnl.best_set(rewards).map(|at| member.ids[at]).collect();
                shown.sort_unstable();
                shown
            }
            Self::Listed(menu) => {
                let valued = menu.rewards(rewards).zip(&menu.sets);
                let best = valued.max_by(|a, b| a.0.total_cmp(&b.0));
                select(&member.ids, best.map_or(0, |(_, &set)| set))
            }
        }
    }
}

/// The engine's fixed point, in double precision and for short lists.
pub(super) struct Mnl {
    weights: Vec<f64>,
    outside: f64,
    limit: usize,
    /// The surplus and position of each candidate kept by the last pass with a limit.
    kept: Vec<(f64, usize)>,
}

impl Mnl {
    #[inline]
    fn best(&mut self, rewards: &[f64], mut value: f64) -> f64 {
        loop {
            let threshold = value * LIFT;
            let next = self.pass(rewards, threshold);
            // An empty set with no outside weight gives NaN, which ends the loop too.
            if next > threshold {
                value = next;
            } else {
                return value;
            }
        }
    }

    fn best_set(&mut self, rewards: &[f64]) -> impl Iterator<Item = usize> {
        let (mut threshold, mut best) = (0.0, Vec::new());
        loop {
            let next = self.limited_pass(rewards, threshold);
            if next > threshold {
                (threshold, best) = (next * LIFT, self.kept.clone());
            } else {
                return best.into_iter().map(|(_, position)| position);
            }
        }
    }

    /// The value of the set that has the most surplus over `threshold`.
    #[inline]
    fn pass(&mut self, rewards: &[f64], threshold: f64) -> f64 {
        let (mut earned, mut total, mut count) = (0.0, self.outside, 0);
        for (&weight, &reward) in self.weights.iter().zip(rewards) {
            // A product, as a branch here could not be predicted.
            let is_in = u8::from(reward > threshold);
            let weight = weight * f64::from(is_in);
            earned += weight * reward;
            total += weight;
            count += usize::from(is_in);
        }
        // What cannot beat the threshold without the limit cannot with it.
        if count > self.limit && earned > threshold * total {
            return self.limited_pass(rewards, threshold);
        }
        earned / total
    }

    fn limited_pass(&mut self, rewards: &[f64], threshold: f64) -> f64 {
        let surpluses = self.weights.iter().zip(rewards).map(|(v, r)| v * (r - threshold));
        self.kept.clear();
        self.kept.extend(surpluses.zip(0..).filter(|&(surplus, _)| surplus > 0.0));
        if self.kept.len() > self.limit {
            self.kept.select_nth_unstable_by(self.limit - 1, |a, b| b.0.total_cmp(&a.0));
            self.kept.truncate(self.limit);
        }
        let (mut earned, mut total) = (0.0, self.outside);
        for &(_, position) in &self.kept {
            earned += self.weights[position] * rewards[position];
            total += self.weights[position];
        }
        earned / total
    }
}
