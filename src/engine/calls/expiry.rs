//! The caller's clock, and letting old things go.

use super::Engine;
use crate::engine::event::Event;
use crate::engine::state::{AgentSlot, State, Status};
use crate::engine::store::Slot;
use crate::{Agent, Error, Result, Side};

/// Agents looked at in one hold of the lock, so that a sweep never stalls other calls for long.
const BATCH: usize = 256;

/// What to expire: whatever is from before these times. The default, 0, expires nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expiry {
    /// Open offers made before this are cancelled, and their agents wait again.
    pub offers_before: u64,
    /// Waiting requests made before this are released.
    pub requests_before: u64,
    /// Idle agents last active before this are forgotten, with their settings and tickets.
    ///
    /// An agent is idle when she has no open offer, request or backlog, and no open offer shows
    /// her. Once forgotten, even one who was done or gone is a new agent at her next mention.
    pub agents_before: u64,
}

/// How many of each [`Engine::expire`] let go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expired {
    /// Open offers.
    pub offers: u64,
    /// Waiting requests.
    pub requests: u64,
    /// Idle agents.
    pub agents: u64,
}

impl Engine {
    /// Moves the engine's clock forward to `time`, in any unit. An earlier time is ignored.
    ///
    /// The clock starts at 0 and stamps every later offer, request and activity.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn set_time(&self, time: u64) -> Result<()> {
        self.commit(&Event::SetTime(time)).map(drop)
    }

    /// Lets go of old offers, then old requests, then idle agents, each in order of side and id.
    ///
    /// ```
    /// # use requite::{Agent, Config, Engine, Expiry};
    /// let engine = Engine::new(&Config::default())?;
    /// engine.request(Agent::customer(7), 101, 2.0)?;
    /// engine.set_time(90_000)?;
    /// let mut expiry = Expiry::default();
    /// expiry.requests_before = 90_000 - 86_400;
    /// assert_eq!(engine.expire(&expiry)?.requests, 1);
    /// # Ok::<(), requite::Error>(())
    /// ```
    ///
    /// It visits every agent, a few hundred at a time, while other calls go on. Each thing that it
    /// lets go is a change of its own: if the event feed fills up midway, call it again.
    ///
    /// # Errors
    /// A time after the engine's clock, which would expire what has only just been made.
    pub fn expire(&self, expiry: &Expiry) -> Result<Expired> {
        let Expiry { offers_before, requests_before, agents_before } = *expiry;
        let (latest, time) =
            (offers_before.max(requests_before).max(agents_before), self.ledger.read()?.state.time);
        if latest > time {
            let message = format!(
                "cannot expire up to {latest} while the clock is at {time}: set the time first"
            );
            return Err(Error::invalid(message));
        }
        let offered_at = |state: &State, at| {
            let offer = state.record(at).offer;
            (offer != 0).then(|| state.offers.opened_at(offer))
        };
        let requested_at = |state: &State, at| {
            state.requests.made(state.record(at).made).map(|(_, request)| request.made_at).min()
        };
        let idle_since = |state: &State, at| state.is_idle(at).then(|| state.scoring(at).active_at);
        Ok(Expired {
            offers: self.sweep(offers_before, offered_at, Event::ExpireOffer)?,
            requests: self.sweep(requests_before, requested_at, Event::ExpireRequest)?,
            agents: self.sweep(agents_before, idle_since, Event::Forget)?,
        })
    }

    /// Commits `event` for each agent whose `since` is before `before`, and counts them.
    fn sweep(
        &self,
        before: u64,
        since: impl Fn(&State, AgentSlot) -> Option<u64>,
        event: fn(Agent) -> Event<'static>,
    ) -> Result<u64> {
        let is_due = |state: &State, at: AgentSlot| {
            let is_stored = at.slot != 0 && state.record(at).status != Status::Vacant;
            is_stored && since(state, at).is_some_and(|since| since < before)
        };
        let (mut count, mut due) = (0, Vec::new());
        for side in Side::BOTH.into_iter().filter(|_| before > 0) {
            let end = self.ledger.read()?.state.table(side).records.end();
            due.clear();
            for start in (1..end).step_by(BATCH) {
                let state = &self.ledger.read()?.state;
                let slots =
                    (start..end.min(start + BATCH as Slot)).map(|slot| AgentSlot { side, slot });
                due.extend(slots.filter(|&at| is_due(state, at)).map(|at| state.scoring(at).id));
            }
            // The order of slots would differ between an engine and its restored copy.
            due.sort_unstable();
            for ids in due.chunks(BATCH) {
                let mut ledger = self.ledger.write()?;
                for agent in ids.iter().map(|&id| Agent::new(side, id)) {
                    if is_due(&ledger.state, ledger.state.find(agent)) {
                        count += u64::from(ledger.commit(&event(agent))?.changed);
                    }
                }
            }
        }
        Ok(count)
    }
}
