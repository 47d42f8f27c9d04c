//! Random markets, and the calls that can be made on them.

use requite::{
    Capacity, Config, Engine, ErrorKind, Expiry, Limit, Offer, Options, Outcome, Picks, Result,
    Seats, Side,
};

use super::change::{Answer, Change, Pair};
use crate::draws::Draws;
use crate::visit::Visit;

#[derive(Clone, Debug)]
pub enum Call {
    Serve(Visit),
    Change(Change),
    Expire(Expiry),
    Reserve(Capacity),
    /// One of four changes to how an engine that learns turns one side's numbers into weights.
    Rescale(usize, Side, f32),
}

/// What was spoilt on purpose in a call's arguments: the error's kind and position.
pub type Flaw = Option<(ErrorKind, Option<usize>)>;

impl Call {
    pub fn make(&self, engine: &Engine, offer: &mut Offer) -> Result<Answer> {
        let nothing = |()| Answer::Nothing;
        let outcome = |made: Outcome| Answer::Outcome(made.kind, made.agent, made.chosen);
        match self {
            Call::Serve(visit) => engine.offer(&visit.arrival(), offer).map(nothing),
            Call::Reserve(capacity) => engine.reserve(capacity).map(nothing),
            Call::Expire(expiry) => engine.expire(expiry).map(|count| {
                Answer::Expired([count.offers, count.requests, count.matches, count.agents])
            }),
            &Call::Rescale(way, side, number) => match way {
                0 => engine.calibrate(side, number, -1.0),
                1 => engine.seed_learning(side, number, -1.0, 50),
                2 => engine.freeze_learning(number < 0.4),
                _ => engine.reset_learning(),
            }
            .map(nothing),
            Call::Change(change) => match *change {
                Change::SetTime(time) => engine.set_time(time).map(nothing),
                Change::Choose(ticket, Some(chosen)) => engine.choose(ticket, chosen).map(outcome),
                Change::Choose(ticket, None) => engine.decline(ticket).map(nothing),
                Change::Request(agent, to, weight) => {
                    engine.request(agent, to, weight).map(outcome)
                }
                Change::Configure(agent, setup) => {
                    engine.configure(agent, &setup.settings()).map(nothing)
                }
                Change::SetDefaults(side, setup) => {
                    engine.set_defaults(side, &setup.settings()).map(nothing)
                }
                Change::SetAttention(side, ref places) => {
                    engine.set_attention(side, places).map(nothing)
                }
                Change::Pair(Pair::Accept, agent, id) => engine.accept(agent, id).map(outcome),
                Change::Pair(Pair::Reject, agent, id) => {
                    engine.reject(agent, id).map(Answer::Changed)
                }
                Change::Pair(Pair::Withdraw, agent, id) => {
                    engine.withdraw_request(agent, id).map(Answer::Changed)
                }
                Change::Pair(Pair::Unmatch, agent, id) => {
                    engine.unmatch(agent, id).map(Answer::Changed)
                }
                Change::Withdraw(agent) => engine.withdraw(agent).map(Answer::Changed),
                Change::Remove(agent) => engine.remove(agent).map(Answer::Changed),
                Change::Reopen(agent) => engine.reopen(agent).map(Answer::Changed),
                _ => unreachable!("only serving and expiry make {change:?}"),
            },
        }
    }
}

pub fn keeping_all() -> Options {
    let mut options = Options::default();
    (options.keep_events, options.keep_released) = (true, true);
    options
}

pub fn limit(draws: &mut Draws) -> Limit {
    Limit::at_most(draws.one_of(&[1, 2, 3, 5, 16, 20, 70, u32::MAX, u32::MAX])).unwrap()
}

pub fn outside(draws: &mut Draws) -> f32 {
    draws.one_of(&[1.0, 1.0, 1.0, 0.0, 0.25, 40.0, 1e-6, 1e6])
}

/// Seeds go through each kind of engine in turn.
pub fn config(seed: u64) -> Config {
    let (mut config, draws) = (Config::default(), &mut Draws::new(!seed));
    config.first = Side::BOTH[seed as usize % 2];
    (config.two_way, config.ignore_open_offers) = (seed & 2 != 0, seed & 4 != 0);
    for side in Side::BOTH {
        config.side_mut(side).limit = limit(draws);
        config.side_mut(side).outside = outside(draws);
    }
    config
}

pub fn seats(draws: &mut Draws) -> Seats {
    Seats::new(draws.one_of(&[1, 1, 1, 2, 2, 3, 8, u32::MAX]))
}

/// Any 32 seeds in a row have each way of picking on each side, one-way and two-way, with and
/// without learning.
pub fn ongoing_config(seed: u64) -> Config {
    let (mut config, draws) = (config(seed), &mut Draws::new(seed << 32));
    (config.ongoing, config.learn, config.ignore_open_offers) =
        (true, seed & 16 != 0, draws.one_in(4));
    for (bit, side) in [4, 8].into_iter().zip(Side::BOTH) {
        config.side_mut(side).picks = if seed & bit == 0 { Picks::One } else { Picks::Each };
        config.side_mut(side).seats = seats(draws);
    }
    config
}

/// Ids from the whole range, and from both sides of 2²⁰, where the engine's look-up changes.
pub fn id(index: usize) -> u64 {
    let rank = index as u64 / 8;
    match index % 8 {
        1 => u64::MAX - rank,
        3 => (1 << 20) + rank,
        5 => (rank + 1) << 40,
        7 => (1 << 20) - 1 - rank,
        _ => index as u64,
    }
}
