//! `requite compare`: the simulated matches of each policy.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use indexmap::IndexSet;
use requite::analysis::{self, Estimate, Scenario, Simulator};
use requite::market::Market;
use requite::policy::Policy;
use requite::{CpuPath, Side};
use serde_json::{Value, json};

use crate::input::NamedMarket;
use crate::options::{self, MarketOptions};
use crate::output::{counted, write_table};
use crate::parallel;

const DEFAULT_POLICIES: [Policy; 4] =
    [Policy::ByScore, Policy::Reciprocal, Policy::Tu, Policy::Greedy];

const MAX_RUNS: u64 = 10_000_000;

const EXAMPLES: &str = "\
Customers choose first unless --first says otherwise.

Examples:
  requite compare market.csv --customer-limit 10
  requite compare market.csv --policy tu --policy greedy --in-flight 0.5 --json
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

    /// Use at most N threads; results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    Random,
    File,
}

struct Comparison {
    named: NamedMarket,
    scenario: Scenario,
    runs: usize,
    estimates: Vec<(Policy, Estimate)>,
}

impl Compare {
    pub fn run(&self) -> Result<()> {
        let named = self.market.load()?;
        let scenario = self.scenario();
        let runs = self.runs.unwrap_or_else(|| default_runs(&named.market));
        let mut estimates = Vec::new();
        for policy in self.policies() {
            let simulator = Simulator::new(&named.market, policy, &scenario)?;
            let play = |number| Ok(simulator.run(number as u64)?.matches);
            estimates
                .push((policy, parallel::map(runs, self.threads, play)?.into_iter().collect()));
        }

        let comparison = Comparison { named, scenario, runs, estimates };
        let mut out = io::stdout().lock();
        if self.json {
            writeln!(out, "{}", comparison.to_json())?;
        } else {
            comparison.write_text(&mut out)?;
        }
        Ok(())
    }

    fn policies(&self) -> IndexSet<Policy> {
        let policies =
            if self.policies.is_empty() { &DEFAULT_POLICIES } else { &self.policies[..] };
        policies.iter().copied().collect()
    }

    fn scenario(&self) -> Scenario {
        let mut scenario = Scenario::default();
        scenario.first = self.market.first.unwrap_or(Side::Customer);
        scenario.order = match self.order {
            Order::Random => analysis::Order::Random,
            Order::File => analysis::Order::File,
        };
        scenario.seed = self.seed;
        scenario.in_flight = self.in_flight;
        scenario.ignore_open_offers = self.ignore_open_offers;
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

impl Comparison {
    fn to_json(&self) -> Value {
        let policies = self.estimates.iter().map(|(policy, estimate)| {
            json!({
                "policy": policy.name(),
                "matches": estimate.matches,
                "std_error": estimate.std_error,
            })
        });
        json!({
            "policies": policies.collect::<Value>(),
            "customers": self.named.customers.len(),
            "suppliers": self.named.suppliers.len(),
            "pairs": self.named.market.pair_count(),
            "runs": self.runs,
            "seed": self.scenario.seed,
            "cpu_path": CpuPath::best().to_string(),
        })
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let customers = counted(self.named.customers.len(), "customer");
        let suppliers = counted(self.named.suppliers.len(), "supplier");
        let pairs = counted(self.named.market.pair_count(), "pair");
        writeln!(out, "{customers}, {suppliers}, {pairs}")?;

        let Scenario { first, seed, in_flight, ignore_open_offers, .. } = self.scenario;
        write!(out, "Simulated: {}, {first}s first", counted(self.runs, "run"))?;
        if in_flight > 0.0 {
            let ignored = if ignore_open_offers { " and ignored" } else { "" };
            write!(out, ", {in_flight} in flight{ignored}")?;
        }
        writeln!(out, ", seed {seed}, CPU path {}\n", CpuPath::best())?;
        write_table(out, &self.rows())
    }

    /// The header, then each policy, with its gain over the first if there are several.
    fn rows(&self) -> Vec<Vec<String>> {
        let (base_policy, base) = self.estimates[0];
        let show_gain = self.estimates.len() > 1 && base.matches > 0.0;
        let largest =
            self.estimates.iter().map(|(_, estimate)| estimate.matches).fold(0.0, f64::max);
        let digits = if largest < 10.0 { 4 } else { 2 };
        let figure = |x: f64| if x.is_nan() { "-".into() } else { format!("{x:.digits$}") };

        let mut header = ["policy", "matches", "std error"].map(String::from).to_vec();
        header.extend(show_gain.then(|| format!("vs {base_policy}")));
        let mut rows = vec![header];
        for (policy, Estimate { matches, std_error, .. }) in &self.estimates {
            let mut row = vec![policy.to_string(), figure(*matches), figure(*std_error)];
            row.extend(
                show_gain.then(|| format!("{:+.1}%", 100.0 * (matches / base.matches - 1.0))),
            );
            rows.push(row);
        }
        rows
    }
}
