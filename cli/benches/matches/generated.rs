//! Generated markets: the lead over `damped`, and what a platform gives up by keeping no state.

use std::path::PathBuf;

use anyhow::Result;

use crate::compare::{BOTH_EACH, Compared, requite, scratch, verdict};
use crate::harness::Bench;

/// The engine's constants were chosen on the markets of seed 0, and on none of this one.
const FRESH: u64 = 1_000_000;

pub fn run(bench: &mut Bench) {
    for kind in ["flat", "scarce"] {
        bench.case(&format!("lead: {kind}"), || lead(kind, 0, "", Some(0.995)));
    }
    for kind in ["mid", "crowded"] {
        for seats in [1, 3] {
            for (customers, suppliers, target) in [
                ("one", "one", Some(if seats == 3 { 1.04 } else { 0.995 })),
                ("each", "each", Some(0.995)),
                ("one", "each", None),
                ("each", "one", None),
            ] {
                let options = format!(
                    "--supplier-seats {seats} --customer-picks {customers} --supplier-picks {suppliers}"
                );
                let name =
                    format!("lead: {kind}, seats {seats}, picks {customers} and {suppliers}");
                bench.case(&name, || lead(kind, 0, &options, target));
            }
            bench.case(&format!("lead: fresh {kind}, seats {seats}, picks each and each"), || {
                lead(kind, FRESH, &format!("--supplier-seats {seats} {BOTH_EACH}"), Some(0.995))
            });
        }
        bench.case(&format!("lead: {kind}, seats 3 for all, picks each and each"), || {
            let options = format!("--customer-seats 3 --supplier-seats 3 {BOTH_EACH}");
            lead(kind, 0, &options, Some(0.995))
        });
    }
    stateless(bench);
}

fn market(kind: &str, seed: u64) -> Result<PathBuf> {
    let path = scratch(&format!("{kind}-{seed}.csv"));
    let arguments = ["generate".as_ref(), "--output".as_ref(), path.as_os_str()];
    requite(&arguments, &format!("{kind} --seed {seed}"))?;
    Ok(path)
}

fn compare(kind: &str, seed: u64, options: &str) -> Result<Compared> {
    Compared::new(&[market(kind, seed)?.as_ref()], &format!("--customer-limit 10 {options}"))
}

fn lead(kind: &str, seed: u64, options: &str, target: Option<f64>) -> Result<String> {
    compare(kind, seed, &format!("--policy damped,greedy --runs 200 {options}"))?.lead(target)
}

fn stateless(bench: &mut Bench) {
    for (name, options) in [
        ("choices known at once", String::new()),
        ("0.1 in flight", "--in-flight 0.1".into()),
        ("0.5 in flight", "--in-flight 0.5".into()),
        ("supplier limit 1", "--supplier-limit 1".into()),
        ("3 seats", "--supplier-seats 3".into()),
        ("3 seats, picks each", format!("--supplier-seats 3 {BOTH_EACH}")),
    ] {
        bench.case(&format!("stateless: mid, {name}"), || {
            let greedy = |flag| {
                let options = format!("--policy greedy --runs 100 {options} {flag}");
                compare("mid", 0, &options)?.matches("greedy")
            };
            let (with, without) = (greedy("")?, greedy("--stateless")?);
            let ratio = without.over(with);
            let words = format!("{without} against {with} with state; ratio {ratio:.4}");
            // A load is all that the paper's model needs to know.
            if options.is_empty() { verdict(ratio.0 > 0.999, words) } else { Ok(words) }
        });
    }
}
