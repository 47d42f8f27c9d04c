//! Every release must read the version-1 files in `tests/data`, and give them this meaning.
//!
//! Never write those files again: a new format version gets files of its own.

use requite::{
    Agent, AgentState, Arrival, Config, Engine, ErrorKind, Expiry, Limit, Offer, Options,
    OutcomeKind, ReleaseReason, Result, Settings, Side, Ticket,
};

const SNAPSHOT: &[u8] = include_bytes!("../data/snapshot-v1.bin");
const EVENTS: &[u8] = include_bytes!("../data/events-v1.bin");
const SERIES: u16 = 3;

fn config() -> Result<Config> {
    let mut config = Config::default();
    (config.first, config.two_way) = (Side::Supplier, true);
    (config.customers.limit, config.suppliers.outside) = (Limit::at_most(3)?, 2.0);
    Ok(config)
}

fn new_engine() -> Result<Engine> {
    let mut options = Options::default();
    (options.keep_events, options.keep_released, options.ticket_series) = (true, true, SERIES);
    Engine::with_options(&config()?, &options)
}

fn ticket(sequence: u64) -> Ticket {
    (u64::from(SERIES) << 48 | sequence).into()
}

/// The calls that the files record. They use every state, outcome and kind of event.
fn history() -> Result<Engine> {
    let (engine, customer, supplier) = (new_engine()?, Agent::customer, Agent::supplier);
    let serve = |agent, id, weight, back| {
        let (ids, weights, backs, mut offer) = ([id], [weight], [back], Offer::default());
        engine.offer(&Arrival::new(agent).candidates(&ids, &weights, &backs), &mut offer)?;
        Result::Ok(offer.ticket())
    };
    engine.set_time(10)?;
    engine.configure(customer(9), &Settings::default().outside(0.0))?;
    serve(customer(8), 20, 1.0, 1.0)?;
    engine.request(customer(7), 20, 1.0)?;
    engine.set_time(20)?;
    let mut expiry = Expiry::default();
    (expiry.offers_before, expiry.requests_before, expiry.agents_before) = (20, 20, 20);
    engine.expire(&expiry)?;
    let settings = Settings::default().limit(Limit::at_most(2)?).outside(4.0).forecast(1.5);
    engine.configure(supplier(1), &settings)?;
    engine.choose(serve(customer(1), 1, 1.0, 3.0)?, 1)?;
    engine.set_time(30)?;
    engine.request(customer(2), 1, 5.0)?;
    engine.request(customer(3), 1, 1.0)?;
    engine.request(customer(4), 2, 2.0)?;
    engine.choose(serve(supplier(2), 99, 0.0, 0.0)?, 4)?;
    let too_late = serve(customer(5), 3, 1.0, 1.0)?;
    engine.remove(supplier(3))?;
    engine.choose(too_late, 3)?;
    engine.decline(serve(customer(6), 3, 1.0, 1.0)?)?;
    engine.request(customer(u64::MAX), 1, 7.0)?;
    engine.withdraw(customer(u64::MAX))?;
    engine.reopen(customer(u64::MAX))?;
    engine.set_time(40)?;
    serve(supplier(1), 10, 20.0, 9.0)?;
    Ok(engine)
}

fn check_agents(engine: &Engine) -> Result<()> {
    use AgentState::{Done, Gone, Offered, Waiting};
    let (customer, supplier) = (Agent::customer, Agent::supplier);
    for (agent, state, requested, matched, active_at) in [
        (customer(1), Done, Some(1), None, 20),
        (customer(2), Done, Some(1), None, 40),
        (customer(3), Done, Some(1), None, 30),
        (customer(4), Done, None, Some(2), 30),
        (customer(5), Done, None, None, 30),
        (customer(6), Done, None, None, 30),
        (customer(7), Done, None, None, 20),
        (customer(10), Waiting, None, None, 40),
        (customer(u64::MAX), Waiting, None, None, 30),
        (supplier(1), Offered, None, None, 40),
        (supplier(2), Done, None, Some(4), 30),
        (supplier(3), Gone, None, None, 30),
    ] {
        let info = engine.agent(agent)?;
        let found = (info.known, info.state, info.requested, info.matched, info.active_at);
        assert_eq!(found, (true, state, requested, matched, active_at), "{agent}");
    }
    let host = engine.agent(supplier(1))?;
    assert_eq!((host.limit.get(), host.outside, host.forecast), (Some(2), 4.0, 1.5));
    assert_eq!((host.load, host.ticket), (8.0, Some(ticket(29))));
    let backlog = engine.backlog(supplier(1))?;
    let backlog: Vec<_> = backlog.iter().map(|r| (r.id, r.weight, r.made_at)).collect();
    assert_eq!(backlog, [(2, 5.0, 30), (1, 3.0, 20), (3, 1.0, 30)]);
    Ok(())
}

fn check_meaning(engine: &Engine) -> Result<()> {
    assert_eq!(engine.config(), &config()?);
    check_agents(engine)?;
    let totals = engine.totals()?;
    assert_eq!((totals.customers, totals.suppliers, totals.open_offers), (9, 3, 1));
    assert_eq!((totals.requests, totals.matches, totals.sequence, totals.time), (3, 1, 29, 40));
    assert!((totals.expected_matches - 8.0 / 12.0).abs() < 1e-9);

    // Used tickets still give their answers.
    assert_eq!(engine.choose(ticket(12), 1)?.kind, OutcomeKind::Requested);
    assert_eq!(engine.choose(ticket(18), 4)?.kind, OutcomeKind::Matched);
    assert_eq!(engine.choose(ticket(20), 3)?.kind, OutcomeKind::Gone);
    engine.decline(ticket(23))?;
    assert_eq!(engine.decline(ticket(12)).unwrap_err().kind(), ErrorKind::TicketUsed);
    assert_eq!(engine.decline(ticket(3)).unwrap_err().kind(), ErrorKind::UnknownTicket);
    assert_eq!(engine.totals()?.sequence, 29);

    // The open offer brings customer 10 a load of 9 with a chance of 20 in 29.
    let moment = |power| 9.0 / 29.0 + 20.0 / 29.0 / 10f32.powi(power);
    let (rival, mut offer) = (Arrival::new(Agent::supplier(50)), Offer::default());
    engine.preview(&rival.candidates(&[10], &[1.0], &[1.0]), &mut offer)?;
    assert!((offer.rewards()[0] - moment(1) / (moment(1) / moment(2) + 1.0)).abs() < 1e-3);

    // It shows her and one request, and dates from time 40.
    let copy = Engine::restore(&engine.snapshot()?, &Options::default())?;
    assert_eq!(copy.choose(ticket(29), 1).unwrap_err().kind(), ErrorKind::NotShown);
    assert_eq!(copy.choose(ticket(29), 2)?.kind, OutcomeKind::Matched);
    let mut expiry = Expiry::default();
    expiry.offers_before = 40;
    assert_eq!(engine.expire(&expiry)?.offers, 0);
    assert_eq!(engine.choose(ticket(29), 10)?.kind, OutcomeKind::Requested);
    assert_eq!(engine.agent(Agent::customer(10))?.load, 9.0);
    Ok(())
}

#[test]
fn the_version_1_snapshot_keeps_its_meaning() -> Result<()> {
    check_meaning(&Engine::restore(SNAPSHOT, &Options::default())?)
}

#[test]
fn the_version_1_events_keep_their_meaning() -> Result<()> {
    let (engine, mut rest, mut kinds) = (new_engine()?, EVENTS, Vec::new());
    while !rest.is_empty() {
        kinds.push(rest[5]);
        rest = &rest[engine.apply_event(rest)?.length..];
    }
    assert!((1..=12).all(|kind| kinds.contains(&kind)));
    assert_eq!(engine.snapshot()?, Engine::restore(SNAPSHOT, &Options::default())?.snapshot()?);
    let mut released = Vec::new();
    engine.take_released(&mut released)?;
    let released: Vec<_> = released.iter().map(|r| (r.agent, r.chosen, r.reason)).collect();
    assert_eq!(released, [(Agent::customer(7), 20, ReleaseReason::Expired)]);
    check_meaning(&engine)
}

#[test]
fn the_same_calls_mean_the_same_today() -> Result<()> {
    check_meaning(&history()?)
}
