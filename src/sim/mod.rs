//! The simulator: one loop in which both sides take their turns on a real engine.
//!
//! A `scenario` says how a market is played, and a `strategy` is a policy that is ready to play.
//! `simulation` has the loop: the `schedule` says whose turn it is, and the `round` shows her a list,
//! draws her `choices` and reports them to the `platform`, an engine set up for the market. Agents choose
//! as the market says, or else by `true_choices`. A round leaves a `run`, and runs give an `estimate`.
//! A `stateless` platform makes its lists without the engine's memory.
//!
//! `static_greedy` makes a plan from one such round, so `planner`, the entry point of all static
//! policies, is here too. A fully static plan has no turns, and is played by `simultaneous`.

mod choices;
mod estimate;
mod planner;
mod platform;
mod round;
mod run;
pub(crate) mod running;
mod scenario;
mod schedule;
mod simulation;
mod simultaneous;
mod stateless;
mod static_greedy;
mod strategy;
mod true_choices;

pub use estimate::Estimate;
pub(crate) use estimate::Mean;
pub use planner::plan;
pub(crate) use platform::Platform;
pub use run::Run;
pub use running::{Running, Split};
pub use scenario::{Sampling, Scenario, Turns};
pub(crate) use simulation::Simulation;
pub(crate) use strategy::Strategy;
pub(crate) use true_choices::TrueChoices;

pub use crate::policy::plan::Order;
