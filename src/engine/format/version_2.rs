//! What a version-2 snapshot has after its counters: both sides' defaults, and then the agents.

use super::fields::{OFFER_ENTRY_BYTES, Reader, Writer};
use crate::engine::state::{AgentImage, EntryImage, MAX_SHARE, RequestImage, State, Status};
use crate::{Result, Side};

const SIDE_BYTES: usize = 16;
const AGENT_BYTES: usize = 72;
const OFFER_BYTES: usize = 12;
const ENTRY_BYTES: usize = OFFER_ENTRY_BYTES + 5;
const REQUEST_BYTES: usize = 20;
const MATCH_BYTES: usize = 16;

/// By their numbers in the format, from 1.
const STATUSES: [Status; 5] =
    [Status::Open, Status::Done, Status::Matched, Status::Full, Status::Gone];

pub(super) fn size(state: &State) -> usize {
    let rules = if state.config.ongoing { 10 } else { 0 };
    let side = |side| SIDE_BYTES + size_of_val(state.table(side).attention.places());
    let offers = state.offers.count * OFFER_BYTES + state.offers.entry_count * ENTRY_BYTES;
    let pairs = state.requests.count() * REQUEST_BYTES + state.held.total() * MATCH_BYTES;
    let sides = 1 + side(Side::Customer) + side(Side::Supplier);
    rules + sides + state.agent_count() * AGENT_BYTES + offers + pairs
}

pub(super) fn write_sides(writer: &mut Writer<'_>, state: &State) {
    writer.u8(state.has_new_defaults.into());
    for table in Side::BOTH.map(|side| state.table(side)) {
        writer.defaults(&table.profile(0)).attention(table.attention.places());
    }
}

pub(super) fn read_sides(reader: &mut Reader<'_>, state: &mut State) -> Result<()> {
    let (has_new_defaults, mut places) = (reader.u8()?, Vec::new());
    for side in Side::BOTH {
        let defaults = reader.defaults()?;
        reader.attention(&mut places)?;
        let set =
            state.set_defaults(side, defaults).and_then(|_| state.set_attention(side, &places));
        set.map_err(|error| reader.damaged(error))?;
    }
    let is_true = (u8::from(state.has_new_defaults)..=1).contains(&has_new_defaults);
    state.has_new_defaults = has_new_defaults == 1;
    reader.require(is_true, "it is wrong about whether the defaults were set")
}

pub(super) fn write_agent(writer: &mut Writer<'_>, image: &AgentImage) {
    let status = STATUSES.iter().position(|&status| status == image.status).map_or(0, |at| at + 1);
    writer.agent(image.agent).u8(status as u8).whole_profile(&image.profile).u64(image.active_at);
    writer.u64(image.ticket).outcome(image.outcome).u64(image.chosen).u64(image.partner);
    writer.u32(image.offered_at.is_some().into());
    if let Some(offered_at) = image.offered_at {
        writer.u64(offered_at).u32(image.entries.len() as u32);
        for shown in &image.entries {
            writer.entry(&shown.entry).f32(shown.share).outcome(shown.outcome);
        }
    }
    writer.u32(image.requests.len() as u32);
    for request in &image.requests {
        writer.u64(request.target).u64(request.made_at).f32(request.weight);
    }
    writer.u32(image.matches.len() as u32);
    for &(other, made_at) in &image.matches {
        writer.u64(other).u64(made_at);
    }
}

pub(super) fn read_agent(reader: &mut Reader<'_>, image: &mut AgentImage) -> Result<()> {
    image.agent = reader.agent()?;
    let status = STATUSES.get(usize::from(reader.u8()?).wrapping_sub(1));
    image.status = *status.ok_or_else(|| reader.damaged("an agent's state is unknown"))?;
    (image.profile, image.active_at) = (reader.whole_profile()?, reader.u64()?);
    (image.ticket, image.outcome) = (reader.u64()?.into(), reader.outcome()?);
    (image.chosen, image.partner) = (reader.u64()?, reader.u64()?);
    let in_use = (image.outcome.is_some() || image.chosen == 0)
        && (image.status == Status::Matched || image.partner == 0);
    reader.require(in_use, "a field that an agent's state does not use is set")?;

    let offers = reader.count(OFFER_BYTES)?;
    reader.require(offers <= 1, "an agent has several offers")?;
    image.offered_at = None;
    image.entries.clear();
    if offers == 1 {
        image.offered_at = Some(reader.u64()?);
        for _ in 0..reader.count(ENTRY_BYTES)? {
            let (entry, share) = (reader.entry()?, reader.number_up_to(MAX_SHARE)?);
            image.entries.push(EntryImage { entry, share, outcome: reader.outcome()? });
        }
    }
    image.requests.clear();
    for _ in 0..reader.count(REQUEST_BYTES)? {
        let (target, made_at, weight) = (reader.u64()?, reader.u64()?, reader.weight()?);
        image.requests.push(RequestImage { target, made_at, weight });
    }
    image.matches.clear();
    for _ in 0..reader.count(MATCH_BYTES)? {
        image.matches.push((reader.u64()?, reader.u64()?));
    }
    let rise = image.requests.is_sorted_by(|a, b| a.target < b.target)
        && image.matches.is_sorted_by(|a, b| a.0 < b.0);
    reader.require(rise, "an agent's requests or matches are out of order")
}
