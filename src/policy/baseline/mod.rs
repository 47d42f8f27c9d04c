//! The baselines: what a platform would do without the engine.
//!
//! `scores` has the three fixed scores, for one of which `tu` solves. A `top` is one agent's best
//! candidates by a score, and a `ranking` keeps everyone's. `damped` lowers a score as requests come.
//! Both `tu` and `damped` measure demand against each agent's `capacity`.

mod capacity;
mod damped;
mod ranking;
mod scores;
mod top;
mod tu;

pub use damped::Damped;
pub(crate) use ranking::Ranking;
pub(crate) use scores::Scores;
pub(crate) use top::{Entry, Top};
