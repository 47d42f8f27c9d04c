//! Snapshots. Agents are in order of side and id, so equal states give equal bytes.

use std::ops::Range;

use super::fields::{CHECKSUM_BYTES, OFFER_ENTRY_BYTES, Reader, Writer};
use crate::engine::state::{AgentImage, EntryImage, MAX_SHARE, RequestImage, State, Status};
use crate::engine::types::OutcomeKind;
use crate::{Agent, Result, limits};

const MAGIC: &[u8; 8] = b"REQUITE\0";
const VERSION: u32 = 1;

/// The magic, version and length. Every version starts so.
const FRAME_BYTES: usize = 20;
const HEADER_BYTES: usize = FRAME_BYTES + 46;
const AGENT_BYTES: usize = 71;
const ENTRY_BYTES: usize = OFFER_ENTRY_BYTES + 4;

/// Counts of events and matches stay far below this, so adding to them cannot overflow.
const MAX_COUNTER: u64 = 1 << 62;

pub(in crate::engine) fn size(state: &State) -> usize {
    let body = state.agent_count() * AGENT_BYTES + state.offers.entry_count * ENTRY_BYTES;
    HEADER_BYTES + body + CHECKSUM_BYTES
}

/// A copy of the state that is not yet in order. Sorting it needs no lock.
pub(in crate::engine) struct Capture {
    bytes: Vec<u8>,
    agents: Vec<(Agent, Range<usize>)>,
}

impl Capture {
    pub fn of(state: &State) -> Self {
        let mut bytes = Vec::with_capacity(size(state));
        let mut agents = Vec::with_capacity(state.agent_count());
        bytes.extend_from_slice(MAGIC);
        let mut writer = Writer(&mut bytes);
        writer.u32(VERSION).u64(size(state) as u64).config(&state.config);
        writer
            .u64(state.sequence)
            .u64(state.time)
            .u64(state.matches)
            .u32(state.agent_count() as u32);
        let mut image = AgentImage::blank();
        for at in state.everyone() {
            let start = writer.0.len();
            state.fill_image(at, &mut image);
            write_agent(&mut writer, &image);
            agents.push((image.agent, start..writer.0.len()));
        }
        Self { bytes, agents }
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.agents.sort_unstable_by_key(|(agent, _)| *agent);
        let mut bytes = Vec::with_capacity(self.bytes.len() + CHECKSUM_BYTES);
        bytes.extend_from_slice(&self.bytes[..HEADER_BYTES]);
        for (_, range) in self.agents {
            bytes.extend_from_slice(&self.bytes[range]);
        }
        Writer(&mut bytes).seal(0);
        bytes
    }
}

/// The format has one stage for her status, her offer and her request together.
fn write_agent(writer: &mut Writer<'_>, image: &AgentImage) {
    let (stage, partner, since, weight) =
        match (image.status, image.offered_at, &image.requests[..]) {
            (_, Some(offered_at), _) => (2, 0, offered_at, 0.0),
            (_, _, [request]) => (3, request.target, request.made_at, request.weight),
            (Status::Open | Status::Vacant, ..) => (1, 0, 0, 0.0),
            (Status::Matched, ..) => (4, image.partner, 0, 0.0),
            (Status::Done, ..) => (5, 0, 0, 0.0),
            (Status::Gone, ..) => (6, 0, 0, 0.0),
        };
    writer.agent(image.agent).u8(stage).profile(&image.profile).u64(image.active_at);
    writer.u64(image.ticket).u8(image.outcome.map_or(0, |kind| kind as u8)).u64(image.chosen);
    writer.u64(partner).u64(since).f32(weight).u32(image.entries.len() as u32);
    for shown in &image.entries {
        writer.entry(&shown.entry).f32(shown.share);
    }
}

pub(in crate::engine) fn read(bytes: &[u8]) -> Result<State> {
    let mut reader = open(bytes)?;
    let mut state = State::new(reader.config()?);
    (state.sequence, state.time, state.matches) = (reader.u64()?, reader.u64()?, reader.u64()?);
    reader.require(state.sequence.max(state.matches) < MAX_COUNTER, "a counter is out of range")?;
    let count = reader.count(AGENT_BYTES)?;
    limits::check("agents", count, limits::AGENTS)?;

    let (mut image, mut sorted, mut previous) = (AgentImage::blank(), Vec::new(), None);
    let mut second_pass = reader.clone();
    for _ in 0..count {
        read_agent(&mut reader, &mut image)?;
        reader.require(previous < Some(image.agent), "its agents are out of order")?;
        previous = Some(image.agent);
        reader.check_distinct(image.entries.iter().map(|shown| shown.entry.id), &mut sorted)?;
        state
            .restore_agent(&image)
            .map_err(|why| reader.damaged(format_args!("{}: {why}", image.agent)))?;
    }
    reader.finish()?;
    for _ in 0..count {
        read_agent(&mut second_pass, &mut image)?;
        let linked = state.restore_links(&image);
        linked.map_err(|why| reader.damaged(format_args!("{}: {why}", image.agent)))?;
    }
    Ok(state)
}

/// Checks the frame and the checksum, and reads on from after the frame.
fn open(bytes: &[u8]) -> Result<Reader<'_>> {
    let whole = Reader::new("snapshot", bytes);
    let starts_right = MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]);
    whole.require(starts_right, "it does not start as a Requite snapshot does")?;
    whole.expect(FRAME_BYTES as u64)?;
    let mut frame = Reader::new("snapshot", &bytes[MAGIC.len()..]);
    let (version, length) = (frame.u32()?, frame.u64()?);
    whole.check_version(version, VERSION)?;
    if length > limits::SNAPSHOT_BYTES {
        return Err(limits::too_large("bytes in one snapshot", length, limits::SNAPSHOT_BYTES));
    }
    whole.expect(length)?;
    whole.require(bytes.len() as u64 == length, "it is longer than it says")?;
    let mut reader = Reader::sealed("snapshot", bytes)?;
    reader.bytes::<FRAME_BYTES>()?;
    Ok(reader)
}

fn read_agent(reader: &mut Reader<'_>, image: &mut AgentImage) -> Result<()> {
    image.agent = reader.agent()?;
    let stage = reader.u8()?;
    image.status = match stage {
        1 | 2 => Status::Open,
        3 | 5 => Status::Done,
        4 => Status::Matched,
        6 => Status::Gone,
        _ => return Err(reader.damaged("an agent's state is unknown")),
    };
    (image.profile, image.active_at) = (reader.profile()?, reader.u64()?);
    image.ticket = reader.u64()?.into();
    image.outcome = match reader.u8()? {
        0 => None,
        1 => Some(OutcomeKind::Requested),
        2 => Some(OutcomeKind::Matched),
        3 => Some(OutcomeKind::Gone),
        _ => return Err(reader.damaged("an outcome is unknown")),
    };
    image.chosen = reader.u64()?;
    let (partner, since, weight) = (reader.u64()?, reader.u64()?, reader.weight()?);
    let in_use = [
        image.outcome.is_some() || image.chosen == 0,
        matches!(stage, 3 | 4) || partner == 0,
        matches!(stage, 2 | 3) || since == 0,
        stage == 3 || weight == 0.0,
    ];
    if in_use.contains(&false) {
        let agent = image.agent;
        return Err(
            reader.damaged(format_args!("{agent}: a field that her state does not use is set"))
        );
    }
    image.partner = if stage == 4 { partner } else { 0 };
    image.offered_at = (stage == 2).then_some(since);
    image.requests.clear();
    image.requests.extend((stage == 3).then_some(RequestImage {
        target: partner,
        made_at: since,
        weight,
    }));
    image.entries.clear();
    for _ in 0..reader.count(ENTRY_BYTES)? {
        image
            .entries
            .push(EntryImage { entry: reader.entry()?, share: reader.number_up_to(MAX_SHARE)? });
    }
    Ok(())
}
