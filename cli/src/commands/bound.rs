//! `requite bound`.

use std::io::{self, Write};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use requite::analysis::{BoundKind, BoundOptions, BoundStatus, bound};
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
    #[arg(long, value_parser = kind())]
    kind: BoundKind,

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
        let market = self.market.load()?.market;
        let mut options = BoundOptions::default();
        options.tolerance = self.tolerance;
        let found = (self.progress.start())
            .run(|budget| bound(&market, self.kind, self.market.first, &options, budget))?;

        let mut out = io::stdout().lock();
        if self.json {
            let object = json!({
                "bound": found.matches,
                "kind": self.kind.name(),
                "class": found.class.name(),
                "first": found.first.map(|side| format!("{side}s")),
                "status": found.status.name(),
                "gap": found.gap,
            });
            return Ok(writeln!(out, "{object}")?);
        }
        let order = found.first.and(self.market.first).map(|side| format!(" with {side}s first"));
        // Rounding up keeps the printed figure a bound.
        let (class, matches) = (found.class, (found.matches * 1e4).ceil() / 1e4);
        let order = order.unwrap_or_default();
        writeln!(out, "No {class} policy{order} gets more than {matches:.4} expected matches.")?;
        if found.status != BoundStatus::Converged {
            let (kind, status, gap) = (self.kind, found.status.name(), found.gap);
            writeln!(out, "The work {status} early: {kind} may be lower by up to {gap:.4}.")?;
        }
        Ok(())
    }
}

fn kind() -> impl TypedValueParser<Value = BoundKind> {
    PossibleValuesParser::new(BoundKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.parse::<BoundKind>())
}
