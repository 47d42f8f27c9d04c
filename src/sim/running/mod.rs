//! The running market: people keep arriving, and those who were asked answer at any time.
//!
//! `pace` has its settings. A `live` market serves one arrival or one answer on a real engine, with
//! the `lists` of a policy. `clock` says who comes when, and `arms` under which of two policies.

mod arms;
mod clock;
mod lists;
mod live;
mod pace;

pub(crate) use arms::Arms;
pub use arms::Split;
pub(crate) use lists::Lists;
pub(crate) use live::{Play, Tally};
pub use pace::Running;
