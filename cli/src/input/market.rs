//! A market from the files that the options name.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use requite::Side;

use super::agents;
use super::json;
use super::matrix::{self, Matrix};
use super::named_market::NamedMarket;
use super::pairs::{self, PairColumns};
use super::source::{HELP_HEADING, Source, TextOptions};
use super::values::ValueOptions;

/// The options that say how a market is stored.
#[derive(clap::Args)]
pub struct MarketFiles {
    /// The suppliers' numbers as a labelled matrix; MARKET is then the customers', a row for each
    #[arg(long, value_name = "FILE")]
    #[arg(help_heading = HELP_HEADING)]
    supplier_matrix: Option<PathBuf>,

    /// CSV file that gives agents their own values, with the columns side, agent, limit and outside
    #[arg(long = "agents", value_name = "FILE")]
    #[arg(help_heading = HELP_HEADING)]
    agents_file: Option<PathBuf>,

    #[command(flatten)]
    value_options: ValueOptions,

    #[command(flatten)]
    pair_columns: PairColumns,

    #[command(flatten)]
    text_options: TextOptions,
}

impl MarketFiles {
    pub fn read(&self, path: &Path) -> Result<NamedMarket> {
        let paths = [Some(path), self.supplier_matrix.as_deref(), self.agents_file.as_deref()];
        let piped = paths.into_iter().flatten().filter(|path| path.as_os_str() == "-");
        ensure!(piped.count() <= 1, "only one file can come from standard input");

        let source = |path| Source::read(path, &self.text_options);
        let values = Side::BOTH.map(|side| self.value_options.of(side));
        let mut named = match &self.supplier_matrix {
            Some(back) => {
                let hers = Matrix::read(&source(path)?, values[0])?;
                let back = Matrix::read(&source(back)?, values[1])?;
                matrix::join(hers, &back)?
            }
            None => match source(path)? {
                source if json::is_json(path, &source) => json::read(&source, values)?,
                source => pairs::read(&source, &self.pair_columns, values)?,
            },
        };
        if let Some(path) = &self.agents_file {
            agents::apply(&source(path)?, &mut named)?;
        }
        Ok(named)
    }
}
