//! `requite bound`.

use std::io::{self, Write};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use requite::analysis::{BoundKind, BoundOptions, BoundStatus, Effort, best_bound, bound};
use requite::policy::Class;
use serde_json::json;

use crate::options::{self, MarketOptions};
use crate::progress::ProgressOptions;

/// Give a number of expected matches that no policy of a class exceeds
///
/// Without --first, a one-sided bound holds whichever side goes first. At the time limit it prints
/// the bound so far, which is valid.
#[derive(clap::Args)]
pub struct Bound {
    #[command(flatten)]
    market: MarketOptions,

    /// The relaxation; the first two bound one-sided adaptive policies
    #[arg(long, value_parser = kind(), required_unless_present = "class")]
    kind: Option<BoundKind>,

    /// Instead of one relaxation, take the tightest bound on this class that comes quickly
    #[arg(long, value_parser = super::optimum::class(), conflicts_with_all = ["kind", "tolerance"])]
    class: Option<Class>,

    /// With --class, work ten times as hard and take an exact optimum that needs up to a minute
    #[arg(long, conflicts_with = "kind")]
    thorough: bool,

    /// End once more work could lower the bound by at most this share
    #[arg(long, value_name = "SHARE", value_parser = options::share, allow_negative_numbers = true)]
    #[arg(default_value_t = BoundOptions::default().tolerance)]
    tolerance: f64,

    #[command(flatten)]
    progress: ProgressOptions,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Bound {
    pub fn run(&self) -> Result<()> {
        let market = self.market.load_without_values()?.market;
        let mut options = BoundOptions::default();
        options.tolerance = self.tolerance;
        let (first, class) = (self.market.first, self.class.unwrap_or(Class::FullyAdaptive));
        let effort = if self.thorough { Effort::Thorough } else { Effort::Quick };
        let found = self.progress.start().run(|budget| match self.kind {
            Some(kind) => bound(&market, kind, first, &options, budget),
            None => best_bound(&market, class, first, effort, budget),
        })?;

        let mut out = io::stdout().lock();
        if self.json {
            let object = json!({
                "bound": found.matches,
                "kind": self.kind.map(BoundKind::name),
                "class": found.class.name(),
                "first": found.first.map(|side| format!("{side}s")),
                "status": found.status.name(),
                "gap": found.gap,
                "exact": found.is_optimum,
            });
            return Ok(writeln!(out, "{object}")?);
        }
        let order = found.first.and(first).map(|side| format!(" with {side}s first"));
        // Rounding up keeps the printed figure a bound.
        let (class, matches) = (found.class, (found.matches * 1e4).ceil() / 1e4);
        let order = order.unwrap_or_default();
        writeln!(out, "No {class} policy{order} gets more than {matches:.4} expected matches.")?;
        if found.is_optimum {
            writeln!(out, "That is the exact optimum.")?;
        } else if found.status != BoundStatus::Converged {
            writeln!(
                out,
                "Solving its relaxation to the end could lower it by up to {:.4}.",
                found.gap
            )?;
        }
        Ok(())
    }
}

fn kind() -> impl TypedValueParser<Value = BoundKind> {
    PossibleValuesParser::new(BoundKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.parse::<BoundKind>())
}
