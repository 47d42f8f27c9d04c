//! The paper's two sensitivity studies.

use std::io::{self, Write};

use anyhow::Result;
use requite::analysis::Estimate;
use requite::market::{Generator, Market, Tastes};
use requite::{Budget, Side};
use serde_json::{Value, json};

use super::experiment::Experiment;
use super::quantity::Quantity;
use crate::output::{counted, write_table};

pub const POLICIES: [Quantity; 3] =
    [Quantity::Rounding, Quantity::StaticGreedy, Quantity::BetterSide];

/// Each size, with the markets of a point in the full and in the quick mode.
const SIZES: [(usize, usize, usize); 4] = [(20, 50, 10), (50, 20, 3), (200, 3, 0), (500, 1, 0)];

const MOST_MODELS: usize = 10;

/// What a study varies.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    /// The number of models that each side's agents share.
    Heterogeneity,
    /// Everyone's outside weight.
    Outside,
}

pub struct Study {
    pub parameter: Parameter,
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub size: usize,
    pub markets: usize,
    /// Each value of the parameter, with the mean matches of each of the policies.
    pub points: Vec<(f64, [Estimate; 3])>,
}

impl Parameter {
    pub fn name(self) -> &'static str {
        match self {
            Self::Heterogeneity => "heterogeneity",
            Self::Outside => "outside",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Heterogeneity => "models on each side",
            Self::Outside => "outside weight",
        }
    }

    /// A value as people write it: 1/32 rather than 0.03125.
    pub fn spell(value: f64) -> String {
        if value < 1.0 { format!("1/{}", 1.0 / value) } else { value.to_string() }
    }

    fn values(self) -> Vec<f64> {
        match self {
            Self::Heterogeneity => (1..=MOST_MODELS).map(|models| models as f64).collect(),
            Self::Outside => (-5..=3).map(|power| 2f64.powi(power)).collect(),
        }
    }

    fn market(self, value: f64, size: usize, seed: u64) -> requite::Result<Market> {
        let (models, outside) = match self {
            Self::Heterogeneity => (value as usize, 1.0),
            Self::Outside => (MOST_MODELS, value as f32),
        };
        let mut market =
            Generator::new(size, size, Tastes::Sensitivity { models }).generate(seed)?;
        Side::BOTH.into_iter().try_for_each(|side| market.set_default_outside(side, outside))?;
        Ok(market)
    }
}

impl Study {
    pub fn compute(experiment: &Experiment, parameter: Parameter) -> Result<Self> {
        let values = parameter.values();
        let mut panels = Vec::new();
        for (size, full, quick) in SIZES {
            let markets = experiment.markets(size, full, quick);
            if markets == 0 {
                continue;
            }
            // The points take turns, so that each thread gets cheap ones and dear ones.
            let play = |job: usize, budget: &mut Budget| {
                let seed = experiment.market_seed(size, job / values.len());
                let market = parameter.market(values[job % values.len()], size, seed)?;
                let [a, b, c] = POLICIES.map(|policy| policy.measure(&market, seed, budget));
                Ok([a?, b?, c?])
            };
            let results = experiment.map(parameter.name(), markets * values.len(), play)?;
            let point = |(at, &value)| {
                let its_own = results.iter().skip(at).step_by(values.len());
                (value, [0, 1, 2].map(|policy| its_own.clone().map(|all| all[policy]).collect()))
            };
            panels.push(Panel {
                size,
                markets,
                points: values.iter().enumerate().map(point).collect(),
            });
        }
        Ok(Self { parameter, panels })
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for panel in &self.panels {
            writeln!(out, "Simulated matches on {}", panel.title())?;
            let header = [self.parameter.label()].into_iter().chain(POLICIES.map(Quantity::name));
            let mut rows = vec![header.map(String::from).collect::<Vec<_>>()];
            for (value, means) in &panel.points {
                let spell = |mean: &Estimate| match mean.runs {
                    1 => format!("{:.2}", mean.matches),
                    _ => format!("{:.2} ± {:.2}", mean.matches, mean.std_error),
                };
                rows.push(
                    [Parameter::spell(*value)].into_iter().chain(means.iter().map(spell)).collect(),
                );
            }
            write_table(out, &rows)?;
            writeln!(out)?;
        }
        Ok(())
    }

    pub fn to_json(&self) -> Value {
        let policy = |(policy, mean): (&Quantity, &Estimate)| json!({"policy": policy.name(), "matches": mean.matches, "std_error": mean.std_error});
        let points = self.panels.iter().flat_map(|panel| {
            panel.points.iter().map(|(value, means)| {
                let policies: Value = POLICIES.iter().zip(means).map(policy).collect();
                json!({"size": panel.size, "value": value, "markets": panel.markets, "policies": policies})
            })
        });
        points.collect()
    }
}

impl Panel {
    pub fn title(&self) -> String {
        format!("{0} × {0} agents, {1} a point", self.size, counted(self.markets, "market"))
    }
}
