//! Choice models and their best-assortment oracles.

pub(crate) mod checks;
mod cpu;
pub(crate) mod logit;
pub(crate) mod mnl;
mod model;
mod search;

pub use cpu::CpuPath;
pub(crate) use cpu::on_path;
pub use mnl::{Assortment, AssortmentProblem, Oracle};
pub use model::{ChoiceModel, Quality, Selection};
pub use search::MAX_ENUMERATED;
