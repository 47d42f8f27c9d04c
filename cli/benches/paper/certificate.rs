//! The configuration LP's bound: how much it certifies, and what it costs at scale.

use anyhow::{Result, ensure};
use requite::analysis::{
    BoundKind, BoundOptions, Effort, GapsOptions, Scenario, Simulator, best_bound, bound, gaps,
};
use requite::market::{Generator, Market, Tastes};
use requite::policy::{Class, Policy};
use requite::{Budget, Limit, Side};

use crate::harness::Bench;

const MARKETS: u64 = 20;

pub fn run(bench: &mut Bench) {
    for size in 2..=20 {
        bench.case(&format!("certificate of greedy {size} x {size}"), || certify(size));
    }

    let paper = Generator::new(1000, 500, Tastes::Paper);
    for (name, generator, supplier_limit) in [
        ("paper", paper, None),
        ("flat", Generator::flat(), None),
        ("mid", Generator::mid(), None),
        ("mid, supplier limit 2", Generator::mid(), Some(2)),
        ("crowded", Generator::crowded(), None),
    ] {
        bench.case(&format!("certificate 1000 x 500, {name}"), || {
            let mut market = generator.generate(1)?;
            let limit = supplier_limit.map_or(Ok(Limit::NONE), Limit::at_most)?;
            market.set_default_limit(Side::Supplier, limit);
            against_concave(&market)
        });
    }

    for class in Class::ALL {
        bench.case(&format!("best bound {class} 1000 x 500, mid"), || {
            let (market, first) = (Generator::mid().generate(1)?, Some(Side::Customer));
            let found = best_bound(&market, class, first, Effort::Quick, &mut Budget::unlimited())?;
            Ok(format!("at most {:.2} matches", found.matches))
        });
    }
    bench.case("gaps 1000 x 500, mid", || {
        let market = Generator::mid().generate(1)?;
        let found = gaps(&market, &GapsOptions::default(), &mut Budget::unlimited())?;
        let ranges = found.designs.map(|design| format!("{:.1}-{:.1}", design.lower, design.upper));
        Ok(ranges.join(", "))
    });
}

fn above(market: &Market, kind: BoundKind, first: Side) -> Result<(f64, f64)> {
    let mut options = BoundOptions::default();
    options.tolerance = 1e-4;
    let found = bound(market, kind, Some(first), &options, &mut Budget::unlimited())?;
    Ok((found.matches, found.gap))
}

fn greedy(market: &Market, first: Side, runs: u64) -> Result<f64> {
    let mut scenario = Scenario::default();
    scenario.first = first;
    Ok(Simulator::new(market, Policy::Greedy, &scenario)?.estimate(runs)?.matches)
}

/// Simulated greedy's mean share of the bound, from each side and, as in the paper, from the better.
fn certify(size: usize) -> Result<String> {
    let mut shares = [0.0; 3];
    for seed in 0..MARKETS {
        let market = Generator::new(size, size, Tastes::Paper).generate(seed)?;
        let [customers, suppliers] = Side::BOTH.map(|side| -> Result<_> {
            Ok((greedy(&market, side, 500)?, above(&market, BoundKind::ConfigurationLp, side)?.0))
        });
        let (a, b) = (customers?, suppliers?);
        for (mean, share) in
            shares.iter_mut().zip([a.0 / a.1, b.0 / b.1, a.0.max(b.0) / a.1.max(b.1)])
        {
            *mean += share / MARKETS as f64;
        }
    }
    let [customers, suppliers, better] = shares;
    let result = format!("{better:.3}; customers first {customers:.3}, suppliers {suppliers:.3}");
    ensure!(shares.iter().all(|&share| share >= 0.85), "{result}: below 0.85");
    Ok(result)
}

fn against_concave(market: &Market) -> Result<String> {
    let first = Side::Customer;
    let (ours, gap) = above(market, BoundKind::ConfigurationLp, first)?;
    let (concave, its_gap) = above(market, BoundKind::Concave, first)?;
    let greedy = greedy(market, first, 20)?;
    let result = format!("{ours:.2} (gap {gap:.2}), concave {concave:.2}, greedy {greedy:.1}");
    ensure!(greedy < ours && ours < concave - its_gap, "{result}");
    Ok(result)
}
