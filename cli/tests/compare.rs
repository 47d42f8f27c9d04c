//! `requite compare`, against reference values.

mod common;

use common::markets::{shared_file, small_markets};
use common::{HEADER, assert_refused, json, limit_options, stdout, to_csv, words};
use requite::{CpuPath, Side};
use serde_json::Value;

fn figures(entry: &Value) -> (f64, f64) {
    (entry["matches"].as_f64().unwrap(), entry["std_error"].as_f64().unwrap())
}

#[test]
fn greedy_meets_every_exact_value_of_the_small_markets() {
    for case in small_markets() {
        for (index, first) in Side::BOTH.into_iter().enumerate() {
            let mut command =
                format!("compare - --order file --policy greedy --no-bound --first {first}s");
            command += &limit_options(&case.market);
            let with = |options: &str| {
                let result = json(&words(&format!("{command} {options}")), to_csv(&case.market));
                figures(&result["policies"][0])
            };
            let exact = case.values["greedy"][index].as_f64().unwrap();
            let (matches, error) = with("--exact");
            assert!(
                (matches - exact).abs() <= 1e-5 * exact && error == 0.0,
                "{command}: {matches}"
            );

            let (matches, error) = with(&format!("--runs 10000 --seed {}", case.line));
            assert!(error < 0.01, "{command}: the error {error} is too wide to tell");
            assert!(
                (matches - exact).abs() < 4.0 * error + 1e-6,
                "{command}: {matches} for {exact}"
            );
        }
    }
}

#[test]
fn speed_dating_agrees_with_an_independent_simulation() {
    let Some(path) = shared_file("speed-dating.csv") else { return };
    let result = json(&["compare", path.to_str().unwrap(), "--customer-limit", "3"], "");
    assert_eq!([&result["customers"], &result["suppliers"]], [277, 274]);
    assert_eq!(result["cpu_path"], CpuPath::best().to_string());
    let reference =
        [("by-score", 79.05), ("reciprocal", 98.10), ("tu", 103.26), ("greedy", 126.91)];
    for (index, (policy, expected)) in reference.into_iter().enumerate() {
        let entry = &result["policies"][index];
        let (matches, error) = figures(entry);
        assert_eq!(entry["policy"], policy);
        assert!(error < 0.2 && (matches - expected).abs() < 3.0 * error.hypot(0.10), "{entry}");
    }
}

fn small_crowded_market() -> String {
    stdout(&words("generate crowded --customers 60 --suppliers 30"), "")
}

#[test]
fn results_follow_the_seed_and_not_the_number_of_threads() {
    let market = small_crowded_market();
    let with = |options| {
        json(&words(&format!("compare - --runs 33 --no-bound {options}")), &market)["policies"]
            .clone()
    };
    assert_eq!(with("--threads 1"), with("--threads 2"));
    assert_ne!(with("--seed 1"), with("--seed 2"));
}

#[test]
fn offers_in_flight_cost_matches_and_more_when_ignored() {
    let market = small_crowded_market();
    let with = |options| {
        let command = format!(
            "compare - --policy greedy --customer-limit 3 --runs 2000 --no-bound {options}"
        );
        figures(&json(&words(&command), &market)["policies"][0])
    };
    let results = ["", "--in-flight 1", "--in-flight 1 --ignore-open-offers"].map(with);
    for pair in results.windows(2) {
        assert!(pair[0].0 - pair[1].0 > 3.0 * pair[0].1.hypot(pair[1].1), "{results:?}");
    }
}

#[test]
fn the_table_names_the_market_the_path_and_each_policy_once() {
    // The customer's weight is so large that she always asks.
    let market = format!("{HEADER}\na,b,1e50,3\n");
    let command = words("compare - --policy tu,greedy --policy tu --runs 1");
    let expected = format!(
        "1 customer, 1 supplier, 1 pair
Simulated: 1 run, customers first, seed 0, CPU path {}

policy  matches  std error  vs tu  share of best
tu       0.7500          -  +0.0%         100.0%
greedy   0.7500          -  +0.0%         100.0%

The best one-sided-static policy gets 0.7500
The best one-sided-adaptive policy gets 0.7500
",
        CpuPath::best()
    );
    assert_eq!(stdout(&command, &market), expected);
    assert_eq!(json(&command, &market)["policies"][0]["std_error"], Value::Null);
}

#[test]
fn each_share_is_of_the_optimum_of_its_own_class_and_side() {
    for case in small_markets().into_iter().filter(|case| case.market.pair_count() <= 9) {
        let mut command =
            "compare - --exact --policy tu,greedy,better-side --first suppliers".to_owned();
        command += &limit_options(&case.market);
        let result = json(&words(&command), to_csv(&case.market));
        let optimum = |key: &str, side: usize| case.values["optimum"][key][side].as_f64().unwrap();
        let either = optimum("one-sided-adaptive", 0).max(optimum("one-sided-adaptive", 1));
        for (index, best) in
            [optimum("one-sided-static", 1), optimum("one-sided-adaptive", 1), either]
                .into_iter()
                .enumerate()
        {
            let entry = &result["policies"][index];
            let share = entry["share_of_best"].as_f64().unwrap_or(0.0);
            assert!((share * best - figures(entry).0).abs() < 1e-5, "{command}: {entry}");
            assert_eq!(entry["bound_is_optimum"], true);
        }
    }
}

#[test]
fn a_share_of_a_mere_bound_is_marked_and_can_be_skipped() {
    let market = small_crowded_market();
    let command = "compare - --policy greedy --customer-limit 3 --runs 200";
    let entry = &json(&words(command), &market)["policies"][0];
    assert!((0.5..1.0).contains(&entry["share_of_best"].as_f64().unwrap()), "{entry}");
    assert!(stdout(&words(command), &market).contains(">= "));
    let skipped = json(&words(&format!("{command} --no-bound")), &market);
    assert_eq!(skipped["policies"][0].get("bound"), None);
}

#[test]
fn both_controls_reach_the_engine() {
    // Alone, x gives 1/2 * 3/4. Beside it y, who never accepts, takes half of the choices.
    let market = format!("{HEADER}\na,x,1,3\na,y,2,1e-9\n");
    for (options, expected) in [("", 0.375), ("--min-length 2", 0.1875), ("--relevance 1", 0.1875)]
    {
        let result = json(&words(&format!("compare - --policy greedy --exact {options}")), &market);
        assert!((figures(&result["policies"][0]).0 - expected).abs() < 1e-6, "{options}");
    }
}

#[test]
fn better_side_names_the_side_that_it_picked() {
    let market = format!("{HEADER}\na,x,1,1\na,y,1,1\na,z,3,1\n");
    for sampling in ["", "--side-runs 500", "--epsilon 0.2 --delta 0.1"] {
        let command = format!("compare - --policy tu,better-side --runs 5 {sampling}");
        let result = json(&words(&command), &market);
        assert_eq!(result["policies"][0]["policy"], "tu");
        assert_eq!(result["policies"][1]["first"], "suppliers");
    }
}

#[test]
fn work_past_a_limit_is_refused_with_the_reason() {
    let market = small_crowded_market();
    for (options, message) in [
        ("--exact", "60 customers can choose among 30: simulate it"),
        ("--exact --in-flight 0.5", "no exact value with offers in flight"),
        ("--policy better-side --epsilon 0.01 --delta 0.01", "the limit is 10000000"),
        ("--policy better-side --epsilon -1 --delta 0.01", "epsilon is -1"),
        ("--time-limit 1e-9", "--time-limit ran out"),
    ] {
        assert_refused(&words(&format!("compare - {options}")), &market, message);
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    for (options, message) in [
        ("--policy best", "by-score, reciprocal, tu, greedy"),
        ("--exact --runs 5", "cannot be used with"),
        ("--epsilon 0.1", "--delta"),
        ("--runs 0", "--runs"),
        ("--runs 10000001", "--runs"),
        ("--customer-limit 0", "leave the option out for no limit"),
        ("--supplier-limit -1", "whole number from 1"),
        ("--in-flight 1.5", "from 0 to 1"),
        ("--in-flight nan", "from 0 to 1"),
        ("--first hosts", "customers, suppliers"),
    ] {
        assert_refused(&words(&format!("compare - {options}")), "", message);
    }
}
