//! `requite compare`: the simulated or exact matches of each policy.

mod comparison;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use indexmap::IndexSet;
use requite::Side;
use requite::analysis::{Estimate, Sampling, Scenario, Simulator, exact_matches};
use requite::market::Market;
use requite::policy::Policy;

use self::comparison::{Comparison, Entry};
use crate::options::{self, MarketOptions, Order};
use crate::parallel;
use crate::progress::{ProgressOptions, Watch};

const DEFAULT_POLICIES: [Policy; 4] =
    [Policy::ByScore, Policy::Reciprocal, Policy::Tu, Policy::Greedy];

const MAX_RUNS: u64 = 10_000_000;

const EXAMPLES: &str = "\
Customers choose first unless --first says otherwise.

Examples:
  requite compare market.csv --customer-limit 10
  requite compare market.csv --policy tu --policy greedy --in-flight 0.5 --json
  requite compare small.csv --policy greedy,coin-flip,continuous-greedy --exact
  requite generate crowded | requite compare - --customer-limit 10";

/// Simulate policies on a market and print the matches that each gets
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    #[command(flatten)]
    market: MarketOptions,

    /// A policy to simulate; repeat it for more [default: by-score, reciprocal, tu and greedy]
    #[arg(long = "policy", value_name = "P", value_parser = options::policy())]
    #[arg(value_delimiter = ',')]
    policies: Vec<Policy>,

    /// Runs of each policy [default: from 10000 on a small market to 10 on a large one]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_RUNS))]
    runs: Option<usize>,

    /// Compute each value exactly; the adaptive policies then need a small market
    #[arg(long, conflicts_with_all = ["runs", "side_runs", "epsilon"])]
    exact: bool,

    /// The seed of every random draw
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// The order in which the first side arrives; file is the order of first mention
    #[arg(long, value_enum, default_value_t = Order::Random)]
    order: Order,

    /// Each choice comes back after this share of the first side has been served
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = options::share)]
    #[arg(allow_negative_numbers = true)]
    in_flight: f64,

    /// Make offers as if none were in flight, to see what counting them is worth
    #[arg(long)]
    ignore_open_offers: bool,

    /// better-side plays N runs from each side before it picks one [default: 100]
    #[arg(long, value_name = "N", conflicts_with = "epsilon")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=Sampling::MAX_RUNS))]
    side_runs: Option<u64>,

    /// better-side plays enough runs to err by at most this share of the optimum
    #[arg(long, value_name = "E", requires = "delta", allow_negative_numbers = true)]
    epsilon: Option<f64>,

    /// The chance that better-side errs by more than --epsilon
    #[arg(long, value_name = "D", requires = "epsilon", allow_negative_numbers = true)]
    delta: Option<f64>,

    #[command(flatten)]
    progress: ProgressOptions,

    /// Use at most N threads; results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Compare {
    pub fn run(&self) -> Result<()> {
        let named = self.market.load()?;
        let (market, scenario) = (&named.market, self.scenario());
        let runs = (!self.exact).then(|| self.runs.unwrap_or_else(|| default_runs(market)));
        let watch = self.progress.start();
        let entries = match runs {
            Some(runs) => self.simulate(market, &scenario, runs, &watch)?,
            None => self.compute(market, &scenario, &watch)?,
        };
        drop(watch);

        let comparison = Comparison { named, scenario, runs, entries };
        let mut out = io::stdout().lock();
        if self.json {
            writeln!(out, "{}", comparison.to_json())?;
        } else {
            comparison.write_text(&mut out)?;
        }
        Ok(())
    }

    fn simulate(
        &self,
        market: &Market,
        scenario: &Scenario,
        runs: usize,
        watch: &Watch,
    ) -> Result<Vec<Entry>> {
        // Preparing all first brings any refusal before the first run.
        let simulators = self.for_each_policy(|policy| {
            watch.run(|budget| Simulator::with_budget(market, policy, scenario, budget))
        })?;
        let entries = simulators.into_iter().map(|(policy, simulator)| {
            let done = AtomicU64::new(0);
            let play = |number| {
                let done = done.fetch_add(1, Ordering::Relaxed);
                watch.run(|budget| {
                    budget.tick(policy.name(), done, Some(runs as u64))?;
                    Ok(simulator.run(number as u64)?.matches)
                })
            };
            let Estimate { matches, std_error, .. } =
                parallel::map(runs, self.threads, play)?.into_iter().collect();
            let picked = simulator.first().filter(|_| policy == Policy::BetterSide);
            Ok(Entry { policy, matches, std_error, picked })
        });
        entries.collect()
    }

    fn compute(&self, market: &Market, scenario: &Scenario, watch: &Watch) -> Result<Vec<Entry>> {
        let values = self.for_each_policy(|policy| {
            watch.run(|budget| exact_matches(market, policy, scenario, budget))
        })?;
        let entry = |(policy, matches)| Entry { policy, matches, std_error: 0.0, picked: None };
        Ok(values.into_iter().map(entry).collect())
    }

    /// Results in the order asked. The adaptive policies, which may refuse at once, are tried first.
    fn for_each_policy<T>(&self, work: impl Fn(Policy) -> Result<T>) -> Result<Vec<(Policy, T)>> {
        let asked = self.policies();
        let mut policies: Vec<Policy> = asked.iter().copied().collect();
        policies.sort_by_key(|policy| std::cmp::Reverse(policy.class()));
        let results = policies.into_iter().map(|policy| Ok((policy, work(policy)?)));
        let mut results = results.collect::<Result<Vec<_>>>()?;
        results.sort_by_key(|(policy, _)| asked.get_index_of(policy));
        Ok(results)
    }

    fn policies(&self) -> IndexSet<Policy> {
        let policies =
            if self.policies.is_empty() { &DEFAULT_POLICIES } else { &self.policies[..] };
        policies.iter().copied().collect()
    }

    fn scenario(&self) -> Scenario {
        let mut scenario = Scenario::default();
        scenario.first = self.market.first.unwrap_or(Side::Customer);
        scenario.order = self.order.into();
        scenario.seed = self.seed;
        scenario.in_flight = self.in_flight;
        scenario.ignore_open_offers = self.ignore_open_offers;
        scenario.sampling = match (self.side_runs, self.epsilon.zip(self.delta)) {
            (Some(runs), _) => Sampling::Runs(runs),
            (_, Some((epsilon, delta))) => Sampling::Accuracy { epsilon, delta },
            _ => Sampling::default(),
        };
        scenario
    }
}

/// Keeps the work to seconds. Large markets need few runs, as chance averages out within each.
fn default_runs(market: &Market) -> usize {
    const BUDGET_IN_PAIRS: usize = 100_000_000;
    const PAIRS_PER_AGENT: usize = 50;
    let agents = market.count(Side::Customer) + market.count(Side::Supplier);
    let cost = market.pair_count() + PAIRS_PER_AGENT * agents;
    [10_000, 1000, 100].into_iter().find(|runs| cost <= BUDGET_IN_PAIRS / runs).unwrap_or(10)
}
