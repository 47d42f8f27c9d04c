//! `requite generate`.

mod common;

use common::{HEADER, assert_refused, json, spawn, stdout, words};
use requite::analysis::{Scenario, Simulator};
use requite::market::{Generator, Tastes};
use requite::policy::Policy;

#[test]
fn a_generated_file_is_the_librarys_market() -> requite::Result<()> {
    for (kind, tastes) in [
        ("paper", Tastes::Paper),
        ("mid", Tastes::Crowded { crowding: 0.5 }),
        ("flat --crowding 0.9", Tastes::Crowded { crowding: 0.9 }),
    ] {
        let csv =
            stdout(&words(&format!("generate {kind} --customers 9 --suppliers 6 --seed 4")), "");
        let result = json(&words("compare - --policy greedy --runs 5"), csv);
        let market = Generator::new(9, 6, tastes).generate(4)?;
        let estimate =
            Simulator::new(&market, Policy::Greedy, &Scenario::default())?.estimate(5)?;
        assert!(
            (result["policies"][0]["matches"].as_f64().unwrap() - estimate.matches).abs() < 1e-12
        );
    }
    Ok(())
}

#[test]
fn a_file_gets_what_standard_output_would() {
    let path = format!("{}/generated.csv", env!("CARGO_TARGET_TMPDIR"));
    assert_eq!(stdout(&["generate", "sensitivity", "--models", "2", "--output", &path], ""), "");
    let written = std::fs::read_to_string(&path).unwrap();
    assert!(written.starts_with(HEADER));
    assert_eq!(written, stdout(&words("generate sensitivity --models 2"), ""));
    assert_ne!(written, stdout(&words("generate sensitivity"), ""));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn(&words("generate mid"));
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
}

#[test]
fn bad_options_are_refused_by_name() {
    for (options, message) in [
        ("paper --crowding 0.5", "--crowding applies only to"),
        ("mid --models 3", "--models applies only to"),
        ("mid --crowding 2", "from 0 to 1"),
        ("mid --customers 0", "--customers"),
        ("mid --customers 1000000", "past the limit of 100000000"),
        ("paper --output no/such/folder.csv", "cannot write no/such/folder.csv"),
    ] {
        assert_refused(&words(&format!("generate {options}")), "", message);
    }
}
