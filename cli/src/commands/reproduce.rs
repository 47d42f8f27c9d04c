//! `requite reproduce`: the paper's experiments, with its figures beside ours.

mod experiment;
mod plot;
mod published;
mod quantity;
mod sensitivity;
mod tables;
mod variant;
mod worst_cases;

use std::fs;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use serde_json::{Value, json};

use self::experiment::Experiment;
use self::sensitivity::{Parameter, Study};
use self::tables::Tables;
use self::worst_cases::WorstCases;
use crate::progress::ProgressOptions;

const MAX_MARKETS: u64 = 100_000;

const EXAMPLES: &str = "\
The paper is \"Two-sided Assortment Optimization: Adaptivity Gaps and Approximation Algorithms\" by
El Housni, Hennebelle and Torrico. Without --quick, all parts take some minutes.

Examples:
  requite reproduce --quick
  requite reproduce tables --markets 20 --json
  requite reproduce heterogeneity outside --markets 100 --largest 50 --plots figures";

/// Repeat the paper's experiments, and print its figures beside ours
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Reproduce {
    /// The parts to run [default: all]
    #[arg(value_enum, value_name = "PART")]
    parts: Vec<Part>,

    /// Use fewer markets and leave out the slow sizes, to end within a minute
    #[arg(long)]
    quick: bool,

    /// Draw N markets for each cell of a table and point of a plot [default: fewer where they are slow]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_MARKETS))]
    markets: Option<usize>,

    /// Leave out the sizes above N
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(3..))]
    largest: Option<usize>,

    /// The folder for heterogeneity.svg and outside.svg
    #[arg(long, value_name = "DIR", default_value = "reproduction")]
    plots: PathBuf,

    /// The seed of every random draw
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    progress: ProgressOptions,

    /// Use at most N threads; results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The three result tables: algorithms, optima and bounds at sizes 2 to 20
    Tables,
    /// Matches against the number of choice models, at sizes 20 to 500
    Heterogeneity,
    /// Matches against the outside weight, at sizes 20 to 500
    Outside,
    /// The families on which each adaptivity gap is largest
    WorstCases,
}

impl Reproduce {
    pub fn run(&self) -> Result<()> {
        if self.wants(Part::Heterogeneity) || self.wants(Part::Outside) {
            // A folder that cannot be made should not cost minutes to find out.
            fs::create_dir_all(&self.plots)
                .with_context(|| format!("cannot make the folder {}", self.plots.display()))?;
        }
        let experiment = Experiment {
            is_quick: self.quick,
            markets: self.markets,
            largest: self.largest.unwrap_or(usize::MAX),
            seed: self.seed,
            threads: self.threads,
            watch: self.progress.start(),
        };
        let (mut object, mut text) = (json!({"quick": self.quick, "seed": self.seed}), Vec::new());
        let mut parts = Part::value_variants().iter().filter(|&&part| self.wants(part));
        let outcome =
            parts.try_for_each(|&part| self.run_part(part, &experiment, &mut object, &mut text));
        drop(experiment);

        // The parts that ended are printed even if a later one failed.
        let mut out = io::stdout().lock();
        if !self.json {
            out.write_all(&text)?;
        } else if outcome.is_ok() {
            writeln!(out, "{object}")?;
        }
        outcome
    }

    fn wants(&self, part: Part) -> bool {
        self.parts.is_empty() || self.parts.contains(&part)
    }

    fn run_part(
        &self,
        part: Part,
        experiment: &Experiment,
        object: &mut Value,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        let parameter = match part {
            Part::Heterogeneity => Parameter::Heterogeneity,
            Part::Outside => Parameter::Outside,
            Part::Tables => {
                let tables = Tables::compute(experiment)?;
                object["tables"] = tables.to_json();
                return Ok(tables.write_text(text)?);
            }
            Part::WorstCases => {
                let families = WorstCases::compute(experiment)?;
                object["worst_cases"] = families.to_json();
                return Ok(families.write_text(text)?);
            }
        };
        let study = Study::compute(experiment, parameter)?;
        study.write_text(text)?;
        let path = self.plots.join(parameter.name()).with_extension("svg");
        let plot = (!study.panels.is_empty()).then(|| path.display().to_string());
        if let Some(name) = &plot {
            fs::write(&path, plot::svg(&study)?).with_context(|| format!("cannot write {name}"))?;
            writeln!(text, "The plot is in {name}.\n")?;
        }
        object[parameter.name()] = json!({"plot": plot, "points": study.to_json()});
        Ok(())
    }
}
