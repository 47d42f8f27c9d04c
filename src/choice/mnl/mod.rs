//! The exact best assortment under the multinomial logit.
//!
//! A set beats the value R exactly when `Σ weight·(reward − R)` over it exceeds `outside·R`. Call
//! `weight·(reward − R)` an entry's *score*: the best set to try at R is the top `limit` scores.
//! Its value is the next R, until that stops rising.
//!
//! Every path runs the same steps on sixteen logical lanes, with IEEE operations only (no fused
//! multiply-add, no estimates), which is why they agree to the bit.

mod best;
mod guess;
mod kernels;
mod oracle;
mod pool;
mod search;
mod shortlist;
mod twins;

pub(crate) use best::Best;
pub(crate) use kernels::{HIDDEN, LANES, convert, pack, prefetch};
pub use oracle::{Assortment, AssortmentProblem, Oracle};
pub(crate) use pool::Ceiling;
pub(crate) use search::{Rewards, Search};
pub(crate) use shortlist::Rules;
