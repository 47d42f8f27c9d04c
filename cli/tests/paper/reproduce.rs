//! `requite reproduce`, at its smallest sizes.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::common::{assert_refused, json, stdout, words};

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn scratch(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&path);
    path
}

#[test]
fn the_tables_agree_with_the_papers_whatever_the_threads() {
    let line = "reproduce tables --largest 3 --markets 40";
    let result = json(&words(line), "");
    let mut compared = 0;
    // The paper's figures do not come from the fully static algorithm that it states.
    let is_comparable = |ratio: &&Value| !ratio.to_string().contains("fully-static-rounding");
    for ratio in items(&result["tables"]).iter().filter(is_comparable) {
        for cell in items(&ratio["cells"]).iter().filter(|cell| !cell["paper"].is_null()) {
            let (ours, paper) = (&cell["ours"], &cell["paper"]);
            // The paper's 20 markets have twice the variance of these 40.
            let error = (3.0 * number(&ours["std_error"]).powi(2) + 1e-4 / 12.0).sqrt();
            let z = (number(&ours["mean"]) - number(&paper["mean"])) / error;
            assert!(z.abs() < 3.0 && (z - number(&cell["z"])).abs() < 0.05, "{ratio}");
            compared += 1;
        }
    }
    assert_eq!(compared, 22);
    assert_eq!(json(&words(&format!("{line} --threads 1")), ""), result);
    assert_ne!(json(&words(&format!("{line} --seed 1")), "")["tables"], result["tables"]);
    assert!(stdout(&words(line), "").contains("and 22 of 22 others."));
}

#[test]
fn the_studies_show_the_papers_trends_and_are_plotted() {
    let folder = scratch("reproduce & plots");
    let line = words("reproduce outside heterogeneity --largest 20 --markets 3 --plots");
    let result = json(&[&line[..], &[folder.to_str().unwrap()]].concat(), "");
    let curves = |study: &str| {
        let points = items(&result[study]["points"]);
        let curve =
            |at| points.iter().map(|point| number(&point["policies"][at]["matches"])).collect();
        [0, 1, 2].map::<_, Vec<f64>>(curve)
    };
    let (by_models, by_outside) = (curves("heterogeneity"), curves("outside"));
    for (by_models, by_outside) in by_models.iter().zip(&by_outside) {
        assert!(by_models[0] < by_models[9], "{by_models:?}");
        assert!(by_outside.is_sorted_by(|a, b| a > b), "{by_outside:?}");
        // Both studies pass through ten models and an outside weight of 1.
        assert_eq!(by_models[9], by_outside[5]);
    }
    assert!((0..10).all(|at| by_models.iter().is_sorted_by_key(|curve| curve[at])));

    for (study, points) in [("heterogeneity", 10), ("outside", 9)] {
        let svg = fs::read_to_string(result[study]["plot"].as_str().unwrap()).unwrap();
        assert_eq!(svg.matches("<circle").count(), 3 * points);
        assert!(svg.contains("20 × 20 agents, 3 markets a point") && svg.contains("static-greedy"));
    }
}

#[test]
fn the_worst_cases_grow_towards_their_gaps() {
    let result = json(&words("reproduce worst-cases --quick --largest 100"), "");
    assert_eq!(items(&result["worst_cases"]).len(), 4);
    for family in items(&result["worst_cases"]) {
        let mut gaps: Vec<_> =
            items(&family["cells"]).iter().map(|cell| number(&cell["gap"])).collect();
        gaps.push(family["largest_gap"].as_f64().unwrap_or(f64::INFINITY));
        assert!(gaps.len() == 4 && gaps.is_sorted() && gaps[2] > 1.5, "{family}");
    }
}

#[test]
fn a_run_that_cannot_end_well_says_why() {
    let below_a_file = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml/plots");
    assert_refused(&["reproduce", "--plots", below_a_file], "", "cannot make the folder");
    assert_refused(&words("reproduce tables --time-limit 0.001"), "", "--time-limit ran out");
    assert_refused(&words("reproduce --markets 0"), "", "--markets");
}
