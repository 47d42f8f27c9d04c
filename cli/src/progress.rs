//! The progress line and the time limit of long commands.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish};
use requite::{Budget, ErrorKind, Progress};

/// A command that ends sooner than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(300);

/// The options of every command that may take long.
#[derive(clap::Args)]
pub struct ProgressOptions {
    /// Stop computing after this many seconds [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl ProgressOptions {
    /// Starts the clock. Drop the watch before printing, which clears its line.
    pub fn start(&self) -> Watch {
        Watch { time_limit: self.time_limit, ..Watch::unlimited() }
    }
}

/// One clock and one progress line, which threads may share.
pub struct Watch {
    start: Instant,
    time_limit: Option<Duration>,
    line: ProgressBar,
}

impl Watch {
    pub fn unlimited() -> Self {
        // It draws to standard error, and only if that is a terminal.
        let line = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        Self { start: Instant::now(), time_limit: None, line }
    }

    /// Runs `work` with a budget that shows its progress and ends at the time limit.
    pub fn run<T>(&self, work: impl FnOnce(&mut Budget) -> requite::Result<T>) -> Result<T> {
        work(&mut Budget::watched(&mut |progress| self.see(progress))).map_err(|error| {
            let is_late = error.kind() == ErrorKind::Cancelled;
            let error = anyhow::Error::new(error);
            if is_late { error.context("the time given by --time-limit ran out") } else { error }
        })
    }

    pub fn show(&self, stage: &str, done: u64, total: Option<u64>) {
        let elapsed = self.start.elapsed();
        if elapsed >= QUIET_START && !self.line.is_hidden() {
            let steps = match total {
                Some(total) => format!("{:.0}%", 100.0 * done as f64 / total.max(1) as f64),
                None => format!("step {done}"),
            };
            self.line.set_message(format!("{stage}: {steps}, {} s", elapsed.as_secs()));
            self.line.tick();
        }
    }

    fn see(&self, Progress { stage, done, total, .. }: Progress) -> ControlFlow<()> {
        self.show(stage, done, total);
        match self.time_limit {
            Some(limit) if self.start.elapsed() >= limit => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds above 0")
}
