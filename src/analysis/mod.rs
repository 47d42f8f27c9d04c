//! What a policy achieves on a known market.
//!
//! ```
//! use requite::analysis::{Scenario, Simulator};
//! use requite::market::{Generator, Tastes};
//! use requite::policy::Policy;
//!
//! let market = Generator::new(40, 20, Tastes::Paper).generate(1)?;
//! let simulate = |policy| Simulator::new(&market, policy, &Scenario::default())?.estimate(100);
//! assert!(simulate(Policy::Greedy)?.matches > simulate(Policy::ByScore)?.matches);
//! # Ok::<(), requite::Error>(())
//! ```

mod better_side;
mod bound;
mod estimate;
mod exact;
mod gaps;
mod look_ahead;
mod misjudged;
mod optimum;
mod simulator;
mod trial;
mod two_way;
mod worst_case;

pub use crate::policy::run::Run;
pub use crate::policy::scenario::{Order, Sampling, Scenario, Turns};
pub use better_side::{BetterSide, better_side};
pub use bound::{Bound, BoundKind, BoundOptions, BoundStatus, Effort, best_bound, bound};
pub use estimate::Estimate;
pub use exact::exact_matches;
pub use gaps::{Design, Gap, Gaps, GapsOptions, gaps};
pub use look_ahead::look_ahead;
pub use misjudged::{Misjudged, Mistake};
pub use optimum::{Optimum, optimum};
pub use simulator::Simulator;
pub use trial::Trial;
pub use two_way::two_way;
pub use worst_case::{Witness, WorstCase};
