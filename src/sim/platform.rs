//! An engine that is set up for one market.

use super::Scenario;
use crate::market::{Market, Row};
use crate::policy::adaptive::Greedy;
use crate::{Agent, Config, Engine, Offer, Result, Settings, Side};

/// A fresh engine that knows a market's limits and outside weights, and is given its rows.
pub(crate) struct Platform<'a> {
    greedy: Greedy<'a>,
    engine: Engine,
    /// The side that only answers, unless both may make requests.
    answering: Option<Side>,
    offer: Offer,
}

impl<'a> Platform<'a> {
    /// Only the side `first` makes requests, or with `None` both do.
    pub(crate) fn new(
        market: &'a Market,
        scenario: &Scenario,
        first: Option<Side>,
    ) -> Result<Self> {
        let Scenario { ignore_open_offers, min_length, relevance, .. } = *scenario;
        let mut config = Config {
            first: first.unwrap_or(scenario.first),
            two_way: first.is_none(),
            ignore_open_offers,
            ..Config::default()
        };
        for side in Side::BOTH {
            config.side_mut(side).limit = market.default_limit(side);
            config.side_mut(side).outside = market.default_outside(side);
        }
        let engine = Engine::new(&config)?;
        for agent in market.everyone() {
            let (limit, outside) = (market.limit(agent), market.outside(agent));
            let default = config.side(agent.side);
            if limit != default.limit || outside != default.outside {
                engine.configure(agent, &Settings::default().limit(limit).outside(outside))?;
            }
        }
        let greedy = Greedy { market, min_length, relevance };
        Ok(Self { greedy, engine, answering: first.map(Side::other), offer: Offer::default() })
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    pub(super) fn only_answers(&self, agent: Agent) -> bool {
        self.answering == Some(agent.side)
    }

    /// Opens an offer to `agent`.
    pub(super) fn offer(&mut self, agent: Agent) -> Result<&Offer> {
        self.greedy.offer(&self.engine, agent, self.candidates(agent), &mut self.offer)?;
        Ok(&self.offer)
    }

    pub(super) fn last_offer(&self) -> &Offer {
        &self.offer
    }

    /// What the engine would offer `agent` now.
    pub(crate) fn preview(&mut self, agent: Agent) -> Result<&Offer> {
        self.greedy.preview(&self.engine, agent, self.candidates(agent), &mut self.offer)?;
        Ok(&self.offer)
    }

    /// Records that `agent` picked `chosen`, outside any offer.
    pub(crate) fn request(&self, agent: Agent, chosen: u64) -> Result<()> {
        let weight_back = self.greedy.market.weight(agent.opposite(chosen), agent.id);
        self.engine.request(agent, chosen, weight_back).map(drop)
    }

    /// Undoes [`Platform::request`].
    pub(crate) fn take_back(&self, agent: Agent) -> Result<()> {
        self.engine.reopen(agent).map(drop)
    }

    fn candidates(&self, agent: Agent) -> Row<'a> {
        if self.only_answers(agent) { Row::default() } else { self.greedy.market.row(agent) }
    }
}
