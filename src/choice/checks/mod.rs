//! Checks on a model's `arguments` and on its `answers`. `checked` wraps a model in both.

mod answers;
mod arguments;
mod checked;

pub(super) use answers::{ROUNDING, ask};
pub(crate) use arguments::distinct;
pub(super) use arguments::{fill, problem, sorted};
pub(crate) use checked::{Checked, probabilities};
