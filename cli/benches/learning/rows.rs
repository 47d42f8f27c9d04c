//! Selects, plays and judges the rows.

use std::process::ExitCode;

use anyhow::Result;
use requite::analysis::{Estimate, Misjudged, Mistake, Running, RunningSimulator, Scenario};
use requite::market::Market;
use requite::policy::Policy;
use requite::{Budget, Side};

/// Each policy plays runs of about this many arrivals a round in all.
const ARRIVALS: usize = 4000;

/// The ranker changes after the warm-up. So many rounds later, so many are judged.
const RECOVERY: (usize, usize) = (5, 3);

/// A few rounds are noisy, so a change is played this many times as often.
const RECOVERY_RUNS: u64 = 3;

pub struct Rows {
    words: Vec<String>,
    played: usize,
    missed: usize,
}

impl Rows {
    pub fn from_arguments() -> Self {
        // Cargo adds a flag of its own.
        let words = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
        println!("Simulated matches a round, and the share of customers who ask anyone\n");
        println!("{:<44} {:>12} {:>22} {:>15}", "row", "learning", "against", "ratio");
        Self { words, played: 0, missed: 0 }
    }

    fn selects(&self, name: &str) -> bool {
        let fits = |word: &String| word.split(',').all(|part| name.contains(part));
        self.words.is_empty() || self.words.iter().any(fits)
    }

    /// Learning against `other`, with the same mistakes, arrivals and times of answers.
    pub fn ratio(
        &mut self,
        name: &str,
        (market, mistakes, running): (&Market, &[Mistake], &Running),
        other: Policy,
        target: Option<f64>,
    ) -> Result<()> {
        if !self.selects(name) {
            return Ok(());
        }
        let (misjudged, budget) =
            (Misjudged::with_all(market, mistakes, 0)?, &mut Budget::unlimited());
        let mut play = |policy| -> Result<(Vec<f64>, String)> {
            let simulator =
                misjudged.running_simulator(policy, &Scenario::default(), running, budget)?;
            let runs = (0..runs(market)).map(|number| simulator.run(number, budget));
            let runs = runs.collect::<Result<Vec<_>, _>>()?;
            let matches: Vec<f64> = runs.iter().map(|run| run.matches).collect();
            let asking = mean(&runs.iter().map(|run| 100.0 * run.asking).collect::<Vec<_>>());
            let figures = format!("{:.1} {asking:>4.0}%", mean(&matches));
            Ok((matches, figures))
        };
        let (ours, theirs) = (play(Policy::Learning)?, play(other)?);
        let figures = format!("{:>12} {other:>9} {:>12}", ours.1, theirs.1);
        self.judge(name, &figures, &ours.0, &theirs.0, target);
        Ok(())
    }

    /// Learning after its ranker has changed, against learning with no change.
    pub fn recovery(
        &mut self,
        name: &str,
        market: &Market,
        change: Mistake,
        target: f64,
    ) -> Result<()> {
        if !self.selects(name) {
            return Ok(());
        }
        let (mut running, budget) = (Running::default(), &mut Budget::unlimited());
        running.rounds = (RECOVERY.0 + RECOVERY.1) as u32;
        let changed = Misjudged::new(market, change, 0)?;
        let mut play = |believed| -> Result<Vec<f64>> {
            let scenario = Scenario::default();
            let simulator =
                RunningSimulator::new(market, Policy::Learning, &scenario, &running, budget)?
                    .believing_from(running.warm_up, believed)?;
            let judged = running.warm_up as usize + RECOVERY.0..;
            let late = |number| Ok(mean(&simulator.run(number, budget)?.by_round[judged.clone()]));
            (0..RECOVERY_RUNS * runs(market)).map(late).collect()
        };
        let (ours, theirs) = (play(changed.believed())?, play(market)?);
        let figures =
            format!("{:>6.1} {:>15} {:>6.1}      ", mean(&ours), "no change", mean(&theirs));
        self.judge(name, &figures, &ours, &theirs, Some(target));
        Ok(())
    }

    /// Prints the ratio of the means, with its standard error from the paired runs.
    fn judge(
        &mut self,
        name: &str,
        figures: &str,
        ours: &[f64],
        theirs: &[f64],
        target: Option<f64>,
    ) {
        let ratio = mean(ours) / mean(theirs);
        let residuals: Estimate = ours.iter().zip(theirs).map(|(a, b)| a - ratio * b).collect();
        let error = residuals.std_error / mean(theirs);
        let verdict = target.map_or(String::new(), |target| {
            let word = if ratio >= target { "holds" } else { "MISSES" };
            let doubt = if (ratio - target).abs() < 2.0 * error { ", within error" } else { "" };
            format!("{word} {target}{doubt}")
        });
        self.played += 1;
        self.missed += usize::from(target.is_some_and(|target| ratio < target));
        println!("{name:<44} {figures} {ratio:>7.3} ± {error:.3}  {verdict}");
    }

    pub fn finish(&self) -> ExitCode {
        if self.played == 0 {
            eprintln!("no row has any of {:?} in its name", self.words);
        } else if self.missed > 0 {
            eprintln!("{} of {} rows miss their target", self.missed, self.played);
        } else {
            return ExitCode::SUCCESS;
        }
        ExitCode::FAILURE
    }
}

fn runs(market: &Market) -> u64 {
    (ARRIVALS / market.count(Side::Customer)).max(4) as u64
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
