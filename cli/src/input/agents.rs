//! Limits and outside weights from a table with one row for each agent.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use requite::{Agent, Limit, Side};

use super::layout::plain;
use super::named_market::NamedMarket;
use super::names::Lookup;
use super::source::Source;
use super::table::{Column, Table, quoted};
use super::values::Values;
use crate::output::{counted, note};

const ADVICE: &str = "The columns are side, agent, and limit or outside or both";

pub fn apply(source: &Source, named: &mut NamedMarket) -> Result<()> {
    let mut table = Table::with_columns(source, &["side", "agent"])?;
    let (side, name) = (table.column("side", ADVICE)?, table.column("agent", ADVICE)?);
    let outsides = table.find("outside")?.or(table.find("outside_weight")?);
    let limits = match outsides {
        Some(_) => table.find("limit")?,
        None => Some(table.column("limit", ADVICE)?),
    };

    let lookups = [&named.customers, &named.suppliers].map(Lookup::new);
    let (mut seen, mut strangers) = (HashMap::new(), Vec::new());
    while table.advance()? {
        let side = read_side(&table, side)?;
        let [limit, outside] =
            [limits, outsides].map(|column| column.filter(|&at| !table.cell(at).is_empty()));
        let limit = limit.map(|column| read_limit(&mut table, column)).transpose()?;
        let outside = outside.map(|column| Values::WEIGHTS.read(&mut table, column)).transpose()?;
        let Some(id) = lookups[side as usize].find(table.text(name)?) else {
            strangers.push((table.place(), side, quoted(table.cell(name))));
            continue;
        };

        let agent = Agent::new(side, id as u64);
        let (place, earlier) = *seen.entry(agent).or_insert((table.place(), (limit, outside)));
        if earlier != (limit, outside) {
            let (name, line) = (quoted(table.cell(name)), table.line_of(place));
            return Err(
                table.error(format!("{side} {name} already has other values on line {line}"))
            );
        }
        limit.map(|limit| named.market.set_limit(agent, limit)).transpose()?;
        outside.map(|outside| named.market.set_outside(agent, outside)).transpose()?;
    }

    // A roster may list more agents than a market has, but one that lists none of them is wrong.
    if let Some((place, side, stranger)) = strangers.first() {
        let rows = counted(strangers.len(), "such row");
        let cause = format!("the market has no {side} {stranger} ({rows} in all)");
        let error = table.error_at(*place, Some(name), cause);
        if seen.is_empty() {
            return Err(error);
        }
        note(error);
    }
    ensure!(!seen.is_empty(), "{} has a header but no agents", source.name);
    Ok(())
}

fn read_side(table: &Table, column: Column) -> Result<Side> {
    let text = table.text(column)?;
    let side =
        Side::BOTH.into_iter().find(|side| plain(text).trim_end_matches('s') == side.to_string());
    side.ok_or_else(|| {
        table.error_in(column, format!("{} is not customer or supplier", quoted(text)))
    })
}

fn read_limit(table: &mut Table, column: Column) -> Result<Limit> {
    if table.cell(column).eq_ignore_ascii_case("none") {
        return Ok(Limit::NONE);
    }
    let count = table.number(column)?;
    let limit = Limit::at_most(count as u32).ok().filter(|_| f64::from(count as u32) == count);
    limit.ok_or_else(|| {
        let rule = "a limit is a whole number from 1 to 4294967295, or none";
        table.error_in(column, format_args!("the value is {count}: {rule}"))
    })
}
