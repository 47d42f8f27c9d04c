//! `requite gaps`: what each design is worth on a market.

use std::io::{self, Write};

use anyhow::Result;
use requite::Side;
use requite::analysis::{self, Design, Effort, Gap, GapsOptions};
use serde_json::{Value, json};

use crate::options::{self, MarketOptions};
use crate::output::write_table;
use crate::progress::ProgressOptions;

const EXAMPLES: &str = "\
An optimum is exact on a small market. On a larger one it lies between the best policy of its class
and a bound. With --first, the gaps and the advice keep to designs in which that side goes first.

Examples:
  requite gaps market.csv --customer-limit 10
  requite gaps market.csv --first customers --min-gain 0.05 --json";

/// Tell which design is worth building, and which side should go first
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Gaps {
    #[command(flatten)]
    market: MarketOptions,

    /// A more adaptive design is worth building if it adds more than this share of matches
    #[arg(long, value_name = "SHARE", value_parser = options::share, allow_negative_numbers = true)]
    #[arg(default_value_t = GapsOptions::default().min_gain)]
    min_gain: f64,

    /// Work ten times as hard, and find every exact optimum that takes up to about a minute
    #[arg(long)]
    thorough: bool,

    /// The seed of every random draw
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    progress: ProgressOptions,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Gaps {
    pub fn run(&self) -> Result<()> {
        let market = self.market.load_without_values()?.market;
        let mut options = GapsOptions::default();
        options.effort = if self.thorough { Effort::Thorough } else { Effort::Quick };
        (options.first, options.seed) = (self.market.first, self.seed);
        options.min_gain = self.min_gain;
        let found =
            self.progress.start().run(|budget| analysis::gaps(&market, &options, budget))?;

        let mut out = io::stdout().lock();
        if self.json {
            return Ok(writeln!(out, "{}", to_json(&found))?);
        }
        let header = ["expected matches", "at least", "at most", "reached by"].map(String::from);
        let rows: Vec<_> = [header.to_vec()].into_iter().chain(found.designs.map(row)).collect();
        write_table(&mut out, &rows)?;
        writeln!(out)?;
        for gap in found.gaps {
            writeln!(out, "From {} to {}: {}", gap.from, gap.to, gain(&gap))?;
        }
        writeln!(out)?;
        Ok(self.advise(&mut out, &found)?)
    }

    fn advise(&self, out: &mut impl Write, found: &analysis::Gaps) -> io::Result<()> {
        let (best, [.., widest]) = (found.recommended, found.designs);
        if widest.upper == 0.0 {
            return writeln!(out, "Nobody in this market can match.");
        }
        let percent = (1e4 * self.min_gain).round() / 100.0;
        writeln!(out, "Worth building: {}.", name(&best))?;
        writeln!(out, "It is the simplest design within {percent}% of the most matches found.")?;
        let how =
            if found.is_first_certain { "That is certain" } else { "The bounds leave that open" };
        writeln!(out, "The better side to go first: {}s. {how}.", found.first)
    }
}

fn name(design: &Design) -> String {
    let first = design.first.map(|side| format!(", {side}s first"));
    format!("{}{}", design.class, first.unwrap_or_default())
}

fn row(design: Design) -> Vec<String> {
    let by = match design.policy {
        _ if design.is_exact => "exact optimum".into(),
        _ if design.lower == 0.0 => "-".into(),
        None => "a narrower optimum".into(),
        Some(policy) if design.std_error == 0.0 => policy.to_string(),
        Some(policy) => format!("{policy}, simulated ± {:.4}", design.std_error),
    };
    vec![name(&design), format!("{:.4}", design.lower), format!("{:.4}", design.upper), by]
}

fn gain(gap: &Gap) -> String {
    let [least, most] =
        [gap.lower, gap.upper].map(|ratio| format!("{:.1}%", 100.0 * (ratio - 1.0)));
    match gap.upper.is_finite() {
        false => format!("{least} more matches or above"),
        true if least == most => format!("{least} more matches"),
        true => format!("{least} to {most} more matches"),
    }
}

fn to_json(found: &analysis::Gaps) -> Value {
    let side = |side: Side| format!("{side}s");
    let design = |design: Design| {
        json!({
            "class": design.class.name(),
            "first": design.first.map(side),
            "lower": design.lower,
            "upper": design.upper,
            "exact": design.is_exact,
            "policy": design.policy.map(|policy| policy.name()),
            "std_error": design.std_error,
        })
    };
    let gap = |gap: Gap| json!({"from": gap.from.name(), "to": gap.to.name(), "lower": gap.lower, "upper": gap.upper});
    json!({
        "designs": found.designs.map(design),
        "gaps": found.gaps.map(gap),
        "recommended": design(found.recommended),
        "first": side(found.first),
        "first_is_certain": found.is_first_certain,
    })
}
