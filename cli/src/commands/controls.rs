//! `requite controls`: what a minimum list length and the relevance dial cost and bring.

use anyhow::Result;
use requite::Side;
use requite::analysis::{Estimate, Run, Simulator};
use requite::policy::Policy;
use serde_json::{Value, json};

use super::sweep::{Sweep, lead};
use crate::options;

const MIN_LENGTHS: [u32; 3] = [3, 5, 10];
const RELEVANCES: [f64; 6] = [0.05, 0.1, 0.25, 0.5, 0.75, 1.0];

const EXAMPLES: &str = "\
Each row is greedy with one control set; the first has none, and the last is by-score. Give values for
either control to try only those. \"picked\" is the share of the first side who found someone to ask.

Examples:
  requite controls market.csv --customer-limit 10
  requite controls market.csv --customer-limit 10 --relevance 0.1,0.2 --json";

/// Simulate the trade-off of a minimum list length and of the relevance dial
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Controls {
    #[command(flatten)]
    sweep: Sweep,

    /// Minimum list lengths to try [default: 3,5,10]
    #[arg(long, value_name = "N", value_delimiter = ',', allow_negative_numbers = true)]
    min_length: Vec<u32>,

    /// Relevances to try, from 0 to 1 [default: 0.05,0.1,0.25,0.5,0.75,1]
    #[arg(long, value_name = "SHARE", value_delimiter = ',', value_parser = options::share)]
    #[arg(allow_negative_numbers = true)]
    relevance: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Setting {
    policy: Policy,
    min_length: u32,
    relevance: f64,
}

/// Means over the runs, and for the last two also over the first side.
struct Effect {
    matches: Estimate,
    picked: f64,
    list_length: f64,
}

impl Controls {
    pub fn run(&self) -> Result<()> {
        let market = self.sweep.market.load_without_values()?.market;
        let watch = self.sweep.progress.start();
        let mut rows = Vec::new();
        for setting in self.settings(market.is_mnl()) {
            let mut scenario = self.sweep.scenario();
            scenario.ignore_values = true;
            (scenario.min_length, scenario.relevance) =
                (setting.min_length, setting.relevance as f32);
            let simulator = Simulator::new(&market, setting.policy, &scenario)?;
            let runs = self.sweep.play(&simulator, &watch, |run| measure(&run, scenario.first))?;
            let mean = |at: usize| runs.iter().map(|run| run[at]).collect::<Estimate>();
            let (picked, list_length) = (mean(1).matches, mean(2).matches);
            rows.push((setting, Effect { matches: mean(0), picked, list_length }));
        }
        drop(watch);
        self.sweep
            .print(json!({"settings": rows.iter().map(to_json).collect::<Value>()}), &table(&rows))
    }

    /// Only MNL agents can be given a minimum length.
    fn settings(&self, is_mnl: bool) -> Vec<Setting> {
        let (lengths, relevances) = match self.min_length.is_empty() && self.relevance.is_empty() {
            true => (if is_mnl { &MIN_LENGTHS[..] } else { &[] }, &RELEVANCES[..]),
            false => (&self.min_length[..], &self.relevance[..]),
        };
        let none = Setting { policy: Policy::Greedy, min_length: 0, relevance: 0.0 };
        let mut settings = vec![none];
        settings.extend(lengths.iter().map(|&min_length| Setting { min_length, ..none }));
        settings.extend(relevances.iter().map(|&relevance| Setting { relevance, ..none }));
        settings.push(Setting { policy: Policy::ByScore, ..none });
        settings
    }
}

/// The run's matches, the share of the first side who asked anyone, and their mean list length.
fn measure(run: &Run, first: Side) -> [f64; 3] {
    let lengths = run.list_lengths(first);
    let (shown, agents) = (lengths.iter().copied().map(f64::from), lengths.len().max(1) as f64);
    [run.matches, run.askers(first) as f64 / agents, shown.sum::<f64>() / agents]
}

fn to_json((setting, effect): &(Setting, Effect)) -> Value {
    json!({
        "policy": setting.policy.name(),
        "min_length": setting.min_length,
        "relevance": setting.relevance,
        "matches": effect.matches.matches,
        "std_error": effect.matches.std_error,
        "picked": effect.picked,
        "list_length": effect.list_length,
    })
}

fn table(rows: &[(Setting, Effect)]) -> Vec<Vec<String>> {
    let header = ["setting", "matches", "std error", "vs greedy", "picked", "list length"];
    let cells = |(setting, Effect { matches, picked, list_length }): &(Setting, Effect)| {
        let name = match *setting {
            Setting { min_length: length @ 1.., .. } => format!("min length {length}"),
            Setting { relevance, .. } if relevance > 0.0 => format!("relevance {relevance}"),
            Setting { policy, .. } => policy.to_string(),
        };
        vec![
            name,
            format!("{:.2}", matches.matches),
            format!("{:.2}", matches.std_error),
            lead(matches.matches, rows[0].1.matches.matches),
            format!("{:.1}%", 100.0 * picked),
            format!("{list_length:.1}"),
        ]
    };
    std::iter::once(header.map(String::from).to_vec()).chain(rows.iter().map(cells)).collect()
}
