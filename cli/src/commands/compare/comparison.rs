//! The result of `compare`, as a table or as JSON.

use std::io::{self, Write};

use indexmap::IndexSet;
use requite::analysis::{Bound, Scenario, Trial};
use requite::policy::Policy;
use requite::{CpuPath, Side};
use serde_json::{Value, json};

use super::spread::Spread;
use crate::input::NamedMarket;
use crate::output::{counted, guarantee_json, write_table};

pub struct Comparison {
    pub named: NamedMarket,
    pub scenario: Scenario,
    /// `None` if the values are exact.
    pub runs: Option<usize>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub policy: Policy,
    pub matches: f64,
    pub std_error: f64,
    /// The side that went first in every simulated run.
    pub first: Option<Side>,
    pub trial: Option<Trial>,
    /// On the policy's class.
    pub bound: Option<Bound>,
    /// Empty unless there is to be a report.
    pub spread: Spread,
}

impl Entry {
    pub fn new(policy: Policy, matches: f64, std_error: f64) -> Self {
        let spread = Spread::default();
        Self { policy, matches, std_error, first: None, trial: None, bound: None, spread }
    }

    /// The side that `better-side` picked by sampling.
    fn picked(&self) -> Option<Side> {
        self.first.filter(|_| self.policy == Policy::BetterSide)
    }

    fn share_of_best(&self) -> Option<f64> {
        self.bound.filter(|bound| bound.matches > 0.0).map(|bound| self.matches / bound.matches)
    }

    fn to_json(&self) -> Value {
        let mut entry = json!({
            "policy": self.policy.name(),
            "matches": self.matches,
            "std_error": self.std_error,
            "class": self.policy.class().name(),
        });
        if let Some(bound) = self.bound {
            entry["bound"] = bound.matches.into();
            entry["bound_is_optimum"] = bound.is_optimum.into();
            entry["share_of_best"] = self.share_of_best().into();
        }
        if let Some(side) = self.picked() {
            entry["first"] = format!("{side}s").into();
        }
        if let Some(Trial { kept_greedy, guarantee, .. }) = self.trial {
            entry["kept_greedy"] = kept_greedy.into();
            entry["guarantee"] = guarantee.map(guarantee_json).into();
        }
        entry
    }
}

impl Comparison {
    pub fn to_json(&self) -> Value {
        json!({
            "policies": self.entries.iter().map(Entry::to_json).collect::<Value>(),
            "customers": self.named.customers.len(),
            "suppliers": self.named.suppliers.len(),
            "pairs": self.named.market.pair_count(),
            "exact": self.runs.is_none(),
            "runs": self.runs,
            "seed": self.scenario.seed,
            "cpu_path": CpuPath::best().to_string(),
        })
    }

    pub fn size(&self) -> String {
        let customers = counted(self.named.customers.len(), "customer");
        let suppliers = counted(self.named.suppliers.len(), "supplier");
        format!("{customers}, {suppliers}, {}", counted(self.named.market.pair_count(), "pair"))
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.size())?;
        let Scenario { first, seed, in_flight, min_length, relevance, .. } = self.scenario;
        match self.runs {
            Some(runs) => write!(out, "Simulated: {}, {first}s first", counted(runs, "run"))?,
            None => write!(out, "Exact: {first}s first")?,
        }
        if in_flight > 0.0 {
            let ignored = if self.scenario.ignore_open_offers { " and ignored" } else { "" };
            write!(out, ", {in_flight} in flight{ignored}")?;
        }
        if min_length > 0 {
            write!(out, ", minimum length {min_length}")?;
        }
        if relevance > 0.0 {
            write!(out, ", relevance {relevance}")?;
        }
        writeln!(out, ", seed {seed}, CPU path {}\n", CpuPath::best())?;
        write_table(out, &self.rows(">= "))?;

        let remarks = self.remarks();
        if !remarks.is_empty() {
            writeln!(out)?;
        }
        remarks.iter().try_for_each(|remark| writeln!(out, "{remark}"))
    }

    /// The header, then each policy, with its gain over the first if there are several.
    ///
    /// `at_least` goes before a share of a bound that may be above the optimum.
    pub fn rows(&self, at_least: &str) -> Vec<Vec<String>> {
        let base = &self.entries[0];
        let show_gain = self.entries.len() > 1 && base.matches > 0.0;
        let mut header = ["policy", "matches", "std error"].map(String::from).to_vec();
        header.extend(show_gain.then(|| format!("vs {}", base.policy)));
        header.extend(base.bound.map(|_| "share of best".into()));
        let mut rows = vec![header];
        for entry @ Entry { policy, matches, std_error, .. } in &self.entries {
            let mut row = vec![policy.to_string(), self.figure(*matches), self.figure(*std_error)];
            row.extend(
                show_gain.then(|| format!("{:+.1}%", 100.0 * (matches / base.matches - 1.0))),
            );
            row.extend(entry.bound.map(|bound| match entry.share_of_best() {
                Some(share) if bound.is_optimum => format!("{:.1}%", 100.0 * share),
                Some(share) => format!("{at_least}{:.1}%", (1000.0 * share).floor() / 10.0),
                None => "-".into(),
            }));
            rows.push(row);
        }
        rows
    }

    /// A number of matches, with as many decimals as suit this market.
    pub fn figure(&self, matches: f64) -> String {
        let digits = if self.entries.iter().all(|entry| entry.matches < 10.0) { 4 } else { 2 };
        if matches.is_nan() { "-".into() } else { format!("{matches:.digits$}") }
    }

    /// What the shares are shares of, and what the policies decided.
    fn remarks(&self) -> IndexSet<String> {
        let bounds = self.entries.iter().filter_map(|Entry { policy, bound, .. }| {
            let (Bound { matches, is_optimum, .. }, class) = ((*bound)?, policy.class());
            let side = if *policy == Policy::BetterSide { " from either side" } else { "" };
            let most = if is_optimum { "" } else { "at most " };
            Some(format!("The best {class} policy{side} gets {most}{}", self.figure(matches)))
        });
        let picks = self.entries.iter().filter_map(Entry::picked);
        let fallbacks = (self.entries.iter())
            .filter(|entry| entry.trial.is_some_and(|trial| trial.kept_greedy))
            .map(|entry| format!("{} found no clear gain here, and plays greedy", entry.policy));
        let picks = picks.map(|side| format!("better-side starts with the {side}s"));
        bounds.chain(picks).chain(fallbacks).collect()
    }
}
