//! The oracle by itself, for callers who bring their own rewards.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, u32x16};

use super::fill::Bounds;
use super::problem::{Rewards, Rules};
use super::search::Search;
use crate::choice::on_path;
use crate::weight::{self, MAX_WEIGHT, Rescale, logit_of};
use crate::{CpuPath, Error, ErrorKind, Limit, Result, Scale, limits};

/// One agent's problem: find the set S that maximises `Σ weight·reward / (outside + Σ weight)`.
#[derive(Clone, Copy, Debug)]
pub struct AssortmentProblem<'a> {
    weights: &'a [f32],
    rewards: &'a [f32],
    outside: f32,
    limit: Limit,
    min_length: u32,
}

impl<'a> AssortmentProblem<'a> {
    /// A problem with an outside weight of 1 and no limit. Rewards are from 0 to [`MAX_WEIGHT`].
    pub fn new(weights: &'a [f32], rewards: &'a [f32]) -> Self {
        Self { weights, rewards, outside: 1.0, limit: Limit::NONE, min_length: 0 }
    }

    /// Sets the weight of picking nobody. It may be 0.
    #[must_use]
    pub fn outside(self, outside: f32) -> Self {
        Self { outside, ..self }
    }

    /// Sets the most entries in the set.
    #[must_use]
    pub fn limit(self, limit: Limit) -> Self {
        Self { limit, ..self }
    }

    /// Sets the fewest entries in the set, as far as the limit and the positive weights allow.
    #[must_use]
    pub fn min_length(self, min_length: u32) -> Self {
        Self { min_length, ..self }
    }
}

/// The best set for an [`AssortmentProblem`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assortment<'a> {
    /// Indexes into the problem's lists, largest `weight·reward` first.
    pub positions: &'a [u32],
    /// The expected reward.
    pub value: f64,
}

/// Finds best assortments under the multinomial logit, exact to about one part in a million.
///
/// It holds scratch memory: keep one, and it stops allocating.
///
/// ```
/// use requite::{AssortmentProblem, Limit, Oracle};
///
/// let mut oracle = Oracle::default();
/// let problem = AssortmentProblem::new(&[3.0, 1.0, 1.0], &[0.1, 0.5, 1.0]);
/// let best = oracle.solve(&problem.limit(Limit::at_most(1)?))?;
/// assert_eq!((best.positions, best.value), (&[2][..], 0.5));
/// # Ok::<(), requite::Error>(())
/// ```
#[derive(Debug)]
pub struct Oracle {
    level: Level,
    search: Search,
    positions: Vec<u32>,
    rescaled: Vec<f32>,
}

impl Default for Oracle {
    /// An oracle on the fastest path of this CPU.
    fn default() -> Self {
        Self::on_level(CpuPath::best_level())
    }
}

impl Oracle {
    /// An oracle on the given path.
    ///
    /// # Errors
    /// This CPU must be able to run it.
    pub fn on_path(path: CpuPath) -> Result<Self> {
        path.level().map(Self::on_level)
    }

    fn on_level(level: Level) -> Self {
        Self { level, search: Search::default(), positions: Vec::new(), rescaled: Vec::new() }
    }

    /// Solves `problem`. An entry of weight 0 is never in the set. Weights past [`MAX_WEIGHT`] are
    /// [rescaled](crate::Rescaled) together with the outside weight.
    ///
    /// # Errors
    /// Lists of different lengths or longer than [`limits::CANDIDATES`], and any number that is
    /// negative, infinite or NaN.
    pub fn solve(&mut self, problem: &AssortmentProblem<'_>) -> Result<Assortment<'_>> {
        let AssortmentProblem { weights, rewards, .. } = *problem;
        limits::check_candidates(weights.len())?;
        if weights.len() != rewards.len() {
            let (weights, rewards) = (weights.len(), rewards.len());
            return Err(Error::invalid(format!(
                "there are {weights} weights but {rewards} rewards"
            )));
        }
        let mut outside = weight::checked("the outside weight", problem.outside)?;
        self.search.make_room(weights.len(), 0)?;
        if !load(&mut self.search, self.level, weights, rewards) {
            Scale::Weights.check_all("weights", weights)?;
            check_rewards(rewards)?;
        }
        if self.search.has_top_weight || outside == MAX_WEIGHT {
            outside = self.load_rescaled(problem).unwrap_or(outside);
        }
        let limit = problem.limit.cap(usize::MAX);
        let rules = Rules {
            outside,
            limit,
            min_length: limit.min(problem.min_length as usize),
            ..Rules::default()
        };
        let best = self.search.run(self.level, rules, &Given(rewards))?;
        self.positions.resize(best.len, 0);
        best.entries().for_each(|entry| self.positions[entry.place] = entry.position);
        Ok(Assortment { positions: &self.positions, value: best.value })
    }

    /// Loads the problem again if the range of weights has changed it, and gives its outside weight.
    #[cold]
    fn load_rescaled(&mut self, problem: &AssortmentProblem<'_>) -> Option<f32> {
        let logits = problem.weights.iter().map(|&weight| logit_of(weight.into()));
        let rescale = Rescale::from_above(logits.clone(), problem.outside)?;
        self.rescaled.clear();
        self.rescaled.extend(logits.map(|logit| rescale.weight(logit)));
        load(&mut self.search, self.level, &self.rescaled, problem.rewards);
        Some(rescale.weight(logit_of(problem.outside.into())))
    }
}

fn load(search: &mut Search, level: Level, weights: &[f32], rewards: &[f32]) -> bool {
    on_path!(level, simd => search.load(simd, ([weights, rewards], None), &Given(rewards), None))
}

/// A reward is its own bound.
impl<S: Simd> Bounds<S> for Given<'_> {
    #[inline(always)]
    fn fetch(&self, simd: S, _: usize, _: bool) -> u32x16<S> {
        u32x16::splat(simd, 0)
    }

    #[inline(always)]
    fn of(&self, _: usize, _: bool, _: u32x16<S>, rewards: f32x16<S>) -> f32x16<S> {
        rewards
    }
}

fn check_rewards(rewards: &[f32]) -> Result<()> {
    let Some(position) = rewards.iter().position(|reward| !(0.0..=MAX_WEIGHT).contains(reward))
    else {
        return Ok(());
    };
    let reward = rewards[position];
    let message =
        format!("rewards[{position}] is {reward}: a reward must be from 0 to {MAX_WEIGHT:e}");
    Err(Error::new(ErrorKind::InvalidWeight, message).at(position))
}

/// The bounds are the rewards, and every entry is its own.
struct Given<'a>(&'a [f32]);

impl Rewards for Given<'_> {
    fn rewards(&self, positions: &[u32], _: &mut [f32], rewards: &mut [f32]) {
        for (reward, &position) in rewards.iter_mut().zip(positions) {
            *reward = weight::in_range(self.0[position as usize]);
        }
    }

    fn ids(&self, positions: &[u32], ids: &mut [u64]) {
        for (id, &position) in ids.iter_mut().zip(positions) {
            *id = position.into();
        }
    }
}
