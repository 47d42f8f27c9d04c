//! Markets with any choice models, and the paper's experiments.

#[path = "../common/mod.rs"]
mod common;
mod json_markets;
mod reproduce;
