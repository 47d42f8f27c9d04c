//! Deciding an offer. It only reads state, and holds the shared lock only for look-ups.
//!
//! Every decision starts from one `context`: the served agent, her backlog and the offer that this
//! one replaces. A [`Method`] then finds the best list: `logit` by the vector search, for which
//! `lookup` supplies the rewards, or `models` by the agents' own choice models. `each` adapts the
//! former to those who pick each, and `scratch` lends the
//! working memory.

mod context;
mod each;
mod logit;
mod lookup;
mod models;
mod scratch;

pub(super) use context::{Method, OfferContext, decide};
pub(super) use logit::ByLogit;
pub(super) use models::ByModels;
pub(super) use scratch::{Scratch, ScratchPool};
