//! The mistakes that the options ask for.

use anyhow::{Result, ensure};
use requite::Side;
use requite::analysis::Mistake;
use serde_json::{Value, json};

const MAX_CASES: usize = 1000;

#[derive(clap::Args)]
#[command(next_help_heading = "Mistakes")]
pub struct Mistakes {
    /// Each logit is off by a normal error of this standard deviation [default: 0.5,1,2]
    #[arg(long, value_name = "SD", value_delimiter = ',', allow_negative_numbers = true)]
    noise: Vec<f64>,

    /// Every weight is seen multiplied by this factor [default: 0.01,0.1,0.3,3,10]
    #[arg(long, value_name = "FACTOR", value_delimiter = ',', allow_negative_numbers = true)]
    scale: Vec<f64>,

    /// The side that answers has no scores: each of its weights is taken to be their mean
    #[arg(long)]
    no_scores: bool,

    /// The weight in place k of a list is divided by k to this power [default: 0.5,1]
    #[arg(long, value_name = "POWER", value_delimiter = ',', allow_negative_numbers = true)]
    top_of_list: Vec<f64>,

    /// Each agent is one of three hidden types, whose logits have this standard deviation
    /// [default: 1,2]
    #[arg(long, value_name = "SD", value_delimiter = ',', allow_negative_numbers = true)]
    mixture: Vec<f64>,

    /// Every logit is seen multiplied by this factor [default: 0.5,2]
    #[arg(long, value_name = "FACTOR", value_delimiter = ',', allow_negative_numbers = true)]
    slope: Vec<f64>,

    /// Those who answer differ in keenness, log-normal with this standard deviation, and a fifth
    /// never accept [default: 1]
    #[arg(long, value_name = "SD", value_delimiter = ',', allow_negative_numbers = true)]
    hidden_keenness: Vec<f64>,

    /// Make the named mistakes at once, in every combination of their sizes
    #[arg(long)]
    together: bool,
}

/// One mistake, with the option that asks for it and its number.
#[derive(Clone, Copy)]
struct Part {
    name: &'static str,
    size: Option<f64>,
    mistake: Mistake,
}

/// Mistakes that are made at once.
#[derive(Default)]
pub struct Case(Vec<Part>);

impl Mistakes {
    /// No mistake, then those asked for, or else the usual ones.
    pub fn cases(&self, answering: Side) -> Result<Vec<Case>> {
        let mut kinds = self.kinds(answering, false);
        if kinds.is_empty() {
            ensure!(!self.together, "--together needs the mistakes to make, such as --slope 0.5");
            kinds = self.kinds(answering, true);
        }
        kinds.iter().flatten().try_for_each(|part| part.mistake.check())?;
        let mut cases = vec![Case::default()];
        if !self.together {
            cases.extend(kinds.into_iter().flatten().map(|part| Case(vec![part])));
            return Ok(cases);
        }
        for parts in kinds {
            ensure!(
                cases.len() * parts.len() <= MAX_CASES,
                "--together makes over {MAX_CASES} cases"
            );
            let extended = |case: &Case, part: &Part| Case([&case.0[..], &[*part]].concat());
            let next = cases.iter().flat_map(|case| parts.iter().map(|part| extended(case, part)));
            cases = next.collect();
        }
        cases.insert(0, Case::default());
        Ok(cases)
    }

    /// The sizes of each kind of mistake that has any.
    fn kinds(&self, answering: Side, is_usual: bool) -> Vec<Vec<Part>> {
        let each = |name, mistake: &dyn Fn(f64) -> Mistake, given: &[f64], usual: &[f64]| {
            let part = |&size: &f64| Part { name, size: Some(size), mistake: mistake(size) };
            if is_usual { usual } else { given }.iter().map(part).collect()
        };
        let no_scores =
            Part { name: "no-scores", size: None, mistake: Mistake::NoScores(answering) };
        let keenness = |spread| Mistake::HiddenKeenness(answering, spread);
        let kinds: [Vec<Part>; 7] = [
            each("noise", &Mistake::Noise, &self.noise, &[0.5, 1.0, 2.0]),
            each("scale", &Mistake::Scale, &self.scale, &[0.01, 0.1, 0.3, 3.0, 10.0]),
            Vec::from_iter((is_usual || self.no_scores).then_some(no_scores)),
            each("top-of-list", &Mistake::TopOfList, &self.top_of_list, &[0.5, 1.0]),
            each("mixture", &Mistake::Mixture, &self.mixture, &[1.0, 2.0]),
            each("slope", &Mistake::Slope, &self.slope, &[0.5, 2.0]),
            each("hidden-keenness", &keenness, &self.hidden_keenness, &[1.0]),
        ];
        kinds.into_iter().filter(|parts| !parts.is_empty()).collect()
    }
}

impl Case {
    pub fn mistakes(&self) -> Vec<Mistake> {
        self.0.iter().map(|part| part.mistake).collect()
    }

    pub fn name(&self) -> String {
        let name = |&Part { name, size, .. }: &Part| {
            size.map_or(name.to_string(), |size| format!("{name} {size}"))
        };
        let names: Vec<_> = self.0.iter().map(name).collect();
        if names.is_empty() { "none".into() } else { names.join(", ") }
    }

    pub fn to_json(&self) -> Value {
        let json = |part: &Part| json!({"mistake": part.name, "size": part.size});
        match &self.0[..] {
            [] => json!({"mistake": "none", "size": null}),
            [part] => json(part),
            parts => {
                let parts: Value = parts.iter().map(json).collect();
                json!({"mistake": "several", "size": null, "mistakes": parts})
            }
        }
    }
}
