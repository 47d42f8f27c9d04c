//! The state machine. Each event is checked in full before anything changes.

use super::{Record, Seat, Shown, Stage, State};
use crate::engine::event::{Event, FROM_BACKLOG, Pick, Profile};
use crate::{
    Agent, Error, ErrorKind, Outcome, OutcomeKind, ReleaseReason, Released, Result, Ticket, limits,
};

/// What an event did.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Applied {
    /// False for a repeat, or for an event with nothing to act on.
    pub changed: bool,
    pub outcome: Option<Outcome>,
}

impl State {
    #[inline]
    pub fn apply(&mut self, event: &Event<'_>) -> Result<Applied> {
        let plain = |changed| Applied { changed, outcome: None };
        let applied = match *event {
            Event::SetTime(time) => plain(self.set_time(time)),
            Event::Offer { agent, ticket, picks } => plain(self.offer(agent, ticket, picks)?),
            Event::Choose { ticket, chosen } => self.choose(ticket, chosen)?,
            Event::Decline(ticket) => plain(self.decline(ticket)?),
            Event::Request { agent, chosen, weight_back } => {
                self.request(agent, chosen, weight_back)?
            }
            Event::Configure(agent, profile) => plain(self.configure(agent, profile)?),
            Event::Withdraw(agent) => plain(self.withdraw(agent).is_some()),
            Event::Remove(agent) => plain(self.remove(agent)?),
            Event::Reopen(agent) => plain(self.reopen(agent)),
            Event::ExpireOffer(agent) => plain(self.expire_offer(agent)),
            Event::ExpireRequest(agent) => plain(self.expire_request(agent)),
            Event::Forget(agent) => plain(self.forget(agent)),
        };
        self.sequence += u64::from(applied.changed);
        Ok(applied)
    }

    /// Her seat, if she can still be served.
    #[inline]
    pub fn find_open(&self, agent: Agent) -> Result<Seat> {
        let seat = self.find(agent);
        let state = match self.record(seat).stage {
            Stage::Waiting | Stage::Offered => return Ok(seat),
            Stage::Gone => "was removed",
            _ => "has had her turn",
        };
        Err(Error::new(ErrorKind::AgentDone, format!("{agent} {state}: reopen her first")))
    }

    fn check_room_for(&self, agents: usize) -> Result<()> {
        limits::check("agents", self.agent_count() + agents, limits::AGENTS)
    }

    fn set_time(&mut self, time: u64) -> bool {
        let later = time > self.time;
        self.time = self.time.max(time);
        later
    }

    #[inline]
    fn offer(&mut self, agent: Agent, ticket: Ticket, picks: &[Pick]) -> Result<bool> {
        self.find_open(agent)?;
        self.check_room_for(1 + picks.len())?;
        limits::check("open offers", self.offers.count + 1, limits::OPEN_OFFERS)?;
        let entries = self.offers.entry_count + picks.len();
        limits::check("entries in open offers", entries, limits::OPEN_ENTRIES)?;
        if !self.is_free(ticket) {
            return Err(Error::invalid(format!("ticket {ticket} is not free")));
        }

        let seat = self.touch(agent);
        self.close_offer(seat);
        self.set_ticket(seat, ticket);
        let others = &mut self.rosters[agent.side.other().index()];
        let entries = picks.iter().map(|&Pick { id, weight_back, probability, .. }| {
            let slot = others.find_or_add(id);
            let standing = &mut others.standings[slot];
            standing.active_at = self.time;
            let counts = !self.config.ignore_open_offers && standing.is_open();
            let share = if counts { standing.share(weight_back) } else { 0.0 };
            Shown { slot, weight_back, probability, share }
        });
        let offer = self.offers.open(self.time, entries);
        self.set_stage(seat, Stage::Offered, 0, offer);
        self.count_offer(seat);
        Ok(true)
    }

    /// The ticket's holder, and whether this very choice has been made on it before.
    fn redeem(&self, ticket: Ticket, chosen: Option<u64>) -> Result<(Seat, bool)> {
        let Some(seat) = self.holder_of(ticket) else {
            let why = "it was never issued, or its offer has expired or been replaced";
            return Err(Error::new(
                ErrorKind::UnknownTicket,
                format!("ticket {ticket} is unknown: {why}"),
            ));
        };
        let record = self.record(seat);
        let earlier = record.outcome.map(|_| record.chosen);
        if record.stage == Stage::Offered || earlier == chosen {
            return Ok((seat, record.stage != Stage::Offered));
        }
        let choice =
            earlier.map_or("nobody".into(), |id| Agent::new(seat.side.other(), id).to_string());
        Err(Error::new(
            ErrorKind::TicketUsed,
            format!("ticket {ticket} was already used to choose {choice}"),
        ))
    }

    fn choose(&mut self, ticket: Ticket, chosen: u64) -> Result<Applied> {
        let (seat, repeated) = self.redeem(ticket, Some(chosen))?;
        let agent = self.agent_at(seat);
        if !repeated {
            let target = agent.opposite(chosen);
            let slot = self.find(target).slot;
            let offer = self.record(seat).item;
            let Some(&entry) = self.offers.entries(offer).find(|entry| entry.slot == slot) else {
                let message = format!("{target} was not shown in the offer with ticket {ticket}");
                return Err(Error::new(ErrorKind::NotShown, message));
            };
            self.check_backlog_of(target)?;
            self.close_offer(seat);
            let kind = self.settle(agent, chosen, entry.weight_back);
            let record = self.record_mut(seat);
            (record.outcome, record.chosen) = (Some(kind), chosen);
        }
        let outcome = self.record(seat).outcome.map(|kind| Outcome { kind, agent, chosen });
        Ok(Applied { changed: !repeated, outcome })
    }

    fn decline(&mut self, ticket: Ticket) -> Result<bool> {
        let (seat, repeated) = self.redeem(ticket, None)?;
        if !repeated {
            self.standing_mut(seat).active_at = self.time;
            self.close_offer(seat);
            self.end_turn(seat, ReleaseReason::TurnedDown);
        }
        Ok(!repeated)
    }

    fn request(&mut self, agent: Agent, chosen: u64, weight_back: f32) -> Result<Applied> {
        let applied =
            |changed, kind| Applied { changed, outcome: Some(Outcome { kind, agent, chosen }) };
        let record = self.record(self.find(agent));
        match record.stage {
            Stage::Requesting if record.partner == chosen => {
                return Ok(applied(false, OutcomeKind::Requested));
            }
            Stage::Matched if record.partner == chosen => {
                return Ok(applied(false, OutcomeKind::Matched));
            }
            _ => self.find_open(agent)?,
        };
        let target = agent.opposite(chosen);
        if !self.config.may_request(agent.side) && self.standing(self.find(target)).is_open() {
            return Err(Error::invalid(format!(
                "{agent} cannot request {target}: in this one-way engine {}s only answer requests",
                agent.side
            )));
        }
        self.check_room_for(2)?;
        self.check_backlog_of(target)?;
        let seat = self.touch(agent);
        self.cancel_offer(seat);
        Ok(applied(true, self.settle(agent, chosen, weight_back)))
    }

    fn check_backlog_of(&self, target: Agent) -> Result<()> {
        let waiting = self.backlogs.len(self.record(self.find(target)).backlog);
        limits::check("requests to one agent", waiting + 1, limits::BACKLOG)
    }

    /// Ends her turn with a choice. Her offer must be closed.
    fn settle(&mut self, agent: Agent, chosen: u64, weight_back: f32) -> OutcomeKind {
        let (seat, target) = (self.touch(agent), self.touch(agent.opposite(chosen)));
        if self.has_requested(target, agent.id) {
            self.drop_request(target);
            self.end_turn(seat, ReleaseReason::TurnedDown);
            self.set_stage(seat, Stage::Matched, chosen, 0);
            self.set_stage(target, Stage::Matched, agent.id, 0);
            self.matches += 1;
            return OutcomeKind::Matched;
        }
        self.end_turn(seat, ReleaseReason::TurnedDown);
        let answers_only = weight_back == FROM_BACKLOG || !self.config.may_request(agent.side);
        if answers_only || !self.standing(target).is_open() {
            return OutcomeKind::Gone;
        }
        self.add_request(seat, target, weight_back, self.time);
        OutcomeKind::Requested
    }

    fn configure(&mut self, agent: Agent, profile: Profile) -> Result<bool> {
        self.check_room_for(1)?;
        let seat = self.touch(agent);
        self.reweigh(seat, |state| {
            state.rosters[seat.side.index()].set_profile(seat.slot, profile)
        });
        Ok(true)
    }

    /// Whom she had requested, if anyone.
    fn withdraw(&mut self, agent: Agent) -> Option<u64> {
        let Record { stage: Stage::Requesting, partner, .. } = *self.record(self.find(agent))
        else {
            return None;
        };
        let seat = self.touch(agent);
        self.drop_request(seat);
        Some(partner)
    }

    fn remove(&mut self, agent: Agent) -> Result<bool> {
        if self.record(self.find(agent)).stage == Stage::Gone {
            return Ok(false);
        }
        self.check_room_for(1)?;
        let seat = self.touch(agent);
        self.cancel_offer(seat);
        self.drop_request(seat);
        self.end_turn(seat, ReleaseReason::Removed);
        self.set_stage(seat, Stage::Gone, 0, 0);
        Ok(true)
    }

    fn reopen(&mut self, agent: Agent) -> bool {
        if self.record(self.find(agent)).stage.is_open() {
            return false;
        }
        let seat = self.touch(agent);
        self.drop_request(seat);
        self.reweigh(seat, |state| state.set_stage(seat, Stage::Waiting, 0, 0));
        true
    }

    fn expire_offer(&mut self, agent: Agent) -> bool {
        let seat = self.find(agent);
        let offered = self.record(seat).stage == Stage::Offered;
        self.cancel_offer(seat);
        offered
    }

    fn expire_request(&mut self, agent: Agent) -> bool {
        let Some(chosen) = self.withdraw(agent) else { return false };
        if let Some(released) = &mut self.released {
            released.push_back(Released { agent, chosen, reason: ReleaseReason::Expired });
        }
        true
    }

    fn forget(&mut self, agent: Agent) -> bool {
        let seat = self.find(agent);
        if seat.slot == 0 || !self.is_idle(seat) {
            return false;
        }
        self.set_ticket(seat, Ticket::default());
        self.rosters[seat.side.index()].forget(seat.slot);
        true
    }
}
