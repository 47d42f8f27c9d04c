//! Times the paper's algorithms, optima and bounds at their target sizes, and checks their results.
//!
//! `make bench-paper` runs every case; `make bench-paper CASES="optimum plan"` runs those whose
//! names hold one of the words. A case that fails makes the run fail.

mod certificate;
mod harness;
mod optimum;
mod relaxations;
mod stronger;

use std::process::ExitCode;

fn main() -> ExitCode {
    let mut bench = harness::Bench::from_arguments();
    relaxations::run(&mut bench);
    certificate::run(&mut bench);
    optimum::run(&mut bench);
    stronger::run(&mut bench);
    bench.finish()
}
