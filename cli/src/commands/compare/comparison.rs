//! The result of `compare`, as a table or as JSON.

use std::io::{self, Write};

use requite::analysis::Scenario;
use requite::policy::Policy;
use requite::{CpuPath, Side};
use serde_json::{Value, json};

use crate::input::NamedMarket;
use crate::output::{counted, write_table};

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
    /// The side that `better-side` picked by sampling.
    pub picked: Option<Side>,
}

impl Comparison {
    pub fn to_json(&self) -> Value {
        let policies = self.entries.iter().map(|Entry { policy, matches, std_error, picked }| {
            let mut entry =
                json!({"policy": policy.name(), "matches": matches, "std_error": std_error});
            if let Some(side) = picked {
                entry["first"] = format!("{side}s").into();
            }
            entry
        });
        json!({
            "policies": policies.collect::<Value>(),
            "customers": self.named.customers.len(),
            "suppliers": self.named.suppliers.len(),
            "pairs": self.named.market.pair_count(),
            "exact": self.runs.is_none(),
            "runs": self.runs,
            "seed": self.scenario.seed,
            "cpu_path": CpuPath::best().to_string(),
        })
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let customers = counted(self.named.customers.len(), "customer");
        let suppliers = counted(self.named.suppliers.len(), "supplier");
        let pairs = counted(self.named.market.pair_count(), "pair");
        writeln!(out, "{customers}, {suppliers}, {pairs}")?;

        let Scenario { first, seed, in_flight, ignore_open_offers, .. } = self.scenario;
        match self.runs {
            Some(runs) => write!(out, "Simulated: {}, {first}s first", counted(runs, "run"))?,
            None => write!(out, "Exact: {first}s first")?,
        }
        if in_flight > 0.0 {
            let ignored = if ignore_open_offers { " and ignored" } else { "" };
            write!(out, ", {in_flight} in flight{ignored}")?;
        }
        writeln!(out, ", seed {seed}, CPU path {}\n", CpuPath::best())?;
        write_table(out, &self.rows())?;
        if let Some(side) = self.entries.iter().find_map(|entry| entry.picked) {
            writeln!(out, "\nbetter-side starts with the {side}s")?;
        }
        Ok(())
    }

    /// The header, then each policy, with its gain over the first if there are several.
    fn rows(&self) -> Vec<Vec<String>> {
        let base = &self.entries[0];
        let show_gain = self.entries.len() > 1 && base.matches > 0.0;
        let largest = self.entries.iter().map(|entry| entry.matches).fold(0.0, f64::max);
        let digits = if largest < 10.0 { 4 } else { 2 };
        let figure = |x: f64| if x.is_nan() { "-".into() } else { format!("{x:.digits$}") };

        let mut header = ["policy", "matches", "std error"].map(String::from).to_vec();
        header.extend(show_gain.then(|| format!("vs {}", base.policy)));
        let mut rows = vec![header];
        for Entry { policy, matches, std_error, .. } in &self.entries {
            let mut row = vec![policy.to_string(), figure(*matches), figure(*std_error)];
            row.extend(
                show_gain.then(|| format!("{:+.1}%", 100.0 * (matches / base.matches - 1.0))),
            );
            rows.push(row);
        }
        rows
    }
}
