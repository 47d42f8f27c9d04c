//! Selects, times and reports cases.

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use cpu_time::ProcessTime;

pub struct Bench {
    words: Vec<String>,
    cases: usize,
    failures: usize,
}

impl Bench {
    pub fn from_arguments() -> Self {
        // Cargo adds a flag of its own.
        let words = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
        println!("{:<52} {:>9} {:>9}  result", "case", "CPU s", "wall s");
        Self { words, cases: 0, failures: 0 }
    }

    /// Times `work`, if `name` is selected. It returns its result in words, or why that is wrong.
    pub fn case(&mut self, name: &str, work: impl FnOnce() -> Result<String>) {
        if !self.words.is_empty() && !self.words.iter().any(|word| name.contains(word)) {
            return;
        }
        let (cpu, wall) = (ProcessTime::now(), Instant::now());
        let result = work();
        let (cpu, wall) = (cpu.elapsed().as_secs_f64(), wall.elapsed().as_secs_f64());
        self.cases += 1;
        self.failures += usize::from(result.is_err());
        let result = result.unwrap_or_else(|error| format!("FAILED: {error:#}"));
        println!("{name:<52} {cpu:>9.3} {wall:>9.3}  {result}");
    }

    pub fn finish(&mut self) -> ExitCode {
        if self.cases == 0 {
            eprintln!("no case has any of {:?} in its name", self.words);
        } else if self.failures > 0 {
            eprintln!("{} of {} cases failed", self.failures, self.cases);
        } else {
            return ExitCode::SUCCESS;
        }
        ExitCode::FAILURE
    }
}
