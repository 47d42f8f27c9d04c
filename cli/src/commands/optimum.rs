//! `requite optimum`: the exact optimum of one policy class.

use std::io::{self, Write};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use requite::policy::Class;
use requite::{ErrorKind, analysis};
use serde_json::json;

use crate::options::MarketOptions;
use crate::progress::ProgressOptions;

const EXAMPLES: &str = "\
Without --first, a one-sided class gets the better of the two sides.

Examples:
  requite optimum small.csv --class fully-adaptive
  requite optimum small.csv --class one-sided-static --first suppliers --customer-limit 2 --json";

/// Compute the most matches that any policy of a class can get on a small market
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Optimum {
    #[command(flatten)]
    market: MarketOptions,

    /// The class of policies
    #[arg(long, value_parser = class())]
    class: Class,

    #[command(flatten)]
    progress: ProgressOptions,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Optimum {
    pub fn run(&self) -> Result<()> {
        let (named, class) = (self.market.load_without_values()?, self.class);
        let solve = |budget: &mut requite::Budget| {
            analysis::optimum(&named.market, class, self.market.first, budget)
        };
        let best = self.progress.start().run(solve).map_err(with_hint)?;

        let mut out = io::stdout().lock();
        let first = best.first.map(|side| format!("{side}s"));
        if self.json {
            let object = json!({"matches": best.matches, "class": class.name(), "first": first});
            writeln!(out, "{object}")?;
        } else {
            let first = first.map(|side| format!(", {side} first")).unwrap_or_default();
            writeln!(out, "The {class} optimum{first}: {:.6} expected matches", best.matches)?;
        }
        Ok(())
    }
}

fn with_hint(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref().map(requite::Error::kind) {
        Some(ErrorKind::TooLarge) => {
            anyhow::anyhow!("{error}; `requite gaps` brackets a larger one")
        }
        _ => error,
    }
}

pub(super) fn class() -> impl TypedValueParser<Value = Class> {
    PossibleValuesParser::new(Class::ALL.map(Class::name)).try_map(|name| name.parse::<Class>())
}
