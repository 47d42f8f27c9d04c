//! Holds simulated matches to reference figures, and Requite to its lead over the strongest baseline.
//!
//! `make bench-matches` runs every case; `make bench-matches CASES="seats values"` runs those whose
//! names hold one of the words. A case that fails makes the run fail. Each ± is a standard error. The
//! cases that read `../shared/data` are skipped where it is absent. Most cases start the command line,
//! whose time is not in the CPU column.

mod applications;
mod compare;
mod generated;
#[path = "../paper/harness.rs"]
mod harness;
#[path = "../../../tests/common/mod.rs"]
mod markets;
mod real_tastes;
mod values;

use std::process::ExitCode;

fn main() -> ExitCode {
    let mut bench = harness::Bench::from_arguments();
    real_tastes::run(&mut bench);
    applications::run(&mut bench);
    generated::run(&mut bench);
    values::run(&mut bench);
    bench.finish()
}
