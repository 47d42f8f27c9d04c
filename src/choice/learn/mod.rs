//! Learning from choices, one at a time.
//!
//! Under both ways of picking, the gradient of the log-likelihood is what was picked less what was
//! predicted. So a list's prediction is counted when it is shown, and each pick whenever it comes.
//! Nobody has to report that she picked nobody, and the order of reports hardly matters.
//!
//! `line` learns one side's slope and intercept, `habits` what is particular to one agent, and `spread`
//! how much agents differ. All use IEEE operations alone, so that every CPU agrees.

mod habits;
mod line;
mod spread;

pub(crate) use habits::Habits;
pub(crate) use line::{Learner, MAX_SLOPE, MIN_SLOPE, Prediction};
pub(crate) use spread::KeennessSpread;
