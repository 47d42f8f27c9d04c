//! An engine that is set up for one market.

use super::Scenario;
use crate::market::{Market, Row};
use crate::policy::adaptive::Greedy;
use crate::{Agent, Config, Engine, Offer, Outcome, Result, Settings, Side};

/// A fresh engine that knows a market's rules and its agents' settings, and is given its rows.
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
        let config = Config {
            first: first.unwrap_or(scenario.first),
            two_way: first.is_none(),
            ignore_open_offers,
            ..Config::default()
        };
        let engine = engine_for(market, config)?;
        let uses_values = scenario.uses_values(market);
        let greedy = Greedy { market, min_length, relevance, uses_values };
        Ok(Self { greedy, engine, answering: first.map(Side::other), offer: Offer::default() })
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    pub(super) fn greedy(&self) -> Greedy<'a> {
        self.greedy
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
    pub(crate) fn request(&self, agent: Agent, chosen: u64) -> Result<Outcome> {
        let weight_back = self.greedy.market.weight(agent.opposite(chosen), agent.id);
        self.engine.request(agent, chosen, weight_back)
    }

    /// Undoes [`Platform::request`], in a turn-based market.
    pub(crate) fn take_back(&self, agent: Agent) -> Result<()> {
        self.engine.reopen(agent).map(drop)
    }

    fn candidates(&self, agent: Agent) -> Row<'a> {
        // One who only answers needs her row just for the values of her requests.
        let needs_row = !self.only_answers(agent) || self.greedy.uses_values;
        if needs_row { self.greedy.market.row(agent) } else { Row::default() }
    }
}

/// An engine with the flags of `config`, and the rules and agents' settings of `market`.
pub(crate) fn engine_for(market: &Market, mut config: Config) -> Result<Engine> {
    config.ongoing |= market.is_ongoing();
    for side in Side::BOTH {
        let defaults = config.side_mut(side);
        (defaults.limit, defaults.outside) =
            (market.default_limit(side), market.default_outside(side));
        (defaults.seats, defaults.picks) = (market.default_seats(side), market.picks(side));
    }
    let engine = Engine::new(&config)?;
    for side in Side::BOTH.into_iter().filter(|&side| !market.attention(side).is_empty()) {
        engine.set_attention(side, market.attention(side))?;
    }
    for agent in market.everyone() {
        let own @ (limit, outside, seats) =
            (market.limit(agent), market.outside(agent), market.seats(agent));
        let default = config.side(agent.side);
        if own != (default.limit, default.outside, default.seats) {
            let settings = Settings::default().limit(limit).outside(outside).seats(seats);
            engine.configure(agent, &settings)?;
        }
    }
    Ok(engine)
}
