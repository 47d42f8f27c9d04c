//! `requite compare --running`: the matches of each policy in a market that goes on.

use std::io::{self, Write};

use anyhow::Result;
use indexmap::IndexSet;
use requite::Side;
use requite::analysis::{Running, RunningSimulator};
use requite::market::Market;

use super::course::{Course, Courses};
use super::{Compare, report};
use crate::parallel;

/// Those of `compare` that have no meaning here.
pub const UNUSED_OPTIONS: [&str; 6] =
    ["exact", "ignore_values", "order", "turns", "side_runs", "epsilon"];

/// The default number of runs brings about this many arrivals.
const ARRIVALS: usize = 200_000;

impl Compare {
    pub(super) fn run_running(&self, running: Running) -> Result<()> {
        let (market, scenario) = (self.market.load_without_values()?.market, self.scenario());
        let runs = self.runs.unwrap_or_else(|| default_runs(&market, scenario.first, &running));
        let asked = match &self.policies[..] {
            [] => RunningSimulator::POLICIES,
            asked => asked,
        };
        let policies: IndexSet<_> = asked.iter().copied().collect();

        let watch = self.progress.start();
        // Preparing all first brings any refusal before the first run.
        let simulators = parallel::map(policies.len(), self.threads, |at| {
            watch.run(|budget| {
                RunningSimulator::new(&market, policies[at], &scenario, &running, budget)
            })
        })?;
        let mut entries = Vec::new();
        for (&policy, simulator) in policies.iter().zip(&simulators) {
            let play = |number| watch.run(|budget| simulator.run(number as u64, budget));
            let runs = parallel::map(runs, self.threads, play)?;
            entries.push(Course::new(policy, simulator.damped(), &runs));
        }
        drop(watch);

        // Neither output is lost if the other fails.
        let courses = Courses { market: &market, scenario, running, runs, entries };
        let page = |title: &str| report::running::page(&courses, title);
        let reported = self.report.as_deref().map(|path| self.write_report(path, page));
        let mut out = io::stdout().lock();
        let printed = match self.json {
            true => writeln!(out, "{}", courses.to_json()),
            false => courses.write_text(&mut out),
        };
        reported.transpose()?;
        Ok(printed?)
    }
}

fn default_runs(market: &Market, first: Side, running: &Running) -> usize {
    let rounds = running.warm_up as usize + running.rounds as usize;
    (ARRIVALS / rounds.saturating_mul(market.count(first)).max(1)).clamp(4, 1000)
}
