//! The ongoing market's plain model, and how an engine is held to it.

pub mod audit;
mod model;
mod state;

pub use model::Model;
use requite::{Config, Engine, ErrorKind, Expiry, Offer, Side, SideConfig};

use super::change::{Answer, Change, Entry, Pair, Setup};
use super::reference::{History, Reference, Verdict};
use crate::pages::plain::Page;
use crate::visit::Visit;

impl Model {
    /// What is due in one of expiry's four passes.
    fn due(&self, pass: usize, expiry: &Expiry) -> Vec<Change> {
        let (people, pair) = (self.people.iter(), |how, &(agent, id)| Change::Pair(how, agent, id));
        match pass {
            0 => people
                .filter(|(_, p)| p.pages.last().is_some_and(|p| p.opened_at < expiry.offers_before))
                .map(|(&agent, _)| Change::ExpireOffer(agent))
                .collect(),
            1 => (self.requests.iter())
                .filter(|(_, request)| request.1 < expiry.requests_before)
                .map(|(key, _)| pair(Pair::ExpireRequest, key))
                .collect(),
            2 => (self.held.iter())
                .filter(|(_, made_at)| **made_at < expiry.matches_before)
                .map(|(key, _)| pair(Pair::ExpireMatch, key))
                .collect(),
            _ => people
                .filter(|(_, person)| person.active_at < expiry.agents_before)
                .map(|(&agent, _)| Change::Forget(agent))
                .collect(),
        }
    }
}

impl Reference for Model {
    fn new(config: Config) -> Self {
        let defaults = Side::BOTH.map(|side| {
            let SideConfig { limit, outside, seats, .. } = *config.side(side);
            Setup { limit: Some(limit), outside: Some(outside), seats: Some(seats), forecast: None }
        });
        Self { history: History { config, ..History::default() }, defaults, ..Self::default() }
    }

    fn history(&mut self) -> &mut History {
        &mut self.history
    }

    fn apply(&mut self, change: &Change) -> Verdict {
        self.change(change)
    }

    fn expire(&mut self, expiry: &Expiry) -> Verdict {
        self.history.check_expiry(expiry)?;
        Ok(Answer::Expired(std::array::from_fn(|pass| {
            let due = self.due(pass, expiry);
            due.iter().filter(|change| self.change(change) == Ok(Answer::Changed(true))).count()
                as u64
        })))
    }

    fn refusal(&self, visit: &Visit) -> Option<ErrorKind> {
        let (page, limit) = (&visit.page, self.setup(visit.agent).limit.unwrap().get());
        let needed = page.places.iter().copied().fold(page.pinned.len() as u32, u32::max);
        let too_many = limit.is_some_and(|limit| needed > limit);
        (!self.is_open(visit.agent))
            .then_some(ErrorKind::AgentDone)
            .or(self.pages_up_to(visit.agent, page.after).err())
            .or(too_many.then_some(ErrorKind::InvalidArgument))
    }

    fn check_offer(
        &self,
        before: &Engine,
        visit: &Visit,
        offer: &Offer,
        _: &[Entry],
    ) -> Vec<String> {
        let pages = self.pages_up_to(visit.agent, visit.page.after).unwrap();
        let earlier: Vec<u64> = pages.iter().flat_map(|page| &page.entries).map(|e| e.id).collect();
        let seen = vec![format!("page {}", pages.len() + 1)];
        Page { before, visit, earlier: &earlier, seen }.check(offer)
    }

    fn check_state(&self, engine: &Engine, population: usize) {
        state::check_state(engine, self, population);
    }
}
