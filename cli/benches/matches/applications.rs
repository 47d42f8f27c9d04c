//! The job-application benchmark of Su, Bayoumi and Joachims (2022): 150 candidates and 100 jobs.
//!
//! Requite sees each application as it is made. The methods that it is held against fix all lists first.

use crate::compare::{BOTH_EACH, Compared, Figure, UNLIMITED, verdict};
use crate::harness::Bench;
use crate::markets::shared_file;

/// The crowding and the attention, then the exact matches of `by-score`, `reciprocal` and the best
/// known method.
const ROWS: [(&str, &str, [f64; 3]); 4] = [
    ("0", "inverse", [156.28, 199.88, 204.06]),
    ("0.5", "inverse", [106.91, 131.03, 155.23]),
    ("0.5", "exp", [25.92, 47.80, 85.86]),
    ("1", "inverse", [92.10, 92.10, 120.26]),
];

/// Requite may be this many standard errors below the best known figure.
const SLACK: f64 = 2.0;

pub fn run(bench: &mut Bench) {
    let Some(folder) = shared_file("applications") else { return };
    let mut ratios = Vec::new();
    for (crowding, attention, [by_score, reciprocal, known]) in ROWS {
        bench.case(&format!("applications: crowding {crowding}, attention {attention}"), || {
            let path = folder.join(format!("crowding-{crowding}.csv"));
            let options = format!(
                "--values probabilities {BOTH_EACH} {UNLIMITED} --customer-attention {attention} \
                 --supplier-attention {attention} --runs 200 \
                 --policy by-score,reciprocal,damped,greedy,look-ahead"
            );
            let found = Compared::new(&[path.as_ref()], &options)?;
            let (greedy, ahead) = (found.matches("greedy")?, found.matches("look-ahead")?);
            let ratio = if ahead.0 > greedy.0 { ahead } else { greedy }.over(Figure(known, 0.0));
            ratios.push(ratio);
            let words = format!(
                "{}, {}; damped {}, greedy {greedy}, look-ahead {ahead}; {ratio:.4} times {known}",
                found.matches("by-score")?.agreeing("by-score", Figure(by_score, 0.0))?,
                found.matches("reciprocal")?.agreeing("reciprocal", Figure(reciprocal, 0.0))?,
                found.matches("damped")?,
            );
            verdict(ratio.0 + SLACK * ratio.1 >= 1.0, words)
        });
    }
    if ratios.len() == ROWS.len() {
        bench.case("applications: mean", || {
            let mean = |term: fn(&Figure) -> f64| ratios.iter().map(term).sum::<f64>() / 4.0;
            let mean = Figure(mean(|ratio| ratio.0), (mean(|ratio| ratio.1.powi(2)) / 4.0).sqrt());
            verdict(mean.0 >= 1.015, format!("{mean:.4} times the best known, target 1.015"))
        });
    }
}
