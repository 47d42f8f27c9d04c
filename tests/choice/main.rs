//! Choice models, their oracles and fitting.

#[path = "../common/draws.rs"]
mod draws;
#[path = "../common/random_models.rs"]
mod random_models;

mod fit;
mod fit_each;
mod models;
mod oracle;
mod range;
