//! A market from a JSON file, in which each agent has a choice model and a limit of her own.

mod model;
mod schema;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use requite::market::MarketBuilder;
use requite::{Agent, Limit, Side};
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::model::{Others, Preferences};
use self::schema::{File, Header};
use super::named_market::NamedMarket;
use super::names::Names;
use super::source::Source;
use super::table::quoted;
use super::values::Values;
use crate::output::printable;

const VERSION: f64 = 1.0;

/// Standard input has no name to go by, and a header hardly starts with a brace.
pub fn is_json(path: &Path, source: &Source) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        || source.text.trim_start().starts_with('{')
}

pub fn read(source: &Source, values: [Values; 2]) -> Result<NamedMarket> {
    ensure!(
        values == [Values::WEIGHTS; 2],
        "{} is JSON, whose models say what its numbers are: leave out --values and calibrations",
        source.name
    );
    // The version comes first: a newer file may have keys that this release does not know.
    check_version(source).with_context(|| source.name.clone())?;
    build(parse(source)?).with_context(|| source.name.clone())
}

fn check_version(source: &Source) -> Result<()> {
    let is_object = source.text.trim_start().starts_with('{');
    ensure!(
        is_object,
        "expected one JSON object with \"version\", \"customers\" and \"suppliers\""
    );
    // A fault of syntax is reported by the full reading.
    let Ok(Header { version }) = parse(source) else { return Ok(()) };
    match version.as_f64() {
        Some(VERSION) => Ok(()),
        Some(newer) if newer > VERSION && newer.fract() == 0.0 => {
            bail!("the file has version {newer}, but this release reads only version {VERSION}")
        }
        _ if version == Value::Null => bail!("the version is missing: add \"version\": {VERSION}"),
        _ => bail!("the version must be the number {VERSION}"),
    }
}

fn parse<T: DeserializeOwned>(source: &Source) -> Result<T> {
    serde_json::from_str(&source.text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let message = error.to_string();
        let cause = message.strip_suffix(&format!(" at line {line} column {column}"));
        let cause = match error.is_eof() {
            true => "the file ends too early".to_owned(),
            false => {
                printable(&cause.unwrap_or(&message).replace("expected f64", "expected a number"))
            }
        };
        anyhow!("{}, line {line}, column {column}: {cause}", source.name)
    })
}

fn build(file: File) -> Result<NamedMarket> {
    let sides = [file.customers.0, file.suppliers.0];
    let names: [Names; 2] = sides.each_ref().map(|agents| agents.keys().cloned().collect());
    let mut builder = MarketBuilder::new();
    let mut pairs = BTreeMap::<(u64, u64), [f32; 2]>::new();
    let (mut outsides, mut limits, mut models) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (side, agents)) in Side::BOTH.into_iter().zip(sides).enumerate() {
        ensure!(!agents.is_empty(), "there are no {side}s");
        builder.agents(side, agents.len())?;
        let others = Others { side: side.other(), names: &names[1 - index] };
        for (id, (name, entry)) in (0..).zip(agents) {
            let agent = Agent::new(side, id);
            let about_her = |error: Error| error.context(format!("{side} {}", quoted(&name)));
            if let Some(count) = entry.limit {
                limits.push((agent, limit(count).map_err(about_her)?));
            }
            match others.preferences(entry).map_err(about_her)? {
                Preferences::Model(model) => models.push((agent, model)),
                Preferences::Weights { weights, outside } => {
                    for (other, weight) in weights {
                        let pair = if side == Side::Customer { (id, other) } else { (other, id) };
                        pairs.entry(pair).or_default()[index] = single(weight);
                    }
                    outsides.extend(outside.map(|outside| (agent, single(outside))));
                }
            }
        }
    }

    for ((customer, supplier), [hers, back]) in pairs {
        builder.pair(customer, supplier, hers, back)?;
    }
    let mut market = builder.build()?;
    outsides.into_iter().try_for_each(|(agent, outside)| market.set_outside(agent, outside))?;
    limits.into_iter().try_for_each(|(agent, limit)| market.set_limit(agent, limit))?;
    market.set_models(models)?;
    let [customers, suppliers] = names;
    Ok(NamedMarket { market, customers, suppliers })
}

/// A weight too large for single precision is still finite.
fn single(weight: f64) -> f32 {
    (weight as f32).min(f32::MAX)
}

/// Data frames write whole numbers as `2.0`.
fn limit(count: f64) -> Result<Limit> {
    let most = u32::MAX;
    ensure!(
        count.fract() == 0.0 && (1.0..=most.into()).contains(&count),
        "the limit is {count}: it must be a whole number from 1 to {most}; leave it out for none"
    );
    Ok(Limit::at_most(count as u32)?)
}
