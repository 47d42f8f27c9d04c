//! The caller's clock, and letting old things go.

use super::Engine;
use super::event::Event;
use super::state::{Seat, Stage, State};
use super::store::Slot;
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

    /// Lets go of old offers, then old requests, then idle agents.
    ///
    /// It visits every agent, a few hundred at a time, while other calls go on. Each thing that it
    /// lets go is a change of its own: if the event feed fills up midway, call it again.
    ///
    /// # Errors
    /// A time after the engine's clock, which would expire what has only just been made.
    pub fn expire(&self, expiry: &Expiry) -> Result<Expired> {
        let Expiry { offers_before, requests_before, agents_before } = *expiry;
        let (latest, time) =
            (offers_before.max(requests_before).max(agents_before), self.read()?.state.time);
        if latest > time {
            let message = format!(
                "cannot expire up to {latest} while the clock is at {time}: set the time first"
            );
            return Err(Error::invalid(message));
        }
        let waiting_in = |stage| {
            move |state: &State, seat| {
                let record = state.record(seat);
                (record.stage == stage).then(|| state.waiting_since(record))
            }
        };
        let idle = |state: &State, seat| {
            let stored = state.record(seat).stage != Stage::Vacant;
            (stored && state.is_idle(seat)).then(|| state.standing(seat).active_at)
        };
        Ok(Expired {
            offers: self.sweep(offers_before, waiting_in(Stage::Offered), Event::ExpireOffer)?,
            requests: self.sweep(
                requests_before,
                waiting_in(Stage::Requesting),
                Event::ExpireRequest,
            )?,
            agents: self.sweep(agents_before, idle, Event::Forget)?,
        })
    }

    /// Commits `event` for each agent whose `since` is before `before`, and counts them.
    fn sweep(
        &self,
        before: u64,
        since: impl Fn(&State, Seat) -> Option<u64>,
        event: fn(Agent) -> Event<'static>,
    ) -> Result<u64> {
        let is_due = |state: &State, seat| since(state, seat).is_some_and(|since| since < before);
        let mut count = 0;
        for side in Side::BOTH.into_iter().filter(|_| before > 0) {
            let end = self.read()?.state.roster(side).records.end();
            for start in (1..end).step_by(BATCH) {
                let seats = (start..end.min(start + BATCH as Slot)).map(|slot| Seat { side, slot });
                let ledger = self.read()?;
                if !seats.clone().any(|seat| is_due(&ledger.state, seat)) {
                    continue;
                }
                drop(ledger);
                let mut ledger = self.write()?;
                for seat in seats {
                    if is_due(&ledger.state, seat) {
                        let event = event(ledger.state.agent_at(seat));
                        count += u64::from(ledger.commit(&event)?.changed);
                    }
                }
            }
        }
        Ok(count)
    }
}
