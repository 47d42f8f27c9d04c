//! Markets with real tastes, against the figures of an independent simulation.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::compare::{BOTH_EACH, Compared, Figure, UNLIMITED, scratch};
use crate::harness::Bench;
use crate::markets::shared_file;

const BASELINES: [&str; 4] = ["by-score", "reciprocal", "tu", "damped"];

/// The baselines' matches in that simulation, each with its standard error.
fn figures(matches: &[f64], std_error: f64) -> Vec<Figure> {
    matches.iter().map(|&matches| Figure(matches, std_error)).collect()
}

pub fn run(bench: &mut Bench) {
    if let Some(path) = shared_file("speed-dating.csv") {
        let mut plain = figures(&[79.05, 98.10, 103.26], 0.1);
        plain.push(Figure(114.5, 0.25));
        let each = format!("--customer-limit 5 {BOTH_EACH} --customer-attention log");
        let [few, unlimited] = [[169.8, 195.4, 195.8, 196.7], [251.9, 318.9, 316.4, 319.5]];
        for (name, options, reference) in [
            ("limit 3", "--customer-limit 3".into(), plain),
            ("each, 3 seats", format!("{each} --supplier-seats 3"), figures(&few, 0.25)),
            ("each, unlimited", format!("{each} {UNLIMITED}"), figures(&unlimited, 0.6)),
        ] {
            bench.case(&format!("real tastes: speed dating, {name}"), || {
                row(&[path.as_ref()], &options, &reference)
            });
        }
    }
    if let Some(folder) = shared_file("wpi") {
        let [students, projects] =
            ["student", "project"].map(|side| folder.join(format!("{side}_preference.csv")));
        let files = [students.as_ref(), "--supplier-matrix".as_ref(), projects.as_ref()];
        bench.case("real tastes: WPI, limit 3", || {
            row(&files, "--customer-limit 3", &figures(&[37.58, 34.72, 38.48], 0.08))
        });
        bench.case("real tastes: WPI, real seats", || {
            let agents = agents_file(&folder.join("project_capacity.csv"))?;
            let files = [&files[..], &["--agents".as_ref(), agents.as_ref()]].concat();
            row(&files, "--customer-limit 3", &figures(&[214.6, 206.1, 213.9, 235.0], 0.75))
        });
    }
}

fn row(files: &[&OsStr], options: &str, reference: &[Figure]) -> Result<String> {
    let found = Compared::new(files, &format!("--runs 1000 {options}"))?;
    let agreeing =
        |(policy, &reference): (&str, _)| found.matches(policy)?.agreeing(policy, reference);
    let words = BASELINES.into_iter().zip(reference).map(agreeing).collect::<Result<Vec<_>>>()?;
    Ok(format!("{}; {}", words.join(", "), found.lead(Some(0.995))?))
}

/// Writes the projects' capacities as an agents file.
fn agents_file(capacities: &Path) -> Result<PathBuf> {
    let (path, capacities) = (scratch("wpi-seats.csv"), fs::read_to_string(capacities)?);
    let rows: String = capacities.lines().skip(1).map(|row| format!("supplier,{row}\n")).collect();
    fs::write(&path, format!("side,agent,seats\n{rows}"))?;
    Ok(path)
}
