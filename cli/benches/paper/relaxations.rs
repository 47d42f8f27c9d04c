//! The bounds, and the two policies that round a relaxation.

use anyhow::{Result, ensure};
use requite::analysis::{BoundKind, BoundOptions, BoundStatus, bound};
use requite::market::{Generator, Market, Tastes};
use requite::{Budget, Limit, Side};

use crate::harness::Bench;

pub fn run(bench: &mut Bench) {
    for limit in [None, Some(5)] {
        let limits = limit.map_or("no limits".into(), |limit| format!("limits {limit}"));
        for &kind in BoundKind::ALL {
            let size = if kind == BoundKind::ConfigurationLp { 30 } else { 500 };
            bench.case(&format!("bound {kind} {size} x {size}, {limits}"), || {
                let (market, options) = (market(size, limit)?, BoundOptions::default());
                let found = bound(&market, kind, None, &options, &mut Budget::unlimited())?;
                ensure!(found.status == BoundStatus::Converged, "{found:?}");
                Ok(format!("at most {:.4} matches", found.matches))
            });
        }
    }
}

fn market(size: usize, limit: Option<u32>) -> Result<Market> {
    let mut market = Generator::new(size, size, Tastes::Paper).generate(1)?;
    for side in Side::BOTH {
        market.set_default_limit(side, limit.map_or(Ok(Limit::NONE), Limit::at_most)?);
    }
    Ok(market)
}
