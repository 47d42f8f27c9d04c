//! The paper's three result tables, on fresh markets from its distribution.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::Result;
use requite::analysis::Estimate;
use requite::market::{Generator, Tastes};
use serde_json::{Value, json};

use super::experiment::Experiment;
use super::published::{self, RATIOS, Ratio, TITLES};
use super::quantity::Quantity;
use crate::output::write_table;

/// Two means agree if they are within this many standard errors. Among a hundred cells, chance
/// alone would put several beyond two.
const AGREEMENT: f64 = 3.0;

pub struct Tables(Vec<(&'static Ratio, Vec<Cell>)>);

struct Cell {
    size: usize,
    ours: Option<Sample>,
    paper: Option<[f64; 3]>,
}

struct Sample {
    min: f64,
    max: f64,
    mean: Estimate,
}

impl Tables {
    pub fn compute(experiment: &Experiment) -> Result<Self> {
        let mut known = BTreeMap::<(Quantity, usize), Vec<f64>>::new();
        let mut values = |quantity, size| -> Result<Vec<f64>> {
            if let Some(values) = known.get(&(quantity, size)) {
                return Ok(values.clone());
            }
            let values = measure(experiment, quantity, size)?;
            known.insert((quantity, size), values.clone());
            Ok(values)
        };
        let mut ratios = Vec::new();
        for ratio in RATIOS {
            let figures = ratio.figures.iter().map(|&(size, paper)| (size, Some(paper)));
            let sizes = figures.chain(ratio.further_sizes.iter().map(|&size| (size, None)));
            let mut cells = Vec::new();
            for (size, paper) in sizes {
                let (top, bottom) =
                    (values(ratio.numerator, size)?, values(ratio.denominator, size)?);
                let ours = Sample::of(&top, &bottom);
                if size <= experiment.largest && (ours.is_some() || paper.is_some()) {
                    cells.push(Cell { size, ours, paper });
                }
            }
            ratios.push((ratio, cells));
        }
        Ok(Self(ratios))
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let header = ["size", "markets", "min", "mean", "max", "paper: min", "mean", "max", "z"];
        for (ratio, cells) in &self.0 {
            let (table, title) = (ratio.table, TITLES[usize::from(ratio.table) - 1]);
            let (top, bottom) = (ratio.numerator.label(), ratio.denominator.label());
            writeln!(out, "Table {table}, {title}: {top} / {bottom}")?;
            let mut rows = vec![header.map(String::from).to_vec()];
            rows.extend(cells.iter().map(Cell::row));
            write_table(out, &rows)?;
            writeln!(out)?;
        }
        let (stated, others): (Vec<_>, Vec<_>) = (self.0.iter()).partition(|(ratio, _)| {
            [ratio.numerator, ratio.denominator].contains(&Quantity::Rounding)
        });
        let [stated, others] = [stated, others].map(|ratios| {
            let distances = ratios.iter().flat_map(|(_, cells)| cells).filter_map(Cell::z);
            let agreeing = distances.clone().filter(|z| z.abs() <= AGREEMENT).count();
            format!("{agreeing} of {}", distances.count())
        });
        writeln!(
            out,
            "z is our mean less the paper's, in standard errors.\n\
             Within {AGREEMENT} are {stated} means of fully-static-rounding, and {others} others.\n\
             The paper states fully-static-rounding, but its figures are those of \
             published-variant.\n"
        )
    }

    pub fn to_json(&self) -> Value {
        let ratio = |(ratio, cells): &(&Ratio, Vec<Cell>)| {
            json!({
                "table": ratio.table,
                "numerator": ratio.numerator.label(),
                "denominator": ratio.denominator.label(),
                "cells": cells.iter().map(Cell::to_json).collect::<Value>(),
            })
        };
        self.0.iter().map(ratio).collect()
    }
}

/// One quantity on the first markets of a size. All quantities see the same markets.
fn measure(experiment: &Experiment, quantity: Quantity, size: usize) -> Result<Vec<f64>> {
    let (full, quick) = match (quantity, size) {
        // This optimum refuses a larger market.
        (Quantity::FullyStatic, 11..) => (0, 0),
        (Quantity::FullyAdaptive, 6..) => (5, 0),
        (Quantity::FullyStatic, 10) | (Quantity::OneSidedAdaptive, 7..) => (20, 0),
        _ => (100, 20),
    };
    let count = experiment.markets(size, full, quick);
    experiment.map(quantity.name(), count, |number, budget| {
        let seed = experiment.market_seed(size, number);
        quantity.measure(&Generator::new(size, size, Tastes::Paper).generate(seed)?, seed, budget)
    })
}

impl Sample {
    /// The ratios on the markets that have both values.
    fn of(numerators: &[f64], denominators: &[f64]) -> Option<Self> {
        let ratios = numerators.iter().zip(denominators).map(|(top, bottom)| top / bottom);
        // A rounding that draws no pair has no matches to divide by.
        let ratios = ratios.filter(|ratio| ratio.is_finite());
        let (min, max) = (ratios.clone().reduce(f64::min)?, ratios.clone().reduce(f64::max)?);
        Some(Self { min, max, mean: ratios.collect() })
    }
}

impl Cell {
    /// The paper gives no spread, so ours stands in for it. Its rounding counts as error too.
    fn z(&self) -> Option<f64> {
        let (Estimate { matches: mean, std_error, runs, .. }, paper) =
            (self.ours.as_ref()?.mean, self.paper?);
        let sampling = std_error.powi(2) * (1.0 + runs as f64 / published::MARKETS);
        let variance = sampling + published::LAST_DIGIT.powi(2) / 12.0;
        (runs > 1).then(|| (mean - paper[1]) / variance.sqrt())
    }

    fn row(&self) -> Vec<String> {
        let shown = |value: Option<f64>, digits: usize| {
            value.map_or("-".to_owned(), |value| format!("{value:.digits$}"))
        };
        let ours = self.ours.as_ref().map(|ours| [ours.min, ours.mean.matches, ours.max]);
        let markets = self.ours.as_ref().map_or(0, |ours| ours.mean.runs);
        let mut row = vec![self.size.to_string(), markets.to_string()];
        for (figures, digits) in [(ours, 3), (self.paper, 2)] {
            row.extend((0..3).map(|at| shown(figures.map(|figures| figures[at]), digits)));
        }
        row.push(shown(self.z(), 1));
        row
    }

    fn to_json(&self) -> Value {
        let ours = self.ours.as_ref().map(|Sample { min, max, mean }| {
            json!({
                "markets": mean.runs,
                "min": min,
                "mean": mean.matches,
                "max": max,
                "std_error": mean.std_error,
            })
        });
        let paper =
            self.paper.map(|[min, mean, max]| json!({"min": min, "mean": mean, "max": max}));
        json!({"size": self.size, "ours": ours, "paper": paper, "z": self.z()})
    }
}
