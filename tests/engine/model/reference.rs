//! What the tests need of a plain model of a market.

use requite::{Agent, Config, Engine, ErrorKind, Expiry, Offer, ReleaseReason, Released};

use super::change::{Answer, Change, Entry};
use crate::visit::Visit;

pub type Verdict = Result<Answer, ErrorKind>;

/// What every model keeps beside its people.
#[derive(Default)]
pub struct History {
    pub config: Config,
    pub time: u64,
    pub sequence: u64,
    pub matches: u64,
    pub released: Vec<(Agent, u64, ReleaseReason)>,
}

impl History {
    pub fn may_request(&self, agent: Agent) -> bool {
        self.config.two_way || agent.side == self.config.first
    }

    pub fn set_time(&mut self, time: u64) -> Verdict {
        self.sequence += u64::from(time > self.time);
        self.time = self.time.max(time);
        Ok(Answer::Nothing)
    }

    pub fn check_expiry(&self, expiry: &Expiry) -> Result<(), ErrorKind> {
        let Expiry { offers_before, requests_before, matches_before, agents_before, .. } = *expiry;
        let latest = offers_before.max(requests_before).max(matches_before).max(agents_before);
        if latest > self.time { Err(ErrorKind::InvalidArgument) } else { Ok(()) }
    }

    /// The engine has these counts, and has stored just these agents.
    pub fn check_totals<'a>(&self, engine: &Engine, stored: impl Iterator<Item = &'a Agent>) {
        let (totals, mut listed) = (engine.totals().unwrap(), Vec::new());
        for side in requite::Side::BOTH {
            let ids = engine.agents(side, 0, usize::MAX).unwrap();
            assert_eq!(ids.len(), [totals.customers, totals.suppliers][side as usize]);
            listed.extend(ids.into_iter().map(|id| Agent::new(side, id)));
        }
        assert!(stored.eq(&listed));
        assert_eq!(
            (totals.matches, totals.sequence, totals.time),
            (self.matches, self.sequence, self.time)
        );
        assert_eq!(engine.config(), &self.config);
    }

    /// The engine released just what the model did since the last check. Returns those requests.
    pub fn check_released(&mut self, engine: &Engine) -> Vec<Released> {
        let mut released = Vec::new();
        engine.take_released(&mut released).unwrap();
        let mut found: Vec<_> = released.iter().map(|r| (r.agent, r.chosen, r.reason)).collect();
        let mut expected = std::mem::take(&mut self.released);
        // The order within one change is the engine's own.
        for list in [&mut found, &mut expected] {
            list.sort_by_key(|&(agent, chosen, _)| (agent, chosen));
        }
        assert_eq!(found, expected);
        released
    }
}

pub trait Reference {
    fn new(config: Config) -> Self;

    fn history(&mut self) -> &mut History;

    fn apply(&mut self, change: &Change) -> Verdict;

    fn expire(&mut self, expiry: &Expiry) -> Verdict;

    /// Why the state does not allow this visit, if it does not.
    fn refusal(&self, visit: &Visit) -> Option<ErrorKind>;

    /// Checks every figure of `offer`, whose record has `entries`, and names the cases that came
    /// up. Neither the model nor `before` has made it yet.
    fn check_offer(
        &self,
        before: &Engine,
        visit: &Visit,
        offer: &Offer,
        entries: &[Entry],
    ) -> Vec<String>;

    /// Every agent and every total is as the model has it.
    fn check_state(&self, engine: &Engine, population: usize);
}
