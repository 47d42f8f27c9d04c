//! How a caller follows a long computation, and stops it.

use std::fmt;
use std::ops::ControlFlow;

use crate::{Error, ErrorKind, Result};

/// How far a long computation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being computed, in words for people.
    pub stage: &'static str,
    /// The steps done in this stage.
    pub done: u64,
    /// The steps that the stage has, if that is known.
    pub total: Option<u64>,
}

/// Decides how long a computation may go on. The library reads no clock, so a time limit is a
/// watcher that does.
///
/// A computation that is stopped fails with [`ErrorKind::Cancelled`], unless it says that it
/// returns what it has so far.
///
/// ```
/// use std::ops::ControlFlow;
/// use std::time::{Duration, Instant};
///
/// let start = Instant::now();
/// let mut for_a_minute = |_: requite::Progress| {
///     let is_late = start.elapsed() > Duration::from_secs(60);
///     if is_late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
/// };
/// let budget = requite::Budget::watched(&mut for_a_minute);
/// assert!(!budget.is_spent());
/// ```
pub struct Budget<'a> {
    watcher: Option<&'a mut dyn FnMut(Progress) -> ControlFlow<()>>,
    is_spent: bool,
}

impl<'a> Budget<'a> {
    /// Lets every computation run to its end.
    pub fn unlimited() -> Self {
        Self { watcher: None, is_spent: false }
    }

    /// Calls `watcher` every few milliseconds of work, on the computing thread. Once it breaks, the
    /// budget is spent and the watcher is not called again.
    pub fn watched(watcher: &'a mut dyn FnMut(Progress) -> ControlFlow<()>) -> Self {
        Self { watcher: Some(watcher), is_spent: false }
    }

    /// Whether the watcher has asked to stop.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// Tells the watcher how far the work has come. A caller's own long loop may use it too.
    ///
    /// # Errors
    /// [`ErrorKind::Cancelled`] if the budget is spent.
    pub fn tick(&mut self, stage: &'static str, done: u64, total: Option<u64>) -> Result<()> {
        if let (Some(watcher), false) = (&mut self.watcher, self.is_spent) {
            self.is_spent = watcher(Progress { stage, done, total }).is_break();
        }
        if !self.is_spent {
            return Ok(());
        }
        let of_total = total.map(|total| format!(" of {total}")).unwrap_or_default();
        Err(Error::new(ErrorKind::Cancelled, format!("{stage}: stopped at step {done}{of_total}")))
    }
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Budget").field("is_spent", &self.is_spent).finish_non_exhaustive()
    }
}
