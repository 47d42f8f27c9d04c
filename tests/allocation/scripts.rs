//! Calls that make each of an engine's containers and buffers grow. No step allocates much by itself.

use std::fmt::Debug;

use requite::choice::{ChoiceModel, Models, Quality, Selection};
use requite::{
    Agent, Arrival, Capacity, Config, Engine, Expiry, Limit, ModelArrival, Offer, Options, Picks,
    Released, Result, Seats, Settings, Side,
};

const CANDIDATES: usize = 600;
const ASKERS: u64 = 270;
const STAR: Agent = Agent::supplier(0);
const BUSY: Agent = Agent::customer(5000);

/// A call, with its name.
pub type Step = (&'static str, Box<dyn Fn(&mut Service) -> Result<()>>);

pub struct Service {
    pub engine: Engine,
    /// Is restored from the engine's snapshot, and then follows its events.
    pub copy: Engine,
    pub offers: [Offer; 2],
    pub events: Vec<u8>,
    pub released: Vec<Released>,
    /// The latest answer that has no other place.
    pub answer: Box<dyn Debug>,
    snapshot: Vec<u8>,
    applied: usize,
}

fn options() -> Options {
    let mut options = Options::default();
    (options.keep_events, options.keep_released) = (true, true);
    options
}

impl Service {
    pub fn new(config: &Config) -> Self {
        let [engine, copy] = [(); 2].map(|()| Engine::with_options(config, &options()).unwrap());
        let (offers, events, released, snapshot) = Default::default();
        Self { engine, copy, offers, events, released, answer: Box::new(()), snapshot, applied: 0 }
    }
}

#[derive(Default)]
struct Script(Vec<Step>);

impl Script {
    fn step(&mut self, name: &'static str, call: impl Fn(&mut Service) -> Result<()> + 'static) {
        self.0.push((name, Box::new(call)));
    }

    /// A call that needs only the engine.
    fn call<T: Debug + 'static>(
        &mut self,
        name: &'static str,
        call: impl Fn(&Engine) -> Result<T> + 'static,
    ) {
        self.step(name, move |service| {
            service.answer = Box::new(call(&service.engine)?);
            Ok(())
        });
    }
}

/// Small ids lie in an array, and large ones in a hash index.
fn id(index: u64) -> u64 {
    if index.is_multiple_of(2) { index } else { index << 40 }
}

fn list<T>(length: usize, item: impl Fn(u64) -> T) -> &'static [T] {
    (0..length as u64).map(item).collect::<Vec<_>>().leak()
}

pub fn market(config: &Config) -> Vec<Step> {
    let mut script = Script::default();
    long_lists(&mut script);
    many_requests(&mut script, config);
    if config.ongoing {
        many_matches(&mut script, config);
    }
    copy_and_wind_down(&mut script, config);
    script.0
}

fn long_lists(script: &mut Script) {
    let (ids, groups) = (list(CANDIDATES, id), list(CANDIDATES, |at| at % 300));
    let numbers = list(CANDIDATES, |at| 0.001 + (at * 37 % 101) as f32 / 5e4);
    let plain = move |id| Arrival::new(Agent::customer(id)).candidates(ids, numbers, numbers);
    let page = plain(1002)
        .min_length(280)
        .values(numbers)
        .loads(numbers)
        .pinned(&ids[..270])
        .excluded(&ids[300..450])
        .groups(groups, Limit::at_most(1).unwrap());
    script.call("explain", move |engine| engine.explain(&plain(1000), 0));
    // The second one replaces the first.
    for _ in 0..2 {
        script.step("offer", move |it| it.engine.offer(&plain(1000), &mut it.offers[0]));
    }
    script.step("page", move |it| it.engine.offer(&page, &mut it.offers[0]));
    script.step("further page", move |it| {
        it.engine.offer(&page.after(it.offers[0].ticket()), &mut it.offers[1])
    });
    script.step("new buffers", |it| {
        it.offers = Default::default();
        Ok(())
    });
    script.step("shadow", move |it| {
        let [recorded, best] = &mut it.offers;
        it.engine.shadow(&plain(1004), &ids[..300], recorded, best)
    });
}

fn many_requests(script: &mut Script, config: &Config) {
    for asker in 0..ASKERS {
        let (agent, weight) = (Agent::customer(id(asker)), [0.01 + asker as f32 / 1e3]);
        // Containers grow at powers of two, which so fall on each of these calls.
        match (asker + 1).ilog2() % 2 {
            0 => script.call("request", move |engine| engine.request(agent, STAR.id, weight[0])),
            _ => {
                let ticket = (1 << 50 | asker).into();
                script.call("record", move |engine| {
                    engine.record_offer(agent, ticket, &[STAR.id], &weight, &[0.5])
                });
                script.call("choose", move |engine| engine.choose(ticket, STAR.id));
            }
        }
    }
    for new in 2000..2250 {
        let settings = Settings::default().outside(0.5);
        script.call("configure", move |it| it.configure(Agent::customer(id(new)), &settings));
    }
    script.call("backlog", |engine| engine.backlog(STAR));
    script.call("agents", |engine| engine.agents(Side::Supplier, 0, usize::MAX));
    if !config.ongoing && !config.learn {
        let ids = list(300, id);
        script.step("models", |it| {
            let arrival = ModelArrival::new(Agent::customer(1006)).candidates(ids);
            it.engine.offer_with_models(&arrival, &Indifferent, &mut it.offers[1])
        });
    }
    let (makers, values) = (list(ASKERS as usize, id), list(ASKERS as usize, |_| 2.0));
    let inbox = Arrival::new(STAR).candidates(makers, values, values).values(values);
    script.step("inbox", move |it| it.engine.offer(&inbox, &mut it.offers[0]));
}

fn many_matches(script: &mut Script, config: &Config) {
    for job in (1..=ASKERS).map(id) {
        script.call("request", move |engine| engine.request(BUSY, job, 1.0));
    }
    script.call("requests", |engine| engine.requests(BUSY));
    for job in (1..ASKERS - 5).map(|index| Agent::supplier(id(index))) {
        script.call("accept", move |engine| engine.accept(job, BUSY.id));
    }
    script.call("matches", |engine| engine.matches(BUSY));
    if config.customers.picks == Picks::Each {
        let attention = list(CANDIDATES, |place| 1.0 / (place + 1) as f32);
        script.call("set attention", |engine| engine.set_attention(Side::Customer, attention));
        script.call("attention", |engine| engine.attention(Side::Customer));
    }
    // Those who have a match become full.
    let one_seat = Settings::default().seats(Seats::ONE);
    script.call("set defaults", move |engine| engine.set_defaults(Side::Supplier, &one_seat));
}

fn copy_and_wind_down(script: &mut Script, config: &Config) {
    script.step("take events", |it| it.engine.take_events(&mut it.events));
    script.step("snapshot", |it| {
        (it.snapshot, it.applied) = (it.engine.snapshot()?, it.events.len());
        Ok(())
    });
    script.step("restore", |it| {
        it.copy = Engine::restore(&it.snapshot, &options())?;
        Ok(())
    });
    let (new, halves) = (list(CANDIDATES, |at| id(3000 + at)), list(CANDIDATES, |_| 0.5));
    script.call("record", |engine| {
        engine.record_offer(Agent::customer(1008), (1 << 51).into(), new, halves, halves)
    });
    script.step("take events", |it| it.engine.take_events(&mut it.events));
    script.step("apply event", |it| it.copy.apply_event(&it.events[it.applied..]).map(drop));

    script.call("remove", |engine| engine.remove(STAR));
    script.step("take released", |it| it.engine.take_released(&mut it.released));
    let mut expiry = Expiry::default();
    (expiry.offers_before, expiry.requests_before, expiry.agents_before) = (1, 1, 1);
    expiry.matches_before = config.ongoing.into();
    script.call("set time", |engine| engine.set_time(1));
    // A retry counts only what was left.
    script.call("expire", move |engine| engine.expire(&expiry).map(drop));

    let mut capacity = Capacity::default();
    (capacity.customers, capacity.suppliers, capacity.requests) = (5000, 100, 1000);
    (capacity.matches, capacity.open_offers, capacity.offer_length) = (300, 10, 100);
    (capacity.candidates, capacity.event_bytes, capacity.threads) = (700, 1 << 18, 2);
    script.call("reserve", move |engine| engine.reserve(&capacity));
}

/// Two scripts that take an index past the size at which it becomes many: by an offer, and by reserving.
pub fn splits() -> [Vec<Step>; 2] {
    let record = |script: &mut Script, length| {
        let (ids, halves) = (list(length, |at| (at + 1) << 40), list(length, |_| 0.5));
        let ticket = (length as u64).into();
        script.call("record", move |engine| engine.record_offer(BUSY, ticket, ids, halves, halves));
    };
    let mut scripts = <[Script; 2]>::default();
    scripts.iter_mut().for_each(|script| record(script, 100));
    record(&mut scripts[0], 13_000);
    let mut capacity = Capacity::default();
    capacity.suppliers = 13_000;
    scripts[1].call("reserve", move |engine| engine.reserve(&capacity));
    scripts.map(|script| script.0)
}

/// Everyone likes everyone equally. Unlike the built-in models, its search reports a lack of memory.
#[derive(Debug)]
struct Indifferent;

impl Models for Indifferent {
    fn model(&self, _: Agent) -> Result<Box<dyn ChoiceModel + '_>> {
        Ok(Box::new(self))
    }
}

impl ChoiceModel for Indifferent {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()> {
        probabilities.fill(1.0 / (shown.len() + 1) as f64);
        Ok(())
    }

    fn best_assortment(&self, ids: &[u64], _: &[f64], _: Limit) -> Result<Selection> {
        let all = self.limited_demand(ids, Limit::NONE)?;
        Ok(Selection::new(all.shown, 0.0, Quality::Unproven))
    }
}
