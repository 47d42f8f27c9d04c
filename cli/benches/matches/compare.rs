//! Runs `requite compare`, and judges its figures.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub const BOTH_EACH: &str = "--customer-picks each --supplier-picks each";
pub const UNLIMITED: &str = "--customer-seats unlimited --supplier-seats unlimited";

/// A difference of more standard errors than this is not put down to chance.
pub const SAMPLING_ERROR: f64 = 3.0;

/// A mean with its standard error.
#[derive(Clone, Copy)]
pub struct Figure(pub f64, pub f64);

impl Figure {
    pub fn over(self, base: Figure) -> Figure {
        let ratio = self.0 / base.0;
        Figure(ratio, (self.1.powi(2) + (ratio * base.1).powi(2)).sqrt() / base.0)
    }

    /// The figure in words, or an error if it is not `reference` within sampling error.
    pub fn agreeing(self, what: &str, reference: Figure) -> Result<String> {
        let (words, ratio) =
            (format!("{what} {self:.2} for {}", reference.0), self.over(reference));
        ensure!((ratio.0 - 1.0).abs() <= SAMPLING_ERROR * ratio.1, "{words}");
        Ok(words)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = formatter.precision().unwrap_or(1);
        write!(formatter, "{:.digits$} ± {:.digits$}", self.0, self.1)
    }
}

/// `words` with the verdict, which is an error unless the target `holds`.
pub fn verdict(holds: bool, words: String) -> Result<String> {
    ensure!(holds, "{words}");
    Ok(words + ": ok")
}

pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// The standard output of the command, given `arguments` and then the words of `options`.
pub fn requite(arguments: &[&OsStr], options: &str) -> Result<Vec<u8>> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_requite"));
    let output = command.args(arguments).args(options.split_whitespace()).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}

pub struct Compared(Value);

impl Compared {
    /// `files` has the market, and any options that name a file.
    pub fn new(files: &[&OsStr], options: &str) -> Result<Self> {
        let arguments = [&["compare".as_ref()], files].concat();
        let json = requite(&arguments, &format!("--no-bound --json {options}"))?;
        Ok(Self(serde_json::from_slice(&json)?))
    }

    pub fn number(&self, policy: &str, key: &str) -> Result<f64> {
        let mut entries = self.0["policies"].as_array().into_iter().flatten();
        let entry = entries.find(|entry| entry["policy"] == policy);
        entry.and_then(|entry| entry[key].as_f64()).context(format!("{policy} has no {key}"))
    }

    pub fn matches(&self, policy: &str) -> Result<Figure> {
        Ok(Figure(self.number(policy, "matches")?, self.number(policy, "std_error")?))
    }

    /// Holds greedy to `target` times `damped`, if there is a target.
    pub fn lead(&self, target: Option<f64>) -> Result<String> {
        let (greedy, damped) = (self.matches("greedy")?, self.matches("damped")?);
        let [own, theirs] = [self.number("greedy", "asking")?, self.number("damped", "asking")?];
        let ratio = greedy.over(damped);
        let words = format!(
            "greedy {greedy}, damped {damped}, asking {own:.2} and {theirs:.2}; ratio {ratio:.4}"
        );
        match target {
            Some(target) => verdict(ratio.0 >= target, format!("{words}, target {target}")),
            None => Ok(words + ", no target"),
        }
    }
}
