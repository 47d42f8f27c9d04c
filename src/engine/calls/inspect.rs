//! Reading an engine's state.

use super::Engine;
use crate::engine::format::snapshot;
use crate::engine::state::Status;
use crate::engine::types::Ticket;
use crate::{Agent, Error, ErrorKind, Limit, Result, Side};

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
        let state = &self.ledger.read()?.state;
        let at = state.find(agent);
        let (record, scoring) = (state.record(at), state.scoring(at));
        Ok(AgentInfo {
            known: at.slot != 0,
            state: match record.status {
                Status::Open if record.offer != 0 => AgentState::Offered,
                Status::Open | Status::Vacant => AgentState::Waiting,
                Status::Done | Status::Matched => AgentState::Done,
                Status::Gone => AgentState::Gone,
            },
            limit: record.limit,
            outside: scoring.outside,
            forecast: record.forecast,
            load: state.kept(at).load,
            backlog_length: state.requests.backlogs.len(record.backlog),
            shown_in: scoring.shown_in as usize,
            ticket: (record.offer != 0).then_some(record.ticket),
            requested: state.first_requested(at),
            matched: (record.status == Status::Matched).then_some(record.partner),
            active_at: scoring.active_at,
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
        let state = &self.ledger.read()?.state;
        let root = state.record(state.find(agent)).backlog;
        if state.requests.backlogs.len(root) > capacity {
            return Err(Error::buffer_too_small(
                "the list of requests",
                capacity,
                state.requests.backlogs.len(root),
            ));
        }
        let nodes = state.requests.backlogs.iter(root);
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
        let ledger = self.ledger.read()?;
        let state = &ledger.state;
        Ok(Totals {
            customers: state.table(Side::Customer).records.len(),
            suppliers: state.table(Side::Supplier).records.len(),
            open_offers: state.offers.count,
            requests: state.requests.count(),
            matches: state.matches,
            expected_matches: state.expected_matches(),
            sequence: state.sequence,
            time: state.time,
            memory_bytes: ledger.memory_bytes() + scratch_bytes,
            snapshot_bytes: snapshot::size(state),
            event_bytes: ledger.event_bytes(),
        })
    }

    /// Checks every invariant of the state machine, for this project's tests. It is no part of the
    /// stable API.
    #[doc(hidden)]
    pub fn check_invariants(&self) -> Result<()> {
        self.ledger
            .read()?
            .state
            .check_invariants(None)
            .map_err(|why| Error::new(ErrorKind::Panicked, why))
    }
}
