//! Choice models and their best-assortment oracles.

mod cpu;
pub(crate) mod mnl;

pub use cpu::CpuPath;
pub(crate) use cpu::on_path;
pub use mnl::{Assortment, AssortmentProblem, Oracle};
