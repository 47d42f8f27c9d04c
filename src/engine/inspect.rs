//! Reading an engine's state.

use super::format::snapshot;
use super::state::Stage;
use super::{Engine, Ticket};
use crate::{Agent, Error, Limit, Result, Side};

/// Where an agent is: `Waiting → Offered → Done`, and reopening leads back to `Waiting`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AgentState {
    /// She can be served and shown.
    Waiting = 1,
    /// She has an open offer, and can still be shown.
    Offered = 2,
    /// She has made her choice.
    Done = 3,
    /// She was removed.
    Gone = 4,
}

/// What the engine knows of one agent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AgentInfo {
    /// Whether she is stored. One who is not reads as waiting, with her side's defaults.
    pub known: bool,
    /// Where she is in her turn.
    pub state: AgentState,
    /// The most that she is shown.
    pub limit: Limit,
    /// Her weight for picking nobody.
    pub outside: f32,
    /// The load that she is still expected to get.
    pub forecast: f32,
    /// The sum of her weights for the best `limit` requests in her backlog.
    pub load: f64,
    /// How many requests wait on her.
    pub backlog_length: usize,
    /// How many open offers show her.
    pub shown_in: usize,
    /// Her open offer.
    pub ticket: Option<Ticket>,
    /// The id of the one whom her request waits on.
    pub requested: Option<u64>,
    /// The id of the one she has matched.
    pub matched: Option<u64>,
    /// When she was last served, shown, chosen or changed.
    pub active_at: u64,
}

/// A request in a backlog.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The id of the one who made it.
    pub id: u64,
    /// The backlog's owner's weight for her.
    pub weight: f32,
    /// When it was made.
    pub made_at: u64,
}

/// Counts over a whole engine.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// Stored customers. A candidate is stored once she is first shown.
    pub customers: usize,
    /// Stored suppliers.
    pub suppliers: usize,
    /// Open offers.
    pub open_offers: usize,
    /// Waiting requests.
    pub requests: usize,
    /// Matches so far.
    pub matches: u64,
    /// Further matches to expect if everyone now answered her backlog.
    pub expected_matches: f64,
    /// The sequence number of the latest change.
    pub sequence: u64,
    /// The engine's clock.
    pub time: u64,
    /// The heap memory that the engine holds.
    pub memory_bytes: usize,
    /// The size of a snapshot taken now.
    pub snapshot_bytes: usize,
    /// The size of the events that wait to be taken.
    pub event_bytes: usize,
}

impl Engine {
    /// Reads one agent's state.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn agent(&self, agent: Agent) -> Result<AgentInfo> {
        let state = &self.read()?.state;
        let seat = state.find(agent);
        let (record, standing) = (state.record(seat), state.standing(seat));
        Ok(AgentInfo {
            known: seat.slot != 0,
            state: match record.stage {
                Stage::Vacant | Stage::Waiting => AgentState::Waiting,
                Stage::Offered => AgentState::Offered,
                Stage::Requesting | Stage::Matched | Stage::Done => AgentState::Done,
                Stage::Gone => AgentState::Gone,
            },
            limit: record.limit,
            outside: standing.outside,
            forecast: record.forecast,
            load: state.kept(seat).load,
            backlog_length: state.backlogs.len(record.backlog),
            shown_in: standing.shown_in as usize,
            ticket: (record.stage == Stage::Offered).then_some(record.ticket),
            requested: (record.stage == Stage::Requesting).then_some(record.partner),
            matched: (record.stage == Stage::Matched).then_some(record.partner),
            active_at: standing.active_at,
        })
    }

    /// Reads all requests that wait on an agent, heaviest first.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn backlog(&self, agent: Agent) -> Result<Vec<Request>> {
        let mut requests = Vec::new();
        self.visit_backlog(agent, usize::MAX, |request| requests.push(request))?;
        Ok(requests)
    }

    /// Visits her backlog if it has at most `capacity` requests.
    pub(crate) fn visit_backlog(
        &self,
        agent: Agent,
        capacity: usize,
        visit: impl FnMut(Request),
    ) -> Result<()> {
        let state = &self.read()?.state;
        let root = state.record(state.find(agent)).backlog;
        if state.backlogs.len(root) > capacity {
            return Err(Error::buffer_too_small(
                "the list of requests",
                capacity,
                state.backlogs.len(root),
            ));
        }
        let nodes = state.backlogs.iter(root);
        nodes
            .map(|node| Request { id: node.maker, weight: node.weight, made_at: node.made_at })
            .for_each(visit);
        Ok(())
    }

    /// Reads the counts over the whole engine. It takes no longer in a large one.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn totals(&self) -> Result<Totals> {
        // Before the lock: a thread that holds scratch memory may be waiting for it.
        let scratch_bytes = self.scratch.memory_bytes();
        let ledger = self.read()?;
        let state = &ledger.state;
        Ok(Totals {
            customers: state.roster(Side::Customer).records.len(),
            suppliers: state.roster(Side::Supplier).records.len(),
            open_offers: state.offers.count,
            requests: state.backlogs.nodes.len(),
            matches: state.matches,
            expected_matches: state.expected_matches(),
            sequence: state.sequence,
            time: state.time,
            memory_bytes: ledger.memory_bytes() + scratch_bytes,
            snapshot_bytes: snapshot::size(state),
            event_bytes: ledger.event_bytes(),
        })
    }
}
