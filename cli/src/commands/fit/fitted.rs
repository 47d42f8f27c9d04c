//! A fit as text and as JSON.

use std::io::{self, Write};

use requite::Picks;
use requite::choice::{self, Coefficient};
use serde_json::{Map, Value, json};

use crate::input::Log;
use crate::output::{counted, printable, write_table};

pub const INTERCEPT: &str = "intercept";

/// The table of coefficients shows this many places. The line for the options has them all.
const PLACES_SHOWN: usize = 20;

pub struct Fitted<'a> {
    pub log: Log<'a>,
    pub picks: Picks,
    pub fit: choice::Fit,
}

impl Fitted<'_> {
    fn coefficients(&self) -> impl Iterator<Item = (&str, Coefficient)> {
        let slopes = self.log.names.iter().map(String::as_str).zip(self.fit.slopes.iter().copied());
        slopes.chain(self.fit.intercept.map(|intercept| (INTERCEPT, intercept)))
    }

    pub fn to_json(&self) -> Value {
        let by_name = |figure: fn(Coefficient) -> f64| {
            let entries =
                self.coefficients().map(|(name, each)| (name.into(), figure(each).into()));
            entries.collect::<Map<_, _>>()
        };
        let rates = self.fit.rates.iter().map(
            |rate| json!({"rows": rate.rows, "predicted": rate.predicted, "observed": rate.observed}),
        );
        let mut json = json!({
            "log_likelihood": self.fit.log_likelihood,
            "coefficients": by_name(|each| each.value),
            "std_errors": by_name(|each| each.std_error),
            "converged": self.fit.converged,
            "iterations": self.fit.iterations,
            "gap": self.fit.gap,
            "rows": self.log.offers.len(),
            "offers": self.fit.offers,
            "choice_rates": rates.collect::<Value>(),
        });
        if self.picks == Picks::Each {
            let places = self.fit.attention.iter();
            json["picks"] = "each".into();
            json["attention"] = places.clone().map(|place| place.value).collect();
            json["attention_std_errors"] = places.map(|place| place.std_error).collect();
        }
        json
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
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
        table.extend((1..=PLACES_SHOWN).zip(&self.fit.attention).skip(1).map(|(place, each)| {
            let [value, error] = [each.value, each.std_error].map(|chance| format!("{chance:.4}"));
            vec![format!("attention at place {place}"), value, error]
        }));
        write_table(out, &table)?;

        writeln!(out, "\nHow often rows were chosen, from the least likely to the most:")?;
        let mut table = vec![["group", "rows", "predicted", "observed"].map(String::from).to_vec()];
        table.extend((1..).zip(&self.fit.rates).map(|(group, rate): (usize, _)| {
            let percent = |rate: f64| format!("{:.2}%", 100.0 * rate);
            let rows = rate.rows.to_string();
            vec![group.to_string(), rows, percent(rate.predicted), percent(rate.observed)]
        }));
        write_table(out, &table)?;

        if !self.fit.attention.is_empty() {
            let rounded = |place: &Coefficient| ((place.value * 1e4).round() / 1e4).to_string();
            let places: Vec<_> = self.fit.attention.iter().map(rounded).collect();
            writeln!(
                out,
                "\nFor --customer-attention or --supplier-attention: {}",
                places.join(",")
            )?;
        }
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
