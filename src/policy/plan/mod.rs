//! Assortments fixed in advance, and the policies that make them.
//!
//! `assortments` holds a [`Plan`]. `value` gives its expected matches: by `integral` for MNL agents,
//! and by `backlogs` for others. Each planner takes `options` and returns a [`Planned`]:
//!
//! - `continuous_greedy` follows the gradient of `ascent`;
//! - `lp_sampling` and `fully_static_rounding` round a relaxation, the latter by `dependent_rounding`;
//! - `fully_static` searches locally.

pub(crate) mod ascent;
mod assortments;
mod backlogs;
pub(crate) mod continuous_greedy;
mod dependent_rounding;
pub(crate) mod fully_static;
pub(crate) mod fully_static_rounding;
mod integral;
pub(crate) mod lp_sampling;
mod options;
mod planned;
mod value;

pub use assortments::Plan;
pub use options::{Order, PlanOptions};
pub use planned::Planned;
pub(crate) use planned::best_draw;
pub use value::PlanValue;
