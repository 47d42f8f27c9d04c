//! `requite assumptions`: what each policy gets when the platform is wrong about its users.

use anyhow::Result;
use requite::analysis::{Estimate, Misjudged, Mistake};
use requite::policy::Policy;
use serde_json::{Value, json};

use super::sweep::{Sweep, lead};
use crate::options;

const EXAMPLES: &str = "\
The market is taken as the truth. Policies decide by what the platform believes, and agents choose by
the truth. Name any mistakes to try only those. The last column compares the last two policies.

Examples:
  requite assumptions market.csv --customer-limit 10
  requite assumptions market.csv --customer-limit 10 --scale 0.1,10 --policy tu,look-ahead";

/// Simulate policies on wrong scores, and on agents who do not choose as assumed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Assumptions {
    #[command(flatten)]
    sweep: Sweep,

    /// A policy to simulate; repeat it for more
    #[arg(long = "policy", value_name = "P", value_parser = options::policy())]
    #[arg(value_delimiter = ',', default_value = "by-score,reciprocal,tu,greedy")]
    policies: Vec<Policy>,

    /// Each logit is off by a normal error of this standard deviation [default: 0.5,1,2]
    #[arg(long, value_name = "SD", value_delimiter = ',', allow_negative_numbers = true)]
    noise: Vec<f64>,

    /// Every weight is seen multiplied by this factor [default: 0.01,0.1,0.3,3,10]
    #[arg(long, value_name = "FACTOR", value_delimiter = ',', allow_negative_numbers = true)]
    scale: Vec<f64>,

    /// The side that answers has no scores: each of its weights is taken to be their mean
    #[arg(long)]
    no_scores: bool,

    /// The weight in place k of a list is divided by k to this power [default: 0.5,1]
    #[arg(long, value_name = "POWER", value_delimiter = ',', allow_negative_numbers = true)]
    top_of_list: Vec<f64>,

    /// Each agent is one of three hidden types, whose logits have this standard deviation
    /// [default: 1,2]
    #[arg(long, value_name = "SD", value_delimiter = ',', allow_negative_numbers = true)]
    mixture: Vec<f64>,
}

struct Case {
    /// The option that asks for it, and its number.
    name: (&'static str, Option<f64>),
    mistake: Mistake,
}

impl Assumptions {
    pub fn run(&self) -> Result<()> {
        let (market, scenario) = (self.sweep.market.load()?.market, self.sweep.scenario());
        let cases = self.cases();
        cases.iter().try_for_each(|case| case.mistake.check())?;
        let watch = self.sweep.progress.start();
        let mut rows = Vec::new();
        for case in cases {
            let misjudged = Misjudged::new(&market, case.mistake, scenario.seed)?;
            let estimate = |&policy: &Policy| -> Result<Estimate> {
                let simulator =
                    watch.run(|budget| misjudged.simulator(policy, &scenario, budget))?;
                Ok(self.sweep.play(&simulator, &watch, |run| run.matches)?.into_iter().collect())
            };
            rows.push((case, self.policies.iter().map(estimate).collect::<Result<Vec<_>>>()?));
        }
        drop(watch);
        let cases: Value = rows.iter().map(|(case, values)| self.to_json(case, values)).collect();
        self.sweep.print(json!({"cases": cases}), &self.table(&rows))
    }

    /// No mistake, then those asked for, or else the usual ones.
    fn cases(&self) -> Vec<Case> {
        let given = [&self.noise, &self.scale, &self.top_of_list, &self.mixture];
        let is_usual = !self.no_scores && given.iter().all(|values| values.is_empty());
        let each = |name, mistake: fn(f64) -> Mistake, given: &[f64], usual: &[f64]| {
            let case = |&value: &f64| Case { name: (name, Some(value)), mistake: mistake(value) };
            if is_usual { usual } else { given }.iter().map(case).collect::<Vec<_>>()
        };
        let mut cases = vec![Case { name: ("none", None), mistake: Mistake::Scale(1.0) }];
        cases.extend(each("noise", Mistake::Noise, &self.noise, &[0.5, 1.0, 2.0]));
        cases.extend(each("scale", Mistake::Scale, &self.scale, &[0.01, 0.1, 0.3, 3.0, 10.0]));
        if is_usual || self.no_scores {
            let mistake = Mistake::NoScores(self.sweep.scenario().first.other());
            cases.push(Case { name: ("no-scores", None), mistake });
        }
        cases.extend(each("top-of-list", Mistake::TopOfList, &self.top_of_list, &[0.5, 1.0]));
        cases.extend(each("mixture", Mistake::Mixture, &self.mixture, &[1.0, 2.0]));
        cases
    }

    fn to_json(&self, case: &Case, estimates: &[Estimate]) -> Value {
        let policies = self.policies.iter().zip(estimates).map(|(policy, estimate)| {
            json!({"policy": policy.name(), "matches": estimate.matches, "std_error": estimate.std_error})
        });
        json!({"mistake": case.name.0, "size": case.name.1, "policies": policies.collect::<Value>()})
    }

    fn table(&self, rows: &[(Case, Vec<Estimate>)]) -> Vec<Vec<String>> {
        let mut header = vec!["mistake".to_string()];
        header.extend(self.policies.iter().map(Policy::to_string));
        header.push("largest error".into());
        header.extend(self.policies.last_chunk().map(|[base, last]| format!("{last} vs {base}")));
        let mut table = vec![header];
        for (Case { name: (name, size), .. }, estimates) in rows {
            let mut row = vec![size.map_or(name.to_string(), |size| format!("{name} {size}"))];
            row.extend(estimates.iter().map(|estimate| format!("{:.2}", estimate.matches)));
            let error = estimates.iter().map(|estimate| estimate.std_error).fold(0.0, f64::max);
            row.push(format!("{error:.2}"));
            row.extend(estimates.last_chunk().map(|[base, last]| lead(last.matches, base.matches)));
            table.push(row);
        }
        table
    }
}
