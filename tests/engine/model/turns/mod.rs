//! The turn-based market's plain model, and how an engine is held to it.

mod model;
mod optimum;
mod rules;

pub use model::Model;
use requite::{Config, Engine, ErrorKind, Expiry, Offer};

use super::change::{Change, Entry};
use super::reference::{History, Reference, Verdict};
use crate::visit::Visit;

impl Reference for Model {
    fn new(config: Config) -> Self {
        let mut model = Self::default();
        model.history.config = config;
        model
    }

    fn history(&mut self) -> &mut History {
        &mut self.history
    }

    fn apply(&mut self, change: &Change) -> Verdict {
        self.change(change)
    }

    fn expire(&mut self, expiry: &Expiry) -> Verdict {
        self.sweep(expiry)
    }

    fn refusal(&self, visit: &Visit) -> Option<ErrorKind> {
        (!self.person(visit.agent).is_open()).then_some(ErrorKind::AgentDone)
    }

    fn check_offer(
        &self,
        before: &Engine,
        visit: &Visit,
        offer: &Offer,
        entries: &[Entry],
    ) -> Vec<String> {
        vec![format!("{:?}", optimum::check(before, self, visit, offer, entries))]
    }

    fn check_state(&self, engine: &Engine, population: usize) {
        rules::check_state(engine, self, population);
    }
}
