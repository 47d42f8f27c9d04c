//! Optima, bounds and the paper's theorems.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/draws.rs"]
mod draws;
#[path = "../common/plain.rs"]
mod plain;
#[path = "../common/random_models.rs"]
mod random_models;

mod bounds;
mod imports;
mod optima;
mod theorems;
