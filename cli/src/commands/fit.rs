//! `requite fit`: the slope and intercept that turn a ranker's scores into weights.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use requite::choice::{self, ChoiceLog, Coefficient};
use serde_json::{Map, Value, json};

use crate::input::{Log, LogColumns, Source, TextOptions};
use crate::output::{counted, printable, write_table};
use crate::progress::ProgressOptions;

const INTERCEPT: &str = "intercept";

const EXAMPLES: &str = "\
An item's weight is exp(intercept + slope * feature + ...), against 1 for picking nobody.

Examples:
  requite fit log.csv
  requite fit log.csv --offer search_id --chosen booked --features score,price --json
  requite fit survey.csv --no-outside";

/// Fit a multinomial logit to a log of what was shown and chosen
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Fit {
    /// CSV file with one row for each item shown; - reads standard input
    log: PathBuf,

    #[command(flatten)]
    columns: LogColumns,

    /// Every offer ends in a choice, so there is no outside option and no intercept
    #[arg(long)]
    no_outside: bool,

    #[command(flatten)]
    progress: ProgressOptions,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    text: TextOptions,
}

impl Fit {
    pub fn run(&self) -> Result<()> {
        let source = Source::read(&self.log, &self.text)?;
        let log = self.columns.read(&source)?;
        let fitted = Fitted { fit: self.fit(&source, &log)?, log };
        let mut out = io::stdout().lock();
        if self.json {
            writeln!(out, "{}", fitted.to_json())?;
        } else {
            fitted.write_text(&mut out)?;
        }
        Ok(())
    }

    fn fit(&self, source: &Source, log: &Log) -> Result<choice::Fit> {
        let names: Vec<&str> = log.names.iter().map(String::as_str).collect();
        ensure!(
            self.no_outside || !names.contains(&INTERCEPT),
            "the fit has an {INTERCEPT} of its own: leave that column out with --features"
        );
        let whole = ChoiceLog::new(&log.offers, &log.chosen, &names, &log.features);
        let choices = if self.no_outside { whole.without_outside() } else { whole };
        let error = match self.progress.start().run(|budget| choices.fit(budget)) {
            Ok(fit) => return Ok(fit),
            Err(error) => error,
        };
        let choice_count = log.chosen.iter().filter(|&&is_chosen| is_chosen).count() as u64;
        let always_chooses = log.offers.iter().max().is_some_and(|last| last + 1 == choice_count);
        match error.downcast_ref().and_then(requite::Error::position) {
            Some(row) => Err(self.columns.locate(source, row, &error.to_string())?),
            None if always_chooses && !self.no_outside => {
                bail!("{}: {error:#} (--no-outside)", source.name)
            }
            None => Err(error).context(source.name.clone()),
        }
    }
}

struct Fitted {
    log: Log,
    fit: choice::Fit,
}

impl Fitted {
    fn coefficients(&self) -> impl Iterator<Item = (&str, Coefficient)> {
        let slopes = self.log.names.iter().map(String::as_str).zip(self.fit.slopes.iter().copied());
        slopes.chain(self.fit.intercept.map(|intercept| (INTERCEPT, intercept)))
    }

    fn to_json(&self) -> Value {
        let by_name = |figure: fn(Coefficient) -> f64| {
            let entries =
                self.coefficients().map(|(name, each)| (name.into(), figure(each).into()));
            entries.collect::<Map<_, _>>()
        };
        let rates = self.fit.rates.iter().map(
            |rate| json!({"rows": rate.rows, "predicted": rate.predicted, "observed": rate.observed}),
        );
        json!({
            "log_likelihood": self.fit.log_likelihood,
            "coefficients": by_name(|each| each.value),
            "std_errors": by_name(|each| each.std_error),
            "converged": self.fit.converged,
            "iterations": self.fit.iterations,
            "gap": self.fit.gap,
            "rows": self.log.offers.len(),
            "offers": self.fit.offers,
            "choice_rates": rates.collect::<Value>(),
        })
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let choice::Fit { log_likelihood, gap, .. } = self.fit;
        let (rows, offers) =
            (counted(self.log.offers.len(), "row"), counted(self.fit.offers, "offer"));
        let choices = self.log.chosen.iter().filter(|&&is_chosen| is_chosen).count();
        writeln!(out, "{rows}, {offers}, {}", counted(choices, "choice"))?;
        let steps = counted(self.fit.iterations as usize, "step");
        write!(out, "Log-likelihood {log_likelihood:.3}, ")?;
        match self.fit.converged {
            true => writeln!(out, "converged in {steps}\n")?,
            false => writeln!(out, "NOT converged after {steps}: it may rise by {gap:.1e}\n")?,
        }

        let mut table = vec![["coefficient", "value", "std error"].map(String::from).to_vec()];
        table.extend(
            self.coefficients().map(|(name, each)| {
                vec![printable(name), figure(each.value), figure(each.std_error)]
            }),
        );
        write_table(out, &table)?;

        writeln!(out, "\nHow often rows were chosen, from the least likely to the most:")?;
        let mut table = vec![["group", "rows", "predicted", "observed"].map(String::from).to_vec()];
        table.extend((1..).zip(&self.fit.rates).map(|(group, rate): (usize, _)| {
            let percent = |rate: f64| format!("{:.2}%", 100.0 * rate);
            let rows = rate.rows.to_string();
            vec![group.to_string(), rows, percent(rate.predicted), percent(rate.observed)]
        }));
        write_table(out, &table)?;

        if let ([slope], Some(intercept)) = (&self.fit.slopes[..], self.fit.intercept) {
            let [slope, intercept] = calibration(slope, &intercept, &self.log.features);
            writeln!(
                out,
                "\nFor --customer-calibration or --supplier-calibration: {slope},{intercept}"
            )?;
        }
        Ok(())
    }
}

/// Rounded only if that moves no weight by 0.1%: scores far from 0 need every digit.
fn calibration(slope: &Coefficient, intercept: &Coefficient, scores: &[f64]) -> [String; 2] {
    let largest = scores.iter().fold(0.0, |largest, score| score.abs().max(largest));
    let exact = [slope.value, intercept.value];
    let rounded = exact.map(figure);
    let error = |at: usize| rounded[at].parse().map_or(1.0, |value: f64| (value - exact[at]).abs());
    if error(0) * largest + error(1) < 1e-3 {
        rounded
    } else {
        exact.map(|value| format!("{value:?}"))
    }
}

/// Four decimals, or an exponent where they would hide the value.
fn figure(value: f64) -> String {
    if (1e-3..1e7).contains(&value.abs()) { format!("{value:.4}") } else { format!("{value:.3e}") }
}
