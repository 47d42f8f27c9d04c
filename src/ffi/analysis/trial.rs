//! How one of Requite's own adaptive policies fared against greedy.

use std::ffi::c_char;

use super::names;
use crate::analysis::Trial;
use crate::ffi::common::pointers::Growable;

/// "look-ahead" and "two-way" are tried against greedy on the market, and the better is kept.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_trial {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// The expected matches of the policy that was kept.
    pub matches: f64,
    /// Those of greedy: from the same side for "look-ahead", and the better side for "two-way".
    pub greedy_matches: f64,
    /// 1 if greedy was kept, else 0.
    pub kept_greedy: u32,
    /// 1 if both values are exact; 0 if they are simulated.
    pub is_exact: u32,
    /// The share of an optimum that it is proven to reach, up to any sampling error; or 0.
    pub guarantee: f64,
    /// The name of that optimum's class, or NULL. The text is static.
    pub guarantee_class: *const c_char,
}

// SAFETY: integers, floats and raw pointers, with no padding.
unsafe impl Growable for requite_trial {}

impl requite_trial {
    pub(crate) fn of(trial: &Trial) -> Self {
        let (guarantee, guarantee_class) = names::of_guarantee(trial.guarantee);
        Self {
            struct_size: 0,
            matches: trial.matches,
            greedy_matches: trial.greedy_matches,
            kept_greedy: trial.kept_greedy.into(),
            is_exact: trial.is_exact.into(),
            guarantee,
            guarantee_class,
        }
    }
}
