//! The gaps on the paper's worst-case families, as they grow.

use std::io::{self, Write};

use anyhow::Result;
use requite::analysis::{Witness, WorstCase};
use serde_json::{Value, json};

use super::experiment::Experiment;
use crate::output::write_table;

/// Each size, with its runs in the full and in the quick mode.
const SIZES: [(usize, u64, u64); 4] =
    [(3, 10_000, 1000), (10, 2000, 200), (100, 100, 20), (1000, 6, 2)];

pub struct WorstCases(Vec<(WorstCase, Vec<(usize, Witness)>)>);

impl WorstCases {
    pub fn compute(experiment: &Experiment) -> Result<Self> {
        let families = experiment.map("worst cases", WorstCase::ALL.len(), |at, budget| {
            let family = WorstCase::ALL[at];
            let rows = SIZES.into_iter().filter(|&(size, ..)| size <= experiment.largest);
            let rows = rows.map(|(size, full, quick)| {
                let runs = if experiment.is_quick { quick } else { full };
                Ok((size, family.witness(size, runs, experiment.seed, budget)?))
            });
            Ok((family, rows.collect::<requite::Result<_>>()?))
        });
        families.map(Self)
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for (family, sizes) in &self.0 {
            let ([narrower, wider], gap) = (family.classes(), family.largest_gap());
            let limit =
                if gap.is_finite() { format!("tends to {gap:.3}") } else { "has no limit".into() };
            writeln!(out, "The worst case {family}: its gap {limit}")?;
            let header = [
                "size",
                &format!("{narrower}, at most"),
                &format!("{wider} policy"),
                "std error",
                "gap",
            ];
            let mut rows = vec![header.map(String::from).to_vec()];
            for (size, found) in sizes {
                let figures =
                    [found.narrower, found.wider, found.std_error, found.wider / found.narrower];
                let figures = figures.map(|figure| format!("{figure:.3}"));
                rows.push([size.to_string()].into_iter().chain(figures).collect());
            }
            write_table(out, &rows)?;
            writeln!(out)?;
        }
        Ok(())
    }

    pub fn to_json(&self) -> Value {
        let cell = |&(size, Witness { narrower, wider, std_error, .. }): &(usize, Witness)| {
            json!({
                "size": size,
                "narrower": narrower,
                "wider": wider,
                "std_error": std_error,
                "gap": wider / narrower,
            })
        };
        let family = |(family, sizes): &(WorstCase, Vec<_>)| {
            json!({
                "family": family.name(),
                "classes": family.classes().map(|class| class.name()),
                "largest_gap": family.largest_gap(),
                "cells": sizes.iter().map(cell).collect::<Value>(),
            })
        };
        self.0.iter().map(family).collect()
    }
}
