use requite::analysis::{Sampling, Scenario, Simulator, Turns, two_way};
use requite::market::Market;
use requite::policy::{Class, Policy, TwoWay};
use requite::{
    Agent, Arrival, Budget, Config, Engine, ErrorKind, Offer, OutcomeKind, Result, Side,
};

use super::{assert_plays_to, best, exact, paper, with};
use crate::common::dense_market;
use crate::draws::Draws;
use crate::plain::{assert_close, drawn_market, with_own_models};

fn engine() -> Engine {
    let mut config = Config::default();
    config.two_way = true;
    Engine::new(&config).unwrap()
}

fn offer(market: &Market, engine: &Engine, agent: Agent) -> Result<Offer> {
    let (row, mut offer) = (market.row(agent), Offer::default());
    let arrival = Arrival::new(agent).candidates(row.candidates, row.weights, row.weights_back);
    engine.offer(&arrival, &mut offer)?;
    Ok(offer)
}

/// The matches to come after `choices`, as a caller would play them, on a new engine each time.
fn replayed(market: &Market, policy: &TwoWay, choices: &[Option<u64>]) -> Result<f64> {
    let (engine, mut policy, mut matched) = (engine(), policy.clone(), false);
    for &choice in choices {
        let ticket = offer(market, &engine, policy.next(market, &engine)?.unwrap())?.ticket();
        matched = match choice {
            Some(id) => engine.choose(ticket, id)?.kind == OutcomeKind::Matched,
            None => engine.decline(ticket).map(|()| false)?,
        };
    }
    let Some(agent) = policy.next(market, &engine)? else { return Ok(matched.into()) };
    let offer = offer(market, &engine, agent)?;
    let after = |choice| replayed(market, &policy, &[choices, &[choice]].concat());
    let (mut value, nobody) = (0.0, after(None)?);
    for (&id, &chance) in offer.shown().iter().zip(offer.probabilities()) {
        value += f64::from(chance) * (after(Some(id))? - nobody);
    }
    Ok(f64::from(matched) + nobody + value)
}

#[test]
fn a_callers_engine_gets_the_exact_value() -> Result<()> {
    let mut shares = 0.0;
    for seed in 0..12 {
        let market = paper(3, seed);
        let (policy, trial) = two_way(&market, &Scenario::default(), &mut Budget::unlimited())?;
        assert!(trial.is_exact && !trial.kept_greedy && trial.guarantee.unwrap().share == 0.25);
        assert_close(replayed(&market, &policy, &[])?, trial.matches, 1e-6, seed);
        assert!(replayed(&market, &TwoWay::default(), &[])? < trial.matches + 1e-6);
        shares += trial.matches / best(&market, Class::FullyAdaptive)? / 12.0;
    }
    assert!(shares > 0.99, "{shares}");
    Ok(())
}

#[test]
fn it_closes_most_of_greedys_gap_to_the_optimum_for_any_models_and_limits() -> Result<()> {
    // The policy falls back on greedy, so only a strict gain shows that its own search works.
    let (mut gaps, mut closed) = (0, 0.0);
    for seed in 0..60 {
        let mut draws = Draws::new(seed);
        let mut market = drawn_market(&mut draws, 3, 3);
        if seed % 3 == 0 {
            market = with_own_models(market, &mut draws);
        }
        let value = |policy| exact(&market, policy, &Scenario::default());
        let (matches, greedy) = (value(Policy::TwoWay)?, value(Policy::BetterSide)?);
        let most = best(&market, Class::FullyAdaptive)?;
        assert!((greedy..=most * (1.0 + 1e-6)).contains(&matches), "seed {seed}");
        if most > 1.001 * greedy {
            gaps += 1;
            closed += (matches - greedy) / (most - greedy);
        }
        if seed % 10 == 0 {
            assert_plays_to(
                &Simulator::new(&market, Policy::TwoWay, &Scenario::default())?,
                matches,
            );
        }
    }
    assert!(gaps >= 10 && closed > 0.95 * f64::from(gaps), "{closed} of {gaps}");
    Ok(())
}

#[test]
fn priority_beats_one_way_and_deferring_mends_random_arrivals() -> Result<()> {
    let market = paper(30, 1);
    let ratio = |turns| -> Result<_> {
        let scenario =
            with(|scenario| (scenario.turns, scenario.sampling) = (turns, Sampling::Runs(50)));
        let (_, trial) = two_way(&market, &scenario, &mut Budget::unlimited())?;
        assert_eq!(trial.guarantee.is_none(), turns == Turns::OnArrival);
        Ok(trial.matches / trial.greedy_matches)
    };
    let [chosen, deferred, on_arrival] =
        [ratio(Turns::Chosen)?, ratio(Turns::Deferred)?, ratio(Turns::OnArrival)?];
    assert!(
        chosen > 1.03 && deferred > 1.0 && on_arrival < 0.97,
        "{chosen} {deferred} {on_arrival}"
    );
    Ok(())
}

#[test]
fn two_open_offers_that_pick_each_other_count_as_a_match() -> Result<()> {
    // Both are served before either choice is back, so each is shown the other as a candidate.
    let scenario = with(|scenario| (scenario.in_flight, scenario.turns) = (1.0, Turns::OnArrival));
    let market = dense_market(&[[1.0]], &[[3.0]]);
    assert_plays_to(&Simulator::new(&market, Policy::TwoWay, &scenario)?, 0.5 * 0.75);
    Ok(())
}

#[test]
fn it_follows_people_who_leave_and_come_back() -> Result<()> {
    let (market, engine, mut policy) = (paper(40, 0), engine(), TwoWay::default());
    let first = policy.next(&market, &engine)?.unwrap();
    assert_eq!(policy.next(&market, &engine)?, Some(first));
    assert!(policy.is_due(&market, &engine, first)?);
    assert!(!policy.is_due(&market, &engine, Agent::customer(40))?);
    engine.request(Agent::new(first.side.other(), 999), first.id, 1.0)?;
    let mut served = 0;
    while let Some(agent) = policy.next(&market, &engine)? {
        served += usize::from(engine.remove(agent)?);
    }
    assert_eq!(served, 80);
    engine.reopen(first)?;
    assert_eq!(policy.next(&market, &engine)?, Some(first));
    Ok(())
}

#[test]
fn where_it_loses_it_serves_one_side_first() -> Result<()> {
    // Nearly every choice is still in flight when the other side is served.
    let scenario = with(|scenario| scenario.in_flight = 1.0);
    let (market, engine) = (super::crowded(60, 10), engine());
    let (mut policy, trial) = two_way(&market, &scenario, &mut Budget::unlimited())?;
    assert!(trial.kept_greedy && trial.guarantee.is_none(), "{trial:?}");
    let mut sides = Vec::new();
    while let Some(agent) = policy.next(&market, &engine)? {
        sides.push(agent.side);
        engine.remove(agent)?;
    }
    assert_eq!((sides.len(), sides.chunk_by(Side::eq).count()), (70, 2));
    Ok(())
}

#[test]
fn what_it_cannot_do_is_refused() -> Result<()> {
    let kind = |market, scenario| exact(&market, Policy::TwoWay, &scenario).unwrap_err().kind();
    assert_eq!(kind(paper(7, 0), Scenario::default()), ErrorKind::TooLarge);
    assert_eq!(kind(paper(2, 0), with(|it| it.turns = Turns::Deferred)), ErrorKind::Unsupported);
    let one_way = TwoWay::default().next(&paper(2, 0), &Engine::new(&Config::default())?);
    assert!(one_way.unwrap_err().to_string().contains("two_way"));
    Ok(())
}
