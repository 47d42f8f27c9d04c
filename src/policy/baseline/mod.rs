//! The baselines, which never look at earlier choices.
//!
//! `ranking` keeps each agent's top candidates by a fixed score. `tu` solves for the factors in the
//! score of that name.

mod ranking;
mod tu;

pub(crate) use ranking::{Entry, Ranking, Ties};
