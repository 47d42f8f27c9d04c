//! What callers pass in and get back: plain data, which knows nothing of an engine's state.

mod arrival;
mod config;
mod offer;
mod outcome;

pub use arrival::{Arrival, ModelArrival};
pub use config::{Capacity, Config, Options, Settings, SideConfig};
pub(crate) use offer::Decision;
pub use offer::{EmptyReason, Offer, Ticket};
pub(super) use offer::{FROM_BACKLOG, OfferEntry};
pub use outcome::{Outcome, OutcomeKind, ReleaseReason, Released};
