//! The report's sentences about the policies and about what the figures rest on.

use requite::Side;
use requite::analysis::{Order, Scenario};
use requite::market::Market;
use requite::policy::Policy;

use super::super::comparison::Comparison;
use super::super::lead::Lead;
use crate::output::counted;
use crate::seating;

/// Readers of the page know the product, and not its policies.
pub fn name(policy: Policy) -> String {
    match policy {
        Policy::Greedy => "Requite".into(),
        Policy::LookAhead => "Requite with look-ahead".into(),
        Policy::Learning => "Requite with learning".into(),
        _ => policy.to_string(),
    }
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

pub fn headline(comparison: &Comparison) -> String {
    let how = if comparison.runs.is_some() { "In simulation" } else { "In this model" };
    let over_first = || Lead::over_first(&comparison.entries, comparison.is_by_value());
    let Some(lead) = comparison.lead().or_else(over_first) else {
        let only = &comparison.entries[0];
        let matches = comparison.figure(only.matches.mean);
        return format!("{how}, {} gets {matches} matches", name(only.policy));
    };
    let (best, mut base, measure) = (name(lead.best.policy), name(lead.base.policy), lead.measure);
    if comparison.lead().is_some() && comparison.entries.len() > 2 {
        base += ", the strongest baseline here";
    }
    match lead.share().map(|share| 100.0 * share.mean) {
        Some(gain) if lead.is_clear() && gain >= 0.05 => {
            let digits = usize::from(gain < 10.0);
            format!("{how}, {best} gets {gain:.digits$}% more {measure} than {base}")
        }
        None if lead.is_clear() => format!("{how}, {best} gets matches, unlike {base}"),
        _ => format!("{how}, no policy clearly beats {base}"),
    }
}

/// What the lead over the strongest baseline costs, and the same beside `by-score`.
pub fn summary(comparison: &Comparison) -> Option<String> {
    let Lead { best, base, .. } = comparison.lead()?;
    let mut text = format!(
        "Under {}, {} of the {}s ask anyone, against {} under {}",
        name(best.policy),
        percent(best.asking?),
        comparison.scenario.first,
        percent(base.asking?),
        base.policy
    );
    let usual = comparison.entries.iter().find(|entry| entry.policy == Policy::ByScore);
    if let Some(usual) = usual.filter(|usual| usual.policy != base.policy) {
        text += &format!(" and {} under {}", percent(usual.asking?), usual.policy);
    }
    Some(text + ".")
}

pub fn describe(policy: Policy) -> String {
    let what = match policy {
        Policy::ByScore => "shows everyone their favourites, as most platforms do today",
        Policy::Reciprocal => "shows the pairs who like each other most",
        Policy::Tu => "is like reciprocal, but marks down those whom many others want",
        Policy::Damped => {
            "is reciprocal or tu, but marks down those who have many requests waiting, as much as \
             did best in trial runs"
        }
        Policy::Greedy => {
            "shows the list that adds the most matches, given the requests so far. The command line \
             calls it greedy"
        }
        Policy::BetterSide => "is Requite, from the side that did better in trial runs",
        Policy::CoinFlip => "is Requite, from a side picked at random",
        Policy::LookAhead => "also counts the requests that are still to come",
        Policy::TwoWay => "lets both sides ask and answer, in turns",
        Policy::FullyStatic | Policy::FullyStaticRounding => "fixes both sides' lists in advance",
        _ => "fixes the first side's lists in advance, for example in a nightly job",
    };
    format!("{} {what}.", name(policy))
}

pub fn assumptions(comparison: &Comparison) -> Vec<String> {
    let Scenario { first, seed, in_flight, min_length, relevance, .. } = comparison.scenario;
    let (market, second) = (&comparison.named.market, first.other());
    let order = if comparison.scenario.order == Order::File { "the file's" } else { "random" };
    let mut items = vec![
        "Nothing here was measured on people. Test a policy live before you count on its gain.".into(),
        "The weights in the file are right. If they are noisy, or on too small a scale, the lead of \
         Requite shrinks or is lost. requite fit finds the scale from your logs."
            .into(),
        choices(market),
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
    if comparison.scenario.stateless {
        items.push("Requite keeps no state: each call tells it of the waiting requests.".into());
    }
    if min_length > 0 || relevance > 0.0 {
        items.push(format!(
            "The policies that ask the engine use a minimum list length of {min_length} and a \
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

fn choices(market: &Market) -> String {
    if !market.is_ongoing() {
        return "Everyone looks once and picks one entry or nobody. The place in a list does not \
                matter, and nobody has more than one match."
            .into();
    }
    let [customers, suppliers] = Side::BOTH.map(|side| {
        seating::describe(market, side).unwrap_or(format!("{side}s have 1 seat and pick one"))
    });
    format!(
        "Everyone has one turn. A seat is room for one match, and to pick each is to decide on every \
         entry of a list by itself. The {customers}; the {suppliers}."
    )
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
