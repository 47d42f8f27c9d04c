//! What each design of a platform is worth on one market, and which is worth building.

use std::f64::consts::E;

use super::bound::BestBounds;
use super::{Effort, Estimate, Sampling, Scenario, Simulator};
use crate::market::Market;
use crate::policy::{self, Class, Policy};
use crate::{Budget, Error, ErrorKind, Result, Side};

/// The designs, each after those that it contains.
const DESIGNS: [(Class, Option<Side>); 6] = [
    (Class::FullyStatic, None),
    (Class::OneSidedStatic, Some(Side::Customer)),
    (Class::OneSidedStatic, Some(Side::Supplier)),
    (Class::OneSidedAdaptive, Some(Side::Customer)),
    (Class::OneSidedAdaptive, Some(Side::Supplier)),
    (Class::FullyAdaptive, None),
];

/// A simulated figure counts as certain this many standard errors below its mean.
const CERTAINTY: f64 = 4.0;

/// How [`gaps`] works.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GapsOptions {
    /// The work on optima, bounds and simulations.
    pub effort: Effort,
    /// The side that must go first in a one-sided design, for the gaps and the recommendation.
    /// `None`, the default, takes the better side.
    pub first: Option<Side>,
    /// The seed of every draw.
    pub seed: u64,
    /// A more adaptive design is worth building if it adds more than this share of matches: from 0
    /// to 1, by default 0.02.
    pub min_gain: f64,
}

impl Default for GapsOptions {
    fn default() -> Self {
        Self { effort: Effort::Quick, first: None, seed: 0, min_gain: 0.02 }
    }
}

/// A class with its first side, and the range that holds its optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// How adaptive it is.
    pub class: Class,
    /// The side that goes first, in a one-sided class.
    pub first: Option<Side>,
    /// Expected matches that it is known to reach.
    pub lower: f64,
    /// The standard error of `lower`: 0 unless it was simulated.
    pub std_error: f64,
    /// The policy that reaches `lower`, which may be of a narrower class. `None` stands for the
    /// exact optimum of this class or of a narrower one.
    pub policy: Option<Policy>,
    /// Expected matches that it cannot exceed.
    pub upper: f64,
    /// Whether both ends are its exact optimum.
    pub is_exact: bool,
}

/// The range that holds the ratio of two classes' optima, each from the side of
/// [`GapsOptions::first`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The narrower class.
    pub from: Class,
    /// The wider class.
    pub to: Class,
    /// The ratio is at least this, up to the error of a simulation.
    pub lower: f64,
    /// The ratio is at most this, up to the error of a simulation. It may be infinite.
    pub upper: f64,
}

/// The adaptivity gaps of one market.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gaps {
    /// The four classes from the narrowest. A one-sided one comes twice, with customers first and
    /// then with suppliers first.
    pub designs: [Design; 6],
    /// From each class to the next.
    pub gaps: [Gap; 3],
    /// The narrowest design that no other is known to beat by more than [`GapsOptions::min_gain`].
    pub recommended: Design,
    /// The side from which a one-sided adaptive policy is known to reach more. A tie goes to the
    /// customers.
    pub first: Side,
    /// Whether no one-sided policy from the other side can reach more.
    pub is_first_certain: bool,
}

/// Tells what each design is worth on `market`, which is worth building, and who should go first.
///
/// An optimum is exact where the effort affords it. Otherwise it lies between the best of the
/// class's policies and [`best_bound`](super::best_bound). No LP solver is needed.
///
/// ```
/// use requite::analysis::{GapsOptions, gaps};
/// use requite::market::{Generator, Tastes};
///
/// let market = Generator::new(3, 3, Tastes::Paper).generate(1)?;
/// let found = gaps(&market, &GapsOptions::default(), &mut requite::Budget::unlimited())?;
/// assert!(found.designs.iter().all(|design| design.is_exact));
/// assert!(found.gaps.iter().all(|gap| (1.0..2.0).contains(&gap.lower)));
/// # Ok::<(), requite::Error>(())
/// ```
///
/// # Errors
/// The gain must be in range, the market turn-based, and the budget must last. A model's failure is passed on.
pub fn gaps(market: &Market, options: &GapsOptions, budget: &mut Budget) -> Result<Gaps> {
    market.require_turn_based("a comparison of the classes")?;
    let min_gain = options.min_gain;
    if !(0.0..=1.0).contains(&min_gain) {
        return Err(Error::invalid(format!(
            "the least gain is {min_gain}: it must be from 0 to 1"
        )));
    }
    let designs = designs(market, options, budget)?;
    let [.., customers, suppliers, fully_adaptive] = designs;
    let (ahead, behind) = if suppliers.lower > customers.lower {
        (suppliers, customers)
    } else {
        (customers, suppliers)
    };

    let mut allowed = designs.to_vec();
    allowed.retain(|design| agree(design.first, options.first));
    let enough =
        allowed.iter().filter(|design| design.lower * (1.0 + min_gain) >= fully_adaptive.lower);
    let recommended = enough.min_by(|a, b| a.class.cmp(&b.class).then(b.lower.total_cmp(&a.lower)));

    // The paper's worst cases. The second is squared unless limited demands are submodular, and the
    // third needs the better side.
    let correlation_gap = (E / (E - 1.0)).powi(if market.is_mnl() { 1 } else { 2 });
    let worst = [f64::INFINITY, correlation_gap, options.first.map_or(2.0, |_| f64::INFINITY)];
    Ok(Gaps {
        designs,
        gaps: [0, 1, 2].map(|at| gap(&allowed, Class::ALL[at], Class::ALL[at + 1], worst[at])),
        recommended: recommended.copied().unwrap_or(fully_adaptive),
        first: ahead.first.unwrap_or_default(),
        is_first_certain: ahead.lower - CERTAINTY * ahead.std_error >= behind.upper,
    })
}

fn designs(market: &Market, options: &GapsOptions, budget: &mut Budget) -> Result<[Design; 6]> {
    let mut bounds = BestBounds::new(market, options.effort);
    let mut designs = DESIGNS.map(|(class, first)| Design {
        class,
        first,
        lower: 0.0,
        std_error: 0.0,
        policy: None,
        upper: 0.0,
        is_exact: false,
    });
    for at in 0..designs.len() {
        let (mut design, (class, first)) = (designs[at], DESIGNS[at]);
        let bound = bounds.of(class, first, budget)?;
        budget.tick("comparing designs", at as u64, Some(DESIGNS.len() as u64))?;
        (design.upper, design.is_exact) = (bound.matches, bound.is_optimum);
        if design.is_exact {
            design.lower = design.upper;
        } else {
            for narrower in designs[..at].iter().filter(|other| contains(class, first, other)) {
                design.raise(narrower.lower, narrower.std_error, narrower.policy);
            }
            for &policy in policies(class) {
                match play(market, policy, first.unwrap_or_default(), options, budget) {
                    Ok((matches, std_error)) => design.raise(matches, std_error, Some(policy)),
                    Err(error)
                        if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::TooLarge) => {
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        for narrower in designs[..at].iter_mut().filter(|other| contains(class, first, other)) {
            narrower.upper = narrower.upper.min(design.upper).max(narrower.lower);
        }
        designs[at] = design;
    }
    Ok(designs)
}

impl Design {
    fn raise(&mut self, matches: f64, std_error: f64, policy: Option<Policy>) {
        if matches > self.lower {
            // Only the error of a simulation can take it past the bound.
            (self.lower, self.std_error, self.policy) =
                (matches.min(self.upper), std_error, policy);
        }
    }
}

/// Whether every policy of `other` is one of this design.
fn contains(class: Class, first: Option<Side>, other: &Design) -> bool {
    other.class < class && agree(first, other.first)
}

fn agree(first: Option<Side>, other: Option<Side>) -> bool {
    first.zip(other).is_none_or(|(first, other)| first == other)
}

/// The strongest policies of a class.
fn policies(class: Class) -> &'static [Policy] {
    match class {
        Class::FullyStatic => &[Policy::FullyStatic],
        Class::OneSidedStatic => &[Policy::StaticGreedy, Policy::ContinuousGreedy],
        Class::OneSidedAdaptive => &[Policy::Greedy, Policy::LookAhead],
        Class::FullyAdaptive => &[Policy::TwoWay],
    }
}

/// The expected matches of `policy`, and their standard error.
fn play(
    market: &Market,
    policy: Policy,
    first: Side,
    options: &GapsOptions,
    budget: &mut Budget,
) -> Result<(f64, f64)> {
    /// The pairs that a quick simulation looks at, over all its runs.
    const PAIRS: usize = 4_000_000;
    /// A turn costs as much as a look at this many pairs.
    const PAIRS_PER_TURN: usize = 100;
    /// The most runs for each alternative that a policy tries.
    const TRIAL_RUNS: u64 = 100;
    const FEWEST_RUNS: usize = 20;

    let scenario =
        Scenario { first, seed: options.seed, ignore_values: true, ..Scenario::default() };
    if policy.class().is_static() {
        let planned = policy::plan(market, policy, &scenario.plan_options(), budget)?;
        return Ok((planned.matches, planned.std_error));
    }
    let pairs = if market.is_mnl() { PAIRS } else { PAIRS / 50 };
    let turns = market.count(Side::Customer) + market.count(Side::Supplier);
    let runs =
        (pairs / (market.pair_count() + PAIRS_PER_TURN * turns).max(1)).max(FEWEST_RUNS) as u64;
    let runs = runs * options.effort.factor();
    let scenario = Scenario { sampling: Sampling::Runs(runs.min(TRIAL_RUNS)), ..scenario };
    let simulator = Simulator::with_budget(market, policy, &scenario, budget)?;
    let run = |number| {
        budget.tick("simulating a policy", number, Some(runs))?;
        Ok(simulator.run(number)?.aim_less_noise())
    };
    let estimate = (0..runs).map(run).collect::<Result<Estimate>>()?;
    // An outcome too rare for these runs to have met adds no spread, yet may cost a match.
    let unseen = estimate.matches.min(1.0) / runs as f64;
    Ok((estimate.matches, crate::math::hypot(estimate.std_error, unseen)))
}

fn gap(designs: &[Design], from: Class, to: Class, worst: f64) -> Gap {
    let range = |class: Class| {
        let sides = designs.iter().filter(|design| design.class == class);
        sides
            .fold((0.0_f64, 0.0_f64), |most, side| (most.0.max(side.lower), most.1.max(side.upper)))
    };
    let (narrow, wide) = (range(from), range(to));
    // `max` passes over the NaN of a market where nobody can match.
    let lower = (wide.0 / narrow.1).max(1.0);
    Gap { from, to, lower, upper: (wide.1 / narrow.0).max(1.0).min(worst).max(lower) }
}
