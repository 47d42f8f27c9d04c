//! What the commands share that simulate one market under many settings.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use requite::Side;
use requite::analysis::{Run, Scenario, Simulator};
use serde_json::Value;

use crate::options::MarketOptions;
use crate::output::{counted, write_table};
use crate::parallel;
use crate::progress::{ProgressOptions, Watch};

#[derive(clap::Args)]
pub struct Sweep {
    #[command(flatten)]
    pub market: MarketOptions,

    /// Runs of each setting
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(2..=1_000_000))]
    runs: usize,

    /// The seed of every random draw
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    pub progress: ProgressOptions,

    /// Use at most N threads; results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Sweep {
    pub fn scenario(&self) -> Scenario {
        let mut scenario = Scenario::default();
        (scenario.first, scenario.seed) = (self.market.first.unwrap_or(Side::Customer), self.seed);
        scenario
    }

    /// What `measure` makes of each run, in order.
    pub fn play<T: Send>(
        &self,
        simulator: &Simulator,
        watch: &Watch,
        measure: impl Fn(Run) -> T + Sync,
    ) -> Result<Vec<T>> {
        parallel::map(self.runs, self.threads, |number| {
            watch.run(|budget| {
                budget.tick("simulating", number as u64, None)?;
                simulator.run(number as u64).map(&measure)
            })
        })
    }

    /// Prints `json` with the runs and the seed added, or else `table` under a line that tells them.
    pub fn print(&self, mut json: Value, table: &[Vec<String>]) -> Result<()> {
        let mut out = io::stdout().lock();
        if self.json {
            (json["runs"], json["seed"]) = (self.runs.into(), self.seed.into());
            return Ok(writeln!(out, "{json}")?);
        }
        let (runs, first) = (counted(self.runs, "run"), self.scenario().first);
        writeln!(out, "Simulated: {runs} of each, {first}s first, seed {}\n", self.seed)?;
        Ok(write_table(&mut out, table)?)
    }
}

/// How far `matches` is above `base`, in percent.
pub fn lead(matches: f64, base: f64) -> String {
    if base > 0.0 { format!("{:+.1}%", 100.0 * (matches / base - 1.0)) } else { "-".into() }
}
