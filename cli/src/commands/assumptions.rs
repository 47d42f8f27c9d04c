//! `requite assumptions`: what each policy gets when the platform is wrong about its users.

mod cases;

use anyhow::Result;
use requite::analysis::{Estimate, Misjudged};
use requite::policy::Policy::{self, ByScore, Damped, Greedy, Learning, Reciprocal, Tu};
use serde_json::{Value, json};

use self::cases::{Case, Mistakes};
use super::sweep::{Sweep, lead};
use crate::options;
use crate::progress::Watch;
use crate::running::{self, RunningOptions};

const EXAMPLES: &str = "\
The market is taken as the truth. Policies decide by what the platform believes, and agents choose by
the truth. Name any mistakes to try only those. The last column compares the last two policies. With
--running, the figures are matches a round, and there are 4 runs by default.

Examples:
  requite assumptions market.csv --customer-limit 10
  requite assumptions market.csv --customer-limit 10 --scale 0.1,10 --policy tu,look-ahead
  requite assumptions market.csv --customer-limit 10 --running --together --slope 0.5 --noise 0.5";

/// Simulate policies on wrong scores, and on agents who do not choose as assumed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("runs", |runs| runs.default_value_if("running", "true", "4")))]
pub struct Assumptions {
    #[command(flatten)]
    sweep: Sweep,

    /// A policy to simulate; repeat it for more [default: by-score, reciprocal, tu, damped and
    /// greedy; with --running by-score, greedy, damped and learning]
    #[arg(long = "policy", value_name = "P", value_parser = options::policy())]
    #[arg(value_delimiter = ',')]
    policies: Vec<Policy>,

    #[command(flatten)]
    mistakes: Mistakes,

    #[command(flatten)]
    running: RunningOptions,
}

impl Assumptions {
    pub fn run(&self) -> Result<()> {
        let (scenario, running) = (self.sweep.scenario(), self.running.get());
        let cases = self.mistakes.cases(scenario.first.other())?;
        let market = self.sweep.market.load_without_values()?.market;
        let watch = self.sweep.progress.start();
        let mut rows = Vec::new();
        for case in cases {
            let misjudged = Misjudged::with_all(&market, &case.mistakes(), scenario.seed)?;
            let estimate = |&policy| self.estimate(&misjudged, policy, &watch);
            rows.push((case, self.policies().iter().map(estimate).collect::<Result<Vec<_>>>()?));
        }
        drop(watch);
        let cases: Value = rows.iter().map(|(case, values)| self.to_json(case, values)).collect();
        let json = json!({"cases": cases, "running": running.as_ref().map(running::to_json)});
        let lines = Vec::from_iter(running.map(|it| running::describe(&it, scenario.first)));
        self.sweep.print_under(&lines, json, &self.table(&rows))
    }

    fn policies(&self) -> &[Policy] {
        match (&self.policies[..], self.running.get()) {
            ([], None) => &[ByScore, Reciprocal, Tu, Damped, Greedy],
            ([], Some(_)) => &[ByScore, Greedy, Damped, Learning],
            (policies, _) => policies,
        }
    }

    fn estimate(&self, misjudged: &Misjudged, policy: Policy, watch: &Watch) -> Result<Estimate> {
        let mut scenario = self.sweep.scenario();
        scenario.ignore_values = true;
        let matches = if let Some(running) = self.running.get() {
            let simulator = watch
                .run(|budget| misjudged.running_simulator(policy, &scenario, &running, budget))?;
            self.sweep.repeat(watch, |run, budget| Ok(simulator.run(run, budget)?.matches))?
        } else {
            let simulator = watch.run(|budget| misjudged.simulator(policy, &scenario, budget))?;
            self.sweep.play(&simulator, watch, |run| run.matches)?
        };
        Ok(matches.into_iter().collect())
    }

    fn to_json(&self, case: &Case, estimates: &[Estimate]) -> Value {
        let policies = self.policies().iter().zip(estimates).map(|(policy, estimate)| {
            json!({"policy": policy.name(), "matches": estimate.matches, "std_error": estimate.std_error})
        });
        let mut json = case.to_json();
        json["policies"] = policies.collect();
        json
    }

    fn table(&self, rows: &[(Case, Vec<Estimate>)]) -> Vec<Vec<String>> {
        let mut header = vec!["mistake".to_string()];
        header.extend(self.policies().iter().map(Policy::to_string));
        header.push("largest error".into());
        header.extend(self.policies().last_chunk().map(|[base, last]| format!("{last} vs {base}")));
        let mut table = vec![header];
        for (case, estimates) in rows {
            let mut row = vec![case.name()];
            row.extend(estimates.iter().map(|estimate| format!("{:.2}", estimate.matches)));
            let error = estimates.iter().map(|estimate| estimate.std_error).fold(0.0, f64::max);
            row.push(format!("{error:.2}"));
            row.extend(estimates.last_chunk().map(|[base, last]| lead(last.matches, base.matches)));
            table.push(row);
        }
        table
    }
}
