//! One policy's result in a comparison.

use requite::Side;
use requite::analysis::{Bound, Estimate, Trial};
use requite::policy::{Damped, Policy};
use serde_json::{Value, json};

use super::spread::Spread;
use crate::output::guarantee_json;

pub struct Entry {
    pub policy: Policy,
    pub matches: Mean,
    /// What they are worth, if the market has values and this is simulated.
    pub value: Option<Mean>,
    /// The share of the first side who make a request, if this is simulated.
    pub asking: Option<f64>,
    /// The side that went first in every simulated run.
    pub first: Option<Side>,
    pub trial: Option<Trial>,
    pub damped: Option<Damped>,
    /// On the policy's class.
    pub bound: Option<Bound>,
    /// Empty unless there is to be a report.
    pub spread: Spread,
}

#[derive(Clone, Copy)]
pub struct Mean {
    pub mean: f64,
    /// It is 0 if the mean is exact, and NaN after a single run.
    pub std_error: f64,
}

impl Mean {
    pub fn of(runs: impl Iterator<Item = f64>) -> Self {
        let Estimate { matches: mean, std_error, .. } = runs.collect();
        Self { mean, std_error }
    }
}

impl Entry {
    pub fn new(policy: Policy, matches: Mean) -> Self {
        Self {
            policy,
            matches,
            value: None,
            asking: None,
            first: None,
            trial: None,
            damped: None,
            bound: None,
            spread: Spread::default(),
        }
    }

    /// The side that `better-side` picked by sampling.
    pub fn picked(&self) -> Option<Side> {
        self.first.filter(|_| self.policy == Policy::BetterSide)
    }

    pub fn share_of_best(&self) -> Option<f64> {
        let bound = self.bound.filter(|bound| bound.matches > 0.0)?;
        Some(self.matches.mean / bound.matches)
    }

    pub fn to_json(&self) -> Value {
        let mut entry = json!({
            "policy": self.policy.name(),
            "matches": self.matches.mean,
            "std_error": self.matches.std_error,
            "class": self.policy.class().name(),
        });
        if let Some(Mean { mean, std_error }) = self.value {
            (entry["value"], entry["value_std_error"]) = (mean.into(), std_error.into());
        }
        if let Some(asking) = self.asking {
            entry["asking"] = asking.into();
        }
        if let Some(Damped { score, power, .. }) = self.damped {
            (entry["score"], entry["power"]) = (score.name().into(), power.into());
        }
        if let Some(bound) = self.bound {
            entry["bound"] = bound.matches.into();
            entry["bound_is_optimum"] = bound.is_optimum.into();
            entry["share_of_best"] = self.share_of_best().into();
        }
        if let Some(side) = self.picked() {
            entry["first"] = format!("{side}s").into();
        }
        if let Some(Trial { kept_greedy, guarantee, .. }) = self.trial {
            entry["kept_greedy"] = kept_greedy.into();
            entry["guarantee"] = guarantee.map(guarantee_json).into();
        }
        entry
    }
}
