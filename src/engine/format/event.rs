//! Event records.

use super::fields::{CHECKSUM_BYTES, OFFER_ENTRY_BYTES, Reader, Writer};
use crate::engine::event::{Event, PairChange, Profile};
use crate::engine::types::{Config, OfferEntry, Ticket};
use crate::weight::NO_LOGIT;
use crate::{Result, Seats, limits};

const VERSION: u8 = 1;

/// The length, version, kind and their own check. Every version starts so.
const FRAME_BYTES: usize = 8;
const MAX_BYTES: usize = most_bytes_with(limits::CANDIDATES + limits::BACKLOG);

/// In the order of their kinds, from [`FIRST_PAIR_KIND`] on.
const PAIR_CHANGES: [PairChange; 6] = [
    PairChange::Accept,
    PairChange::Reject,
    PairChange::Withdraw,
    PairChange::Unmatch,
    PairChange::ExpireRequest,
    PairChange::ExpireMatch,
];
const FIRST_PAIR_KIND: u8 = 13;

/// Where the lists of an event that is being read go.
#[derive(Default)]
pub(in crate::engine) struct Lists {
    entries: Vec<OfferEntry>,
    attention: Vec<f32>,
}

/// Where an event belongs.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Place {
    /// The [`fingerprint`] of the engine's rules.
    pub rules: u32,
    pub sequence: u64,
}

/// Tells apart engines whose events would mean different things.
pub(in crate::engine) fn fingerprint(config: &Config) -> u32 {
    let mut bytes = Vec::with_capacity(32);
    Writer(&mut bytes).config(config);
    crc32fast::hash(&bytes)
}

/// Without this check a damaged length would pass for a cut-off log, and hide the events after it.
fn frame_check(frame: &[u8]) -> [u8; 2] {
    (crc32fast::hash(&frame[..FRAME_BYTES - 2]) as u16).to_le_bytes()
}

/// Whether an offer is a first page with no logits.
fn is_plain(after: Ticket, entries: &[OfferEntry]) -> bool {
    after == Ticket::default() && entries.iter().all(|entry| entry.logits == [NO_LOGIT; 2])
}

/// No record with a list of this length is longer.
pub(in crate::engine) const fn most_bytes_with(entries: usize) -> usize {
    64 + (OFFER_ENTRY_BYTES + 8) * entries
}

#[inline]
pub(in crate::engine) fn most_bytes(event: &Event<'_>) -> usize {
    most_bytes_with(match event {
        Event::Offer { entries, .. } => entries.len(),
        Event::SetAttention(_, places) => places.len(),
        _ => 0,
    })
}

pub(in crate::engine) fn write(bytes: &mut Vec<u8>, place: Place, event: &Event<'_>) {
    let start = bytes.len();
    let mut writer = Writer(bytes);
    let writer = writer.u64(0u64).u32(place.rules).u64(place.sequence);
    let (kind, _) = match *event {
        Event::SetTime(time) => (1, writer.u64(time)),
        Event::Offer { agent, ticket, after, entries } if is_plain(after, entries) => {
            writer.agent(agent).u64(ticket).u32(entries.len() as u32);
            (2, entries.iter().fold(writer, Writer::entry))
        }
        Event::Choose { ticket, chosen } => (3, writer.u64(ticket).u64(chosen)),
        Event::Decline(ticket) => (4, writer.u64(ticket)),
        Event::Request { agent, chosen, weight_back, logit: NO_LOGIT } => {
            (5, writer.agent(agent).u64(chosen).f32(weight_back))
        }
        Event::Configure(agent, profile @ Profile { seats: Seats::ONE, own: 0, .. }) => {
            (6, writer.agent(agent).profile(&profile))
        }
        Event::Withdraw(agent) => (7, writer.agent(agent)),
        Event::Remove(agent) => (8, writer.agent(agent)),
        Event::Reopen(agent) => (9, writer.agent(agent)),
        Event::ExpireOffer(agent) => (10, writer.agent(agent)),
        Event::ExpireRequest(agent) => (11, writer.agent(agent)),
        Event::Forget(agent) => (12, writer.agent(agent)),
        Event::Pair(change, agent, other) => {
            (FIRST_PAIR_KIND + change as u8, writer.agent(agent).u64(other))
        }
        Event::Configure(agent, profile) => (19, writer.agent(agent).whole_profile(&profile)),
        Event::SetDefaults(side, defaults) => (20, writer.u8(side as u8).defaults(&defaults)),
        Event::SetAttention(side, places) => (21, writer.u8(side as u8).attention(places)),
        Event::Offer { agent, ticket, after, entries } => {
            writer.agent(agent).u64(ticket).u64(after).u32(entries.len() as u32);
            (
                22,
                entries.iter().fold(writer, |writer, entry| {
                    writer.entry(entry).f32(entry.logits[0]).f32(entry.logits[1])
                }),
            )
        }
        Event::Request { agent, chosen, weight_back, logit } => {
            (23, writer.agent(agent).u64(chosen).f32(weight_back).f32(logit))
        }
        Event::Calibrate(side, line) => (24, writer.u8(side as u8).line(line)),
        Event::Seed(side, line, choices) => (25, writer.u8(side as u8).line(line).u32(choices)),
        Event::Freeze(is_frozen) => (26, writer.u8(is_frozen.into())),
        Event::ResetLearning => (27, writer),
    };
    let length = (bytes.len() - start + CHECKSUM_BYTES) as u32;
    let frame = &mut bytes[start..][..FRAME_BYTES];
    frame[..4].copy_from_slice(&length.to_le_bytes());
    (frame[4], frame[5]) = (VERSION, kind);
    let check = frame_check(frame);
    frame[6..].copy_from_slice(&check);
    Writer(bytes).seal(start);
}

/// The length of the record that `bytes` start with, all of which must be there.
pub(in crate::engine) fn length(bytes: &[u8]) -> Result<usize> {
    let reader = Reader::new("event", bytes);
    reader.expect(FRAME_BYTES as u64)?;
    reader
        .require(bytes[6..FRAME_BYTES] == frame_check(bytes), "the check on its length is wrong")?;
    let length = reader.clone().u32()? as usize;
    limits::check("bytes in one event", length, MAX_BYTES)?;
    reader.expect(length as u64)?;
    Ok(length)
}

/// Reads one whole record.
pub(in crate::engine) fn read<'a>(
    record: &[u8],
    Lists { entries, attention }: &'a mut Lists,
) -> Result<(Place, Event<'a>)> {
    let mut reader = Reader::sealed("event", record)?;
    let [_, _, _, _, version, kind, _, _] = reader.bytes::<FRAME_BYTES>()?;
    reader.check_version(version.into(), VERSION.into())?;
    let place = Place { rules: reader.u32()?, sequence: reader.u64()? };
    let event = match kind {
        1 => Event::SetTime(reader.u64()?),
        2 | 22 => {
            let (agent, ticket) = (reader.agent()?, reader.u64()?.into());
            let after = if kind == 2 { 0 } else { reader.u64()? }.into();
            entries.clear();
            for _ in 0..reader.count_into(entries, OFFER_ENTRY_BYTES)? {
                let mut entry = reader.entry()?;
                if kind == 22 {
                    entry.logits = [reader.logit()?, reader.logit()?];
                }
                entries.push(entry);
            }
            reader.check_distinct(entries.iter().map(|entry| entry.id), &mut Vec::new())?;
            reader
                .require(is_plain(after, entries) == (kind == 2), "its offer needs no such kind")?;
            Event::Offer { agent, ticket, after, entries }
        }
        3 => Event::Choose { ticket: reader.u64()?.into(), chosen: reader.u64()? },
        4 => Event::Decline(reader.u64()?.into()),
        5 | 23 => {
            let (agent, chosen, weight_back) = (reader.agent()?, reader.u64()?, reader.weight()?);
            let logit = if kind == 5 { NO_LOGIT } else { reader.logit()? };
            reader.require((logit == NO_LOGIT) == (kind == 5), "its request needs no such kind")?;
            Event::Request { agent, chosen, weight_back, logit }
        }
        6 => Event::Configure(reader.agent()?, reader.profile()?),
        7 => Event::Withdraw(reader.agent()?),
        8 => Event::Remove(reader.agent()?),
        9 => Event::Reopen(reader.agent()?),
        10 => Event::ExpireOffer(reader.agent()?),
        11 => Event::ExpireRequest(reader.agent()?),
        12 => Event::Forget(reader.agent()?),
        FIRST_PAIR_KIND..=18 => Event::Pair(
            PAIR_CHANGES[usize::from(kind - FIRST_PAIR_KIND)],
            reader.agent()?,
            reader.u64()?,
        ),
        19 => {
            let (agent, profile) = (reader.agent()?, reader.whole_profile()?);
            reader.require(
                profile.own != 0 || profile.seats != Seats::ONE,
                "its settings need no such kind",
            )?;
            Event::Configure(agent, profile)
        }
        20 => Event::SetDefaults(reader.side()?, reader.defaults()?),
        21 => {
            let side = reader.side()?;
            reader.attention(attention)?;
            Event::SetAttention(side, attention)
        }
        24 => Event::Calibrate(reader.side()?, reader.line()?),
        25 => Event::Seed(reader.side()?, reader.line()?, reader.u32()?),
        26 => Event::Freeze(reader.bool()?),
        27 => Event::ResetLearning,
        _ => return Err(reader.newer(format_args!("kind {kind}"))),
    };
    reader.finish()?;
    Ok((place, event))
}
