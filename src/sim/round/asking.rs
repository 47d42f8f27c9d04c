//! The turn of an agent who may make requests. Her choice reaches the engine after the round's delay.

use smallvec::SmallVec;

use super::Round;
use crate::choice::ChoiceModel;
use crate::policy::baseline::{Entry, Top};
use crate::sim::choices::{self, Picked};
use crate::sim::strategy::FixedLists;
use crate::{Agent, OutcomeKind, Picks, Result, Ticket};

/// A choice on its way to the engine.
pub(super) struct Choice {
    agent: Agent,
    /// Her offer, if the engine made her list.
    ticket: Option<Ticket>,
    ids: SmallVec<[u64; 2]>,
}

impl Round<'_> {
    /// The turn of an agent who is shown what the engine offers her.
    pub(in crate::sim) fn show_offer(&mut self, agent: Agent) -> Result<()> {
        self.start_turn();
        if let Some(stateless) = &mut self.stateless {
            stateless.list(agent)?.clone_into(&mut self.shown);
            self.weigh_shown(agent);
            let picked = self.pick(agent)?;
            return self.send(agent, None, &picked);
        }
        self.open_offer(agent)?;
        let picked = self.pick(agent)?;
        let offer = self.platform.last_offer();
        let (ticket, rewards) = (offer.ticket(), offer.rewards());
        let worth = |at: usize| f64::from(rewards[at]) * self.aim_of(agent, self.shown[at]);
        let expected = self.chances.iter().enumerate().map(|(at, chance)| chance * worth(at));
        let surprise = picked.iter().map(|&at| worth(at)).sum::<f64>() - expected.sum::<f64>();
        self.run.noise += surprise;
        if self.run.first.is_none() {
            self.average_answer(agent, &picked)?;
        }
        self.send(agent, Some(ticket), &picked)
    }

    /// The turn of an agent who is shown a baseline's list.
    pub(in crate::sim) fn show_top(&mut self, agent: Agent, top: &Top) -> Result<()> {
        self.start_turn();
        let mut scratch = std::mem::take(&mut self.ranked);
        let entries = top.draw(&mut self.random, &mut scratch);
        self.shown.clear();
        self.shown.extend(entries.iter().map(Entry::id));
        self.chances.clear();
        if let Some(chances) = self.true_chances(agent) {
            self.chances = chances;
        } else if self.market.has_model(agent) {
            self.chances.resize(entries.len(), 0.0);
            self.market.model(agent).probabilities(&self.shown, &mut self.chances)?;
        } else {
            let weights = entries.iter().map(|entry| entry.weight.into());
            self.chances.extend(choices::chances(self.market, agent, weights));
        }
        self.ranked = scratch;
        let picked = self.pick(agent)?;
        self.send(agent, None, &picked)
    }

    /// The turn of an agent who is shown her assortment in a plan.
    pub(in crate::sim) fn show_planned(&mut self, agent: Agent, lists: &FixedLists) -> Result<()> {
        lists.plan.assortment(agent).clone_into(&mut self.shown);
        lists.chances(agent).clone_into(&mut self.chances);
        let picked = self.pick(agent)?;
        self.send(agent, None, &picked)
    }

    /// Reports every choice in flight to the engine.
    pub(in crate::sim) fn report_all(&mut self) -> Result<()> {
        self.report_down_to(0)
    }

    /// What a match of these two adds to what the policy goes for.
    fn aim_of(&self, agent: Agent, other: u64) -> f64 {
        if self.run.uses_values { self.market.value(agent, other).into() } else { 1.0 }
    }

    /// Counts her chance of accepting a request, in place of the match that the engine may count.
    fn average_answer(&mut self, agent: Agent, picked: &Picked) -> Result<()> {
        for request in self.engine().backlog(agent)? {
            let Some(at) = self.shown.iter().position(|&id| id == request.id) else { continue };
            let surprise = f64::from(picked.contains(&at)) - self.chances[at];
            self.run.note_match(-surprise, self.market.value(agent, request.id));
            self.run.noise -= surprise * self.aim_of(agent, request.id);
        }
        Ok(())
    }

    /// Ends the turn of `agent`, and reports the choices whose delay is over.
    fn send(&mut self, agent: Agent, ticket: Option<Ticket>, picked: &Picked) -> Result<()> {
        self.run.note_list(agent, self.shown.len());
        let ids = picked.iter().map(|&at| self.shown[at]).collect();
        self.in_flight.push_back(Choice { agent, ticket, ids });
        self.report_down_to(self.delay)
    }

    /// Reports the oldest choices until only `open` are in flight.
    fn report_down_to(&mut self, open: usize) -> Result<()> {
        while self.in_flight.len() > open
            && let Some(choice) = self.in_flight.pop_front()
        {
            self.report(choice)?;
        }
        Ok(())
    }

    fn report(&mut self, Choice { agent, ticket, ids }: Choice) -> Result<()> {
        let mut has_asked = false;
        for &id in &ids {
            let kind = match ticket {
                Some(ticket) => self.engine().choose(ticket, id)?.kind,
                None => self.platform.request(agent, id)?.kind,
            };
            if kind == OutcomeKind::Requested {
                self.run.note_request(agent.opposite(id));
                self.stateless.iter_mut().for_each(|stateless| stateless.note_request(agent, id));
                has_asked = true;
            } else if kind == OutcomeKind::Matched {
                self.run.note_match(1.0, self.market.value(agent, id));
            }
        }
        if has_asked {
            self.run.note_asker(agent);
        }
        let is_open = ids.is_empty() || self.market.picks(agent.side) == Picks::Each;
        ticket.filter(|_| is_open).map_or(Ok(()), |ticket| self.engine().decline(ticket))
    }
}
