//! Agents as plain data with no slots: what a snapshot holds, and how state is rebuilt from it.

use super::{Seat, Shown, Stage, State};
use crate::engine::event::{Pick, Profile};
use crate::{Agent, OutcomeKind, Side, Ticket, limits};

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct AgentImage {
    pub agent: Agent,
    pub stage: Stage,
    pub profile: Profile,
    pub active_at: u64,
    pub ticket: Ticket,
    pub outcome: Option<OutcomeKind>,
    pub chosen: u64,
    pub partner: u64,
    /// When her open offer or waiting request was made.
    pub since: u64,
    /// The weight of her waiting request.
    pub weight_back: f32,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct EntryImage {
    pub pick: Pick,
    pub share: f32,
}

/// Which rule of the state machine an image breaks.
type Restored = Result<(), &'static str>;

fn require(rule_holds: bool, otherwise: &'static str) -> Restored {
    if rule_holds { Ok(()) } else { Err(otherwise) }
}

impl State {
    /// Visits every agent, with the entries of her open offer, in no meaningful order.
    pub fn for_each_image(&self, mut visit: impl FnMut(&AgentImage, &[EntryImage])) {
        let mut entries = Vec::new();
        for side in Side::BOTH {
            let (roster, others) = (self.roster(side), self.roster(side.other()));
            for slot in roster.slots() {
                let (record, standing) = (&roster.records[slot], &roster.standings[slot]);
                entries.clear();
                if record.stage == Stage::Offered {
                    entries.extend(self.offers.entries(record.item).map(|entry| {
                        let Shown { slot, weight_back, probability, share } = *entry;
                        let id = others.standings[slot].id;
                        EntryImage {
                            pick: Pick { id, weight_back, probability, reward: 0.0 },
                            share,
                        }
                    }));
                }
                let request = if record.stage == Stage::Requesting { record.item } else { 0 };
                let image = AgentImage {
                    agent: Agent::new(side, standing.id),
                    stage: record.stage,
                    profile: roster.profile(slot),
                    active_at: standing.active_at,
                    ticket: record.ticket,
                    outcome: record.outcome,
                    chosen: record.chosen,
                    partner: record.partner,
                    since: self.waiting_since(record),
                    weight_back: self.backlogs.nodes[request].weight,
                };
                visit(&image, &entries);
            }
        }
    }

    /// The first pass: stores an agent who is not there yet, without her offer or request.
    pub fn restore_agent(&mut self, image: &AgentImage) -> Restored {
        let AgentImage { stage, ticket, outcome, .. } = *image;
        let has_ticket = ticket != Ticket::default();
        require(self.holder_of(ticket).is_none(), "her ticket is someone else's too")?;
        require(has_ticket || stage != Stage::Offered, "her offer has no ticket")?;
        require(
            outcome.is_none() || (has_ticket && stage != Stage::Offered),
            "her choice has no used ticket",
        )?;
        require(image.active_at.max(image.since) <= self.time, "her times are after the clock")?;
        let in_use = [
            outcome.is_some() || image.chosen == 0,
            matches!(stage, Stage::Requesting | Stage::Matched) || image.partner == 0,
            matches!(stage, Stage::Requesting | Stage::Offered) || image.since == 0,
            stage == Stage::Requesting || image.weight_back == 0.0,
        ];
        require(!in_use.contains(&false), "a field that her state does not use is set")?;

        let seat = self.touch(image.agent);
        self.standing_mut(seat).active_at = image.active_at;
        self.set_ticket(seat, ticket);
        let record = self.record_mut(seat);
        (record.outcome, record.chosen) = (outcome, image.chosen);
        self.reweigh(seat, |state| {
            state.rosters[seat.side.index()].set_profile(seat.slot, image.profile);
            state.set_stage(seat, stage, image.partner, 0);
        });
        Ok(())
    }

    /// The second pass, once everyone is stored: her offer or request.
    pub fn restore_links(&mut self, image: &AgentImage, entries: &[EntryImage]) -> Restored {
        let seat = self.find(image.agent);
        require(
            entries.is_empty() || image.stage == Stage::Offered,
            "she has entries but no offer",
        )?;
        match image.stage {
            Stage::Offered => self.restore_offer(seat, image.since, entries),
            Stage::Requesting => {
                let target = self.find(image.agent.opposite(image.partner));
                let record = self.record(target);
                require(self.config.may_request(seat.side), "her side makes no requests")?;
                require(target.slot != 0 && record.stage.is_open(), "her request waits on nobody")?;
                let has_room = self.backlogs.len(record.backlog) < limits::BACKLOG;
                require(has_room, "her request is in a backlog that is past the limit")?;
                self.add_request(seat, target, image.weight_back, image.since);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn restore_offer(&mut self, seat: Seat, opened_at: u64, entries: &[EntryImage]) -> Restored {
        let others = &self.rosters[seat.side.other().index()];
        let known = entries.iter().all(|entry| others.find(entry.pick.id) != 0);
        require(known, "her offer shows someone who is not in the snapshot")?;
        let has_room = self.offers.count < limits::OPEN_OFFERS
            && self.offers.entry_count + entries.len() <= limits::OPEN_ENTRIES;
        require(has_room, "her offer is past the limit on open offers")?;
        let shown = entries.iter().map(|&EntryImage { pick, share }| {
            let Pick { id, weight_back, probability, .. } = pick;
            Shown { slot: others.find(id), weight_back, probability, share }
        });
        let offer = self.offers.open(opened_at, shown);
        self.set_stage(seat, Stage::Offered, 0, offer);
        self.count_offer(seat);
        Ok(())
    }
}
