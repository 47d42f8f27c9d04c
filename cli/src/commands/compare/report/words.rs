//! The report's sentences about the policies and about what the figures rest on.

use requite::Side;
use requite::analysis::{Order, Scenario};
use requite::market::Market;
use requite::policy::Policy;

use super::super::comparison::Comparison;
use crate::output::counted;

/// A lead of fewer standard errors than this may be chance.
const CLEAR_LEAD: f64 = 2.0;

pub fn headline(comparison: &Comparison) -> String {
    let (base, others) = (&comparison.entries[0], &comparison.entries[1..]);
    let how = if comparison.runs.is_some() { "In simulation" } else { "In this model" };
    let Some(best) = others.iter().max_by(|a, b| a.matches.total_cmp(&b.matches)) else {
        return format!("{how}, {} gets {} matches", base.policy, comparison.figure(base.matches));
    };
    let is_clear = best.matches - base.matches > CLEAR_LEAD * best.std_error.hypot(base.std_error);
    let gain = 100.0 * (best.matches / base.matches - 1.0);
    match (is_clear, base.matches > 0.0) {
        (true, true) if gain >= 0.05 => {
            let digits = usize::from(gain < 10.0);
            format!(
                "{how}, {} gets {gain:.digits$}% more matches than {}",
                best.policy, base.policy
            )
        }
        (true, false) => format!("{how}, {} gets matches and {} none", best.policy, base.policy),
        _ => format!("{how}, no policy clearly beats {}", base.policy),
    }
}

pub fn describe(policy: Policy) -> String {
    let what = match policy {
        Policy::ByScore => "shows everyone their favourites, as most platforms do today",
        Policy::Reciprocal => "shows the pairs who like each other most",
        Policy::Tu => "is like reciprocal, but marks down those whom many others want",
        Policy::Greedy => "shows the list that adds the most matches, given the requests so far",
        Policy::BetterSide => "is greedy, from the side that did better in trial runs",
        Policy::CoinFlip => "is greedy, from a side picked at random",
        Policy::LookAhead => "is greedy, and also counts the requests that are still to come",
        Policy::TwoWay => "lets both sides ask and answer, in turns",
        Policy::FullyStatic | Policy::FullyStaticRounding => "fixes both sides' lists in advance",
        _ => "fixes the first side's lists in advance, for example in a nightly job",
    };
    format!("{policy} {what}.")
}

pub fn assumptions(comparison: &Comparison) -> Vec<String> {
    let Scenario { first, seed, in_flight, min_length, relevance, .. } = comparison.scenario;
    let (market, second) = (&comparison.named.market, first.other());
    let order = if comparison.scenario.order == Order::File { "the file's" } else { "random" };
    let mut items = vec![
        "Nothing here was measured on people. Test a policy live before you count on its gain.".into(),
        "The weights in the file are right. If they are noisy, or on too small a scale, the lead of \
         greedy shrinks or is lost. requite fit finds the scale from your logs."
            .into(),
        "Everyone looks once and picks one entry or nobody. The place in a list does not matter, \
         and nobody has more than one match."
            .into(),
        format!(
            "Unless a policy decides otherwise, {first}s arrive in {order} order and make requests, \
             and then {second}s answer."
        ),
        Side::BOTH.map(|side| limits(market, side)).join(" "),
    ];
    items.push(match (in_flight > 0.0, comparison.scenario.ignore_open_offers) {
        (false, _) => "Each choice is known before the next list is made.".into(),
        (true, is_ignored) => format!(
            "Each choice is known only after {}% of the {first}s have been served; until then its \
             list is {}.",
            (1e4 * in_flight).round() / 100.0,
            if is_ignored { "ignored" } else { "taken into account" }
        ),
    });
    if min_length > 0 || relevance > 0.0 {
        items.push(format!(
            "Policies that react to requests use a minimum list length of {min_length} and a \
             relevance of {relevance}."
        ));
    }
    items.push(match comparison.runs {
        Some(runs) => format!(
            "The figures are means over {}, with seed {seed}. The error bars cover chance within \
             these assumptions, and not errors in them.",
            counted(runs, "run")
        ),
        None => format!("The matches are exact. The rest is simulated, with seed {seed}."),
    });
    items
}

fn limits(market: &Market, side: Side) -> String {
    let usual = market.default_limit(side);
    let own = market.agents(side).filter(|&agent| market.limit(agent) != usual).count();
    let other = side.other().to_string();
    let most = match usual.get() {
        Some(limit) => format!("up to {}", counted(limit as usize, &other)),
        None => format!("any number of {other}s"),
    };
    let but = if own > 0 { format!(" ({own} with another limit)") } else { String::new() };
    format!("A {side} may be shown {most}{but}.")
}
