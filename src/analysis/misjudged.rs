//! Markets about which the platform is wrong.

use std::borrow::Cow;

use super::Simulator;
use crate::market::Market;
use crate::policy::Policy;
use crate::random::{MISTAKE_STREAM, Random};
use crate::sim::{Scenario, TrueChoices};
use crate::{Agent, Budget, Error, ErrorKind, Result, Side};

const SEGMENTS: usize = 3;

/// The largest spread or power. Past it, weights would leave their range.
const MOST: f64 = 10.0;

/// One way in which a platform's assumptions are wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mistake {
    /// Each logit that it sees is off by a normal error of this standard deviation, up to 10.
    Noise(f64),
    /// It sees every weight multiplied by this factor, which is above 0.
    Scale(f64),
    /// It has no scores for this side, and takes each of its weights to be their mean.
    NoScores(Side),
    /// Agents favour the top of a list: the weight in place k is divided by k to this power, up to 10.
    TopOfList(f64),
    /// Each agent is one of three hidden types, and the platform sees her mean weights.
    ///
    /// The types' logits differ with this standard deviation, up to 10. Half of the variance is how
    /// keen a type is, and half is whom she likes.
    Mixture(f64),
}

impl Mistake {
    /// Refuses a number that is out of range.
    ///
    /// # Errors
    /// Each variant states its range.
    pub fn check(self) -> Result<()> {
        let (name, value) = match self {
            Mistake::Scale(factor) if !(factor > 0.0 && factor.is_finite()) => {
                let message = format!("the scale is {factor}: it must be finite and above 0");
                return Err(Error::invalid(message));
            }
            Mistake::Scale(_) | Mistake::NoScores(_) => return Ok(()),
            Mistake::Noise(spread) => ("the noise", spread),
            Mistake::TopOfList(power) => ("the pull of the top of a list", power),
            Mistake::Mixture(spread) => ("the spread of the mixture", spread),
        };
        if (0.0..=MOST).contains(&value) {
            return Ok(());
        }
        Err(Error::invalid(format!("{name} is {value}: it must be from 0 to {MOST}")))
    }
}

/// A market with a [`Mistake`]: policies decide by what the platform believes, and agents choose by
/// what is true.
///
/// ```
/// use requite::analysis::{Misjudged, Mistake, Scenario};
/// use requite::market::{Generator, Tastes};
/// use requite::{Budget, policy::Policy};
///
/// let market = Generator::new(30, 30, Tastes::Paper).generate(1)?;
/// let greedy = |noise| {
///     let misjudged = Misjudged::new(&market, Mistake::Noise(noise), 0)?;
///     misjudged.simulator(Policy::Greedy, &Scenario::default(), &mut Budget::unlimited())?.estimate(50)
/// };
/// assert!(greedy(2.0)?.matches < greedy(0.0)?.matches);
/// # Ok::<(), requite::Error>(())
/// ```
#[derive(Debug)]
pub struct Misjudged<'a> {
    believed: Cow<'a, Market>,
    truth: TrueChoices<'a>,
}

impl<'a> Misjudged<'a> {
    /// Draws the errors, once for all runs.
    ///
    /// # Errors
    /// The mistake's number must be in range, and every agent of the market MNL.
    pub fn new(market: &'a Market, mistake: Mistake, seed: u64) -> Result<Self> {
        mistake.check()?;
        if !market.is_mnl() {
            let message = "wrong assumptions are simulated only where every agent is MNL";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let mut random = Random::new(seed, MISTAKE_STREAM);
        let mut truth = TrueChoices { segments: vec![Cow::Borrowed(market)], fading: 0.0 };
        let believed = match mistake {
            Mistake::Noise(spread) => Cow::Owned(
                market.map_weights(|_, weight| weight * (spread * random.normal()).exp())?,
            ),
            Mistake::Scale(factor) => Cow::Owned(market.map_weights(|_, weight| weight * factor)?),
            Mistake::NoScores(side) => {
                let weights = market.agents(side).flat_map(|agent| market.row(agent).weights);
                let sum: f64 = weights.copied().map(f64::from).sum();
                let mean = sum / market.pair_count() as f64;
                let believed =
                    |agent: Agent, weight| if agent.side == side { mean } else { weight };
                Cow::Owned(market.map_weights(believed)?)
            }
            Mistake::TopOfList(power) => {
                truth.fading = power;
                Cow::Borrowed(market)
            }
            Mistake::Mixture(spread) => {
                truth.segments = segments(market, spread, seed)?;
                Cow::Borrowed(market)
            }
        };
        Ok(Self { believed, truth })
    }

    /// Prepares `policy` on the platform's beliefs, to be played against the truth.
    ///
    /// Agents see an offer in its own order, a baseline's list by score, and a plan's by the weights
    /// that the platform believes.
    ///
    /// # Errors
    /// As [`Simulator::with_budget`].
    pub fn simulator(
        &self,
        policy: Policy,
        scenario: &Scenario,
        budget: &mut Budget,
    ) -> Result<Simulator<'_>> {
        Ok(Simulator::with_budget(&self.believed, policy, scenario, budget)?
            .choosing_by(&self.truth))
    }
}

/// Markets whose weights are spread around those of `market`, and average to them.
fn segments(market: &Market, spread: f64, seed: u64) -> Result<Vec<Cow<'static, Market>>> {
    let draws =
        |random: &mut Random| [(); SEGMENTS].map(|()| spread * random.normal() / 2f64.sqrt());
    let segment = |segment: usize| {
        // Each segment repeats the same draws, and takes its own share of them.
        let mut random = Random::new(seed, MISTAKE_STREAM);
        let keenness = Side::BOTH
            .map(|side| market.agents(side).map(|_| draws(&mut random)).collect::<Vec<_>>());
        market.map_weights(|agent, weight| {
            let (keen, taste) =
                (keenness[agent.side.index()][agent.id as usize], draws(&mut random));
            let factors: [f64; SEGMENTS] = std::array::from_fn(|at| (keen[at] + taste[at]).exp());
            weight * SEGMENTS as f64 * factors[segment] / factors.iter().sum::<f64>()
        })
    };
    (0..SEGMENTS).map(|number| segment(number).map(Cow::Owned)).collect()
}
