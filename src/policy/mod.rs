//! Policies: the rules for whom to serve next and what to show.
//!
//! [`Policy`] names them all, and [`Class`] says how much each may learn from choices. The baselines
//! rank by a score, which [`Damped`] lowers as requests come. The adaptive policies ask an engine, which a [`Forecast`] or [`TwoWay`] may
//! steer. The static ones make a [`Plan`] in advance, some by rounding a relaxation, whose dual also
//! gives the upper bounds. To play any of them on a market, see [`analysis`](crate::analysis).

pub(crate) mod adaptive;
pub(crate) mod baseline;
mod catalog;
mod class;
pub(crate) mod plan;
pub(crate) mod relaxation;

pub use adaptive::{Forecast, TwoWay};
pub use baseline::Damped;
pub use catalog::Policy;
pub use class::{Class, Guarantee};
pub use plan::{Plan, PlanOptions, PlanValue, Planned};

// One of the static policies simulates, so their entry point is defined a floor up.
pub use crate::sim::plan;
