//! The result of `compare`, as a table or as JSON.

use std::io::{self, Write};

use indexmap::IndexSet;
use requite::analysis::{Bound, Scenario};
use requite::policy::Policy;
use requite::{CpuPath, Side};
use serde_json::{Value, json};

use super::entry::{Entry, Mean};
use super::lead::Lead;
use crate::input::NamedMarket;
use crate::output::{counted, write_table};
use crate::seating;

pub struct Comparison {
    pub named: NamedMarket,
    pub scenario: Scenario,
    /// `None` if the values are exact.
    pub runs: Option<usize>,
    pub entries: Vec<Entry>,
}

impl Comparison {
    /// `is_default` says that no policy was named.
    pub fn to_json(&self, is_default: bool) -> Value {
        let mut entries: Vec<_> = self.entries.iter().collect();
        // Scripts count on the places of the other four.
        entries.sort_by_key(|entry| is_default && entry.policy == Policy::Damped);
        let lead = self.lead().map(|lead| {
            json!({
                "policy": lead.best.policy.name(),
                "baseline": lead.base.policy.name(),
                "measure": lead.measure,
                "share": lead.share().map(|share| share.mean),
                "std_error": lead.share().map(|share| share.std_error),
            })
        });
        json!({
            "policies": entries.into_iter().map(Entry::to_json).collect::<Value>(),
            "lead": lead,
            "customers": self.named.customers.len(),
            "suppliers": self.named.suppliers.len(),
            "pairs": self.named.market.pair_count(),
            "exact": self.runs.is_none(),
            "runs": self.runs,
            "seed": self.scenario.seed,
            "cpu_path": CpuPath::best().to_string(),
        })
    }

    /// Whether the policies go for value, and not for matches.
    pub fn is_by_value(&self) -> bool {
        self.named.market.has_values() && !self.scenario.ignore_values
    }

    pub fn lead(&self) -> Option<Lead<'_>> {
        Lead::over_baseline(&self.entries, self.is_by_value())
    }

    pub fn size(&self) -> String {
        let customers = counted(self.named.customers.len(), "customer");
        let suppliers = counted(self.named.suppliers.len(), "supplier");
        format!("{customers}, {suppliers}, {}", counted(self.named.market.pair_count(), "pair"))
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.size())?;
        let seating = Side::BOTH.map(|side| seating::describe(&self.named.market, side));
        if seating.iter().any(Option::is_some) {
            writeln!(
                out,
                "Ongoing: {}",
                seating.into_iter().flatten().collect::<Vec<_>>().join("; ")
            )?;
        }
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
        if self.named.market.has_values() && self.scenario.ignore_values {
            write!(out, ", values ignored")?;
        }
        if self.scenario.stateless {
            write!(out, ", stateless")?;
        }
        writeln!(out, ", seed {seed}, CPU path {}\n", CpuPath::best())?;
        write_table(out, &self.rows(">= ", |policy| policy.to_string()))?;

        let remarks = self.remarks();
        if !remarks.is_empty() {
            writeln!(out)?;
        }
        remarks.iter().try_for_each(|remark| writeln!(out, "{remark}"))
    }

    /// The header, then each policy, with its gain over the first if there are several.
    ///
    /// `at_least` goes before a share of a bound that may be above the optimum.
    pub fn rows(&self, at_least: &str, name: fn(Policy) -> String) -> Vec<Vec<String>> {
        let mut columns = vec![self.column("policy", |entry| Some(name(entry.policy)))];
        columns.extend(self.columns("matches", name, |entry| Some(entry.matches)));
        columns.push(self.column("share of best", |entry| {
            Some(match (entry.bound?.is_optimum, entry.share_of_best()) {
                (true, Some(share)) => format!("{:.1}%", 100.0 * share),
                (false, Some(share)) => format!("{at_least}{:.1}%", (1e3 * share).floor() / 10.0),
                (_, None) => "-".into(),
            })
        }));
        columns.extend(self.columns("value", name, |entry| entry.value));
        columns.push(self.column("asking", |entry| Some(format!("{:.0}%", 100.0 * entry.asking?))));
        let row = |at: usize| columns.iter().flatten().map(|column| column[at].clone()).collect();
        (0..=self.entries.len()).map(row).collect()
    }

    /// A header with each policy's cell, if all have one.
    fn column(&self, header: &str, cell: impl Fn(&Entry) -> Option<String>) -> Option<Vec<String>> {
        [Some(header.into())].into_iter().chain(self.entries.iter().map(cell)).collect()
    }

    /// A measure, its error, and its gain over the first policy.
    fn columns(
        &self,
        header: &str,
        name: fn(Policy) -> String,
        measure: fn(&Entry) -> Option<Mean>,
    ) -> [Option<Vec<String>>; 3] {
        let first = &self.entries[0];
        let base = measure(first).filter(|base| self.entries.len() > 1 && base.mean > 0.0);
        let gain = |entry: &Entry| {
            Some(format!("{:+.1}%", 100.0 * (measure(entry)?.mean / base?.mean - 1.0)))
        };
        [
            self.column(header, |entry| Some(self.figure(measure(entry)?.mean))),
            self.column("std error", |entry| Some(self.figure(measure(entry)?.std_error))),
            self.column(&format!("vs {}", name(first.policy)), gain),
        ]
    }

    /// A number of matches or their value, with as many decimals as suit this market.
    pub fn figure(&self, amount: f64) -> String {
        let digits = if self.entries.iter().all(|entry| entry.matches.mean < 10.0) { 4 } else { 2 };
        if amount.is_nan() { "-".into() } else { format!("{amount:.digits$}") }
    }

    /// The lead, what the shares are shares of, and what the policies decided.
    fn remarks(&self) -> IndexSet<String> {
        let bounds = self.entries.iter().filter_map(|Entry { policy, bound, .. }| {
            let Bound { matches, is_optimum, class, .. } = (*bound)?;
            let is_either = *policy == Policy::BetterSide || class < policy.class();
            let side = if is_either { " from either side" } else { "" };
            let class = class.min(policy.class());
            let most = if is_optimum { "" } else { "at most " };
            Some(format!("The best {class} policy{side} gets {most}{}", self.figure(matches)))
        });
        let picks = self.entries.iter().filter_map(Entry::picked);
        let fallbacks = (self.entries.iter())
            .filter(|entry| entry.trial.is_some_and(|trial| trial.kept_greedy))
            .map(|entry| format!("{} found no clear gain here, and plays greedy", entry.policy));
        let picks = picks.map(|side| format!("better-side starts with the {side}s"));
        let settings = self.entries.iter().filter_map(|entry| entry.damped).map(|setting| {
            format!(
                "damped did best with the score of {} and the power {}",
                setting.score, setting.power
            )
        });
        let lead = self.lead().and_then(|lead| {
            let (best, base, measure, share) =
                (lead.best.policy, lead.base.policy, lead.measure, lead.share()?);
            let (gain, error) = (100.0 * share.mean, 100.0 * share.std_error);
            let error = if error > 0.0 { format!(", std error {error:.1}") } else { String::new() };
            Some(format!(
                "{best} vs {base}, the strongest baseline here: {gain:+.1}% {measure}{error}"
            ))
        });
        lead.into_iter().chain(bounds).chain(picks).chain(fallbacks).chain(settings).collect()
    }
}
