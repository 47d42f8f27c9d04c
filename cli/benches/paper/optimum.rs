//! The exact optima: each at its target size, then against every figure that the paper publishes.

#[path = "../../../tests/common/mod.rs"]
mod markets;

use anyhow::{Result, ensure};
use requite::analysis::optimum;
use requite::market::{Generator, Market, Tastes};
use requite::policy::Class;
use requite::{Budget, Limit, Side};

use crate::harness::Bench;

const SIZES: [(Class, &[usize]); 4] = [
    (Class::FullyStatic, &[6, 8, 10]),
    (Class::OneSidedStatic, &[5, 6]),
    (Class::OneSidedAdaptive, &[7, 8]),
    (Class::FullyAdaptive, &[5, 6]),
];

pub fn run(bench: &mut Bench) {
    for (class, sizes) in SIZES {
        for &size in sizes {
            let market = || Generator::new(size, size, Tastes::Paper).generate(1);
            bench.case(&format!("optimum {class} {size}x{size}"), || solve(&market()?, class));
            bench.case(&format!("optimum {class} {size}x{size}, limits of 3"), || {
                let (mut market, limit) = (market()?, Limit::at_most(3)?);
                Side::BOTH.into_iter().for_each(|side| market.set_default_limit(side, limit));
                solve(&market, class)
            });
        }
    }

    let Some(path) = markets::shared_file("published-markets.jsonl") else { return };
    let published = markets::cases(&std::fs::read_to_string(path).expect("the file is readable"));
    for (class, key) in Class::ALL.into_iter().zip(["OPT_FS", "OPT_OS", "OPT_OA", "OPT_FA"]) {
        let figures = published.iter().filter_map(|case| {
            Some((case, case.values["published"][key].as_f64()?, case.market.count(Side::Customer)))
        });
        for figures in figures.collect::<Vec<_>>().chunk_by(|a, b| a.2 == b.2) {
            let size = figures[0].2;
            bench.case(&format!("published optimum {class} {size}x{size}"), || {
                // The paper solved the fully static class to a gap of 1%.
                let most = if class == Class::FullyStatic { 0.01 } else { 1e-5 };
                let mut worst: f64 = 0.0;
                for &(case, figure, _) in figures {
                    let ours =
                        optimum(&case.market, class, None, &mut Budget::unlimited())?.matches;
                    let excess = ours / figure - 1.0;
                    ensure!(
                        (-1e-5..=most).contains(&excess),
                        "line {}: {ours}, not {figure}",
                        case.line
                    );
                    worst = worst.max(excess.abs());
                }
                Ok(format!("{} markets agree, within {worst:.1e}", figures.len()))
            });
        }
    }
}

fn solve(market: &Market, class: Class) -> Result<String> {
    Ok(format!("{:.6} matches", optimum(market, class, None, &mut Budget::unlimited())?.matches))
}
