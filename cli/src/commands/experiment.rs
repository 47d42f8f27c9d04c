//! `requite experiment`: what each design of a live test would show, beside what is true.

use anyhow::{Result, ensure};
use requite::analysis::{Estimate, Experiment as Trial, Reading, Split};
use requite::policy::Policy;
use serde_json::{Value, json};

use super::sweep::Sweep;
use crate::options;
use crate::running::{self, RunningOptions};

/// A gain of this many standard errors passes a two-sided test at 5% in four tests of five.
const DETECTABLE: f64 = 1.96 + 0.84;

/// The simulation itself must put the true gain this many standard errors from 0.
const CLEAR_GAIN: f64 = 2.0;

const EXAMPLES: &str = "\
Gains are in matches a round, scaled to the whole market. The bias is what a design shows less the truth.
After the rounds needed, a gain of the true size passes a two-sided test at 5% in four tests of five; no
number of rounds removes a bias. Without --running the market starts afresh in each round.

Examples:
  requite experiment market.csv --customer-limit 10
  requite experiment market.csv --customer-limit 10 --running --control damped --policy learning";

/// Simulate live tests of one policy against another, and print each design's bias and length
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("runs", |runs| runs.default_value_if("running", "true", "20")))]
pub struct Experiment {
    #[command(flatten)]
    sweep: Sweep,

    /// What the platform shows today: by-score, reciprocal, tu or damped
    #[arg(long, value_name = "P", value_parser = options::policy(), default_value = "by-score")]
    #[arg(hide_possible_values = true)]
    control: Policy,

    /// The policy under test: greedy, learning or a baseline
    #[arg(long, value_name = "P", value_parser = options::policy(), default_value = "greedy")]
    #[arg(hide_possible_values = true)]
    policy: Policy,

    /// The share that gets the policy under test, in a split of the customers or of both sides
    #[arg(long, value_name = "SHARE", value_delimiter = ',', default_value = "0.05,0.5")]
    #[arg(allow_negative_numbers = true)]
    share: Vec<f64>,

    /// The rounds between two switches of a switchback [default: 1, and 1,5 with --running]
    #[arg(long, value_name = "ROUNDS", value_delimiter = ',', allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1000))]
    period: Vec<u32>,

    #[command(flatten)]
    running: RunningOptions,
}

/// What one design shows, over all runs.
struct Design {
    split: Split,
    shown: Estimate,
    /// The mean and the standard error of what it shows less the truth.
    bias: Estimate,
    /// `None` if there is no clear gain or loss to detect.
    rounds_needed: Option<u64>,
}

impl Experiment {
    pub fn run(&self) -> Result<()> {
        ensure!(self.control != self.policy, "--control and --policy are both {}", self.policy);
        let (splits, running) = (self.splits(), self.running.get());
        splits.iter().try_for_each(|split| split.check())?;
        let (market, scenario) =
            (self.sweep.market.load_without_values()?.market, self.sweep.scenario());

        let (watch, policies) = (self.sweep.progress.start(), [self.control, self.policy]);
        let trial = watch
            .run(|budget| Trial::new(&market, policies, &scenario, running.as_ref(), budget))?;
        let play = |&split| self.sweep.repeat(&watch, |run, budget| trial.run(split, run, budget));
        let readings = splits.iter().map(play).collect::<Result<Vec<_>>>()?;
        let gains = self.sweep.repeat(&watch, |run, budget| trial.true_gain(run, budget))?;
        drop(watch);

        let truth: Estimate = gains.iter().copied().collect();
        let design = |(&split, readings): (_, &Vec<_>)| Design::new(split, readings, &gains);
        let designs: Vec<_> = splits.iter().zip(&readings).map(design).collect();
        let json = json!({
            "control": self.control.name(),
            "policy": self.policy.name(),
            "true_gain": truth.matches,
            "std_error": truth.std_error,
            "designs": designs.iter().map(Design::to_json).collect::<Value>(),
            "running": running.as_ref().map(running::to_json),
        });
        let mut lines = Vec::from_iter(running.map(|it| running::describe(&it, scenario.first)));
        lines.push(format!(
            "The true gain of {} over {} is {:+.2} matches a round (std error {:.2})",
            self.policy, self.control, truth.matches, truth.std_error
        ));
        let header = ["design", "shows", "bias", "std error of bias", "rounds needed"];
        let mut table = vec![header.map(String::from).to_vec()];
        table.extend(designs.iter().map(|design| design.row(&format!("{}s", scenario.first))));
        self.sweep.print_under(&lines, json, &table)
    }

    fn splits(&self) -> Vec<Split> {
        let periods = match (&self.period[..], self.running.get()) {
            ([], None) => &[1][..],
            ([], Some(_)) => &[1, 5],
            (periods, _) => periods,
        };
        let shares = || self.share.iter().copied();
        let splits = shares().map(Split::Customers).chain(shares().map(Split::BothSides));
        splits.chain(periods.iter().copied().map(Split::Switchback)).collect()
    }
}

impl Design {
    /// `gains` are the true gains by the same runs.
    fn new(split: Split, readings: &[Reading], gains: &[f64]) -> Self {
        let over = |of: &dyn Fn((&Reading, &f64)) -> f64| -> Estimate {
            readings.iter().zip(gains).map(of).collect()
        };
        let (truth, seen) = (over(&|(_, &gain)| gain), over(&|(reading, _)| reading.gain));
        // The variance of a test falls with its length, once that is well past a request's wait.
        let variance = seen.std_error.powi(2) * seen.runs as f64 * f64::from(readings[0].rounds);
        let rounds = (variance * (DETECTABLE / truth.matches).powi(2)).ceil().max(1.0) as u64;
        let cycle = if let Split::Switchback(period) = split { 2 * u64::from(period) } else { 1 };
        let is_clear = truth.matches.abs() > CLEAR_GAIN * truth.std_error;
        Self {
            split,
            shown: over(&|(reading, _)| reading.expected_gain),
            bias: over(&|(reading, gain)| reading.expected_gain - gain),
            rounds_needed: rounds.checked_next_multiple_of(cycle).filter(|_| is_clear),
        }
    }

    fn to_json(&self) -> Value {
        let mut json = match self.split {
            Split::Customers(share) => json!({"design": "customer-split", "share": share}),
            Split::BothSides(share) => json!({"design": "both-sides-split", "share": share}),
            Split::Switchback(period) => json!({"design": "switchback", "period": period}),
            _ => unreachable!("the options make no other split"),
        };
        json["gain"] = self.shown.matches.into();
        json["bias"] = self.bias.matches.into();
        json["std_error"] = self.bias.std_error.into();
        json["rounds_needed"] = self.rounds_needed.into();
        json
    }

    /// `askers` names the side that goes first.
    fn row(&self, askers: &str) -> Vec<String> {
        let percent = |share: f64| (1e8 * share).round() / 1e6;
        let name = match self.split {
            Split::Customers(share) => format!("{}% of {askers}", percent(share)),
            Split::BothSides(share) => format!("{}% of both sides", percent(share)),
            Split::Switchback(period) => format!("switchback, period {period}"),
            _ => unreachable!("the options make no other split"),
        };
        vec![
            name,
            format!("{:+.2}", self.shown.matches),
            format!("{:+.2}", self.bias.matches),
            format!("{:.2}", self.bias.std_error),
            self.rounds_needed.map_or("-".into(), |rounds| rounds.to_string()),
        ]
    }
}
