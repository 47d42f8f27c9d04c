//! Fits a policy to one market, by trying its alternatives there.
//!
//! `damped` picks a setting of that baseline, `better_side` who goes first, `look_ahead` a forecast, and
//! `two_way` an order of service. The last two keep greedy where it does better, and tell of that in a `trial`.

mod better_side;
mod damped;
mod look_ahead;
mod trial;
mod two_way;

pub use better_side::{BetterSide, better_side};
pub(super) use damped::fit_damped;
pub use look_ahead::look_ahead;
pub use trial::Trial;
pub(super) use two_way::fit_two_way;
pub use two_way::two_way;
