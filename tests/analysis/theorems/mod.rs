//! The paper's theorems, on seeded markets with every choice model and limit.

mod brackets;
mod factors;
mod gaps;
mod markets;
mod rounding;
mod worst_cases;
