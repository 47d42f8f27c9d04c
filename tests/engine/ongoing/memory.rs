//! With unlimited seats nobody ever fills up, so only expiry keeps memory flat.

use requite::{Agent, Arrival, Config, Engine, Expiry, Limit, Offer, Picks, Result, Seats, Side};

use crate::draws::Draws;

const NEW_EACH_DAY: u64 = 60;

/// A dating app whose people stay for three days, but for one on each side who never leaves.
/// Returns its memory and its snapshot's size at the end of each day.
fn dating_app(expires_matches: bool, days: u64) -> Result<Vec<[usize; 2]>> {
    let mut config = Config::default();
    (config.ongoing, config.two_way, config.learn) = (true, true, true);
    for side in Side::BOTH {
        let defaults = config.side_mut(side);
        (defaults.seats, defaults.picks) = (Seats::UNLIMITED, Picks::Each);
        defaults.limit = Limit::at_most(4)?;
    }
    let (engine, draws, mut page) = (Engine::new(&config)?, &mut Draws::new(0), Offer::default());
    let mut sizes = Vec::new();
    for day in 3..3 + days {
        engine.set_time(day)?;
        let people: Vec<u64> =
            ((day - 2) * NEW_EACH_DAY..(day + 1) * NEW_EACH_DAY).chain([0]).collect();
        for (side, &id) in people.iter().flat_map(|id| Side::BOTH.map(|side| (side, id))) {
            let others = [(); 8].map(|()| draws.one_of(&people));
            let arrival =
                Arrival::new(Agent::new(side, id)).candidates(&others, &[1.0; 8], &[1.0; 8]);
            let after =
                if draws.one_in(3) { engine.agent(Agent::new(side, id))?.ticket } else { None };
            engine.offer(&arrival.after(after.unwrap_or_default()), &mut page)?;
            for &liked in page.shown().iter().filter(|_| draws.one_in(3)) {
                engine.choose(page.ticket(), liked)?;
            }
        }
        let mut expiry = Expiry::default();
        (expiry.offers_before, expiry.requests_before) = (day, day - 1);
        expiry.matches_before = if expires_matches { day - 2 } else { 0 };
        expiry.agents_before = day - 2;
        engine.expire(&expiry)?;
        let totals = engine.totals()?;
        sizes.push([totals.memory_bytes, totals.snapshot_bytes]);
    }
    assert!(engine.totals()?.matches > days * NEW_EACH_DAY);
    Ok(sizes)
}

#[test]
fn expiry_keeps_memory_flat_with_unlimited_seats() -> Result<()> {
    let (flat, growing) = (dating_app(true, 90)?, dating_app(false, 45)?);
    // Over the second half of each run.
    for size in 0..2 {
        let growth = |sizes: &[[usize; 2]]| {
            sizes[sizes.len() - 1][size] as f64 / sizes[sizes.len() / 2][size] as f64
        };
        assert!(growth(&flat) < 1.05, "{flat:?}");
        assert!(growth(&growing) > 1.5, "held matches should keep their agents: {growing:?}");
    }
    Ok(())
}
