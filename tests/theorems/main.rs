//! The paper's theorems, on seeded markets with every choice model and limit.

mod brackets;
#[path = "../common/mod.rs"]
mod common;
#[path = "../draws/mod.rs"]
mod draws;
mod factors;
mod gaps;
mod markets;
#[path = "../plain/mod.rs"]
mod plain;
#[path = "../random_models/mod.rs"]
mod random_models;
mod rounding;
mod worst_cases;
