//! The live engine: make one, serve an agent, record the choice.
//!
//! Each call on an engine runs inside `handle::with_engine`. In the order that a user meets them:
//!
//! - `config`: a market's rules, and how one process runs its engine.
//! - `handle`: making and freeing an engine.
//! - `offer`: serving an agent.
//! - `choice`: recording an agent's choice.
//! - `agents`: agents who change, leave and come back.
//! - `expiry`: the clock, and what it expires.
//! - `released`: requests that ended without a match.
//! - `inspect`: reading an engine's state.
//! - `tuning`: calibrating scores, and setting room aside.
//! - `persist`: snapshots, events, and offers that were decided elsewhere.

pub mod agents;
pub mod choice;
pub mod config;
pub mod expiry;
pub mod handle;
pub mod inspect;
pub mod offer;
pub mod persist;
pub mod released;
pub mod tuning;
