//! Plays the runs of the rows. Those that several rows share are played once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::Result;
use requite::analysis::{Misjudged, Mistake, Running, RunningRun, RunningSimulator, Scenario};
use requite::market::Market;
use requite::policy::Policy;
use requite::{Budget, Side};

use crate::markets::Named;

/// Each policy plays runs of about this many arrivals a round in all.
const ARRIVALS: usize = 4000;

/// A few rounds are noisy, so a change of ranker is played this many times as often.
const CHANGE_RUNS: u64 = 3;

pub type Setting<'a> = (&'a Named, &'a [Mistake], &'a Running);

#[derive(Default)]
pub struct Plays(HashMap<String, Vec<RunningRun>>);

impl Plays {
    /// The runs of a platform that makes the same mistakes throughout.
    pub fn steady(&mut self, setting: Setting, policy: Policy) -> Result<&[RunningRun]> {
        let (Named { name, market }, mistakes, running) = setting;
        self.once(format!("{name} {mistakes:?} {running:?} {policy}"), |budget| {
            let misjudged = Misjudged::with_all(market, mistakes, 0)?;
            let simulator =
                misjudged.running_simulator(policy, &Scenario::default(), running, budget)?;
            (0..runs(market)).map(|number| simulator.run(number, budget)).collect()
        })
    }

    /// The runs of learning on a platform that starts to make the mistakes after the warm-up.
    pub fn changing(
        &mut self,
        Named { name, market }: &Named,
        mistakes: &[Mistake],
        rounds: u32,
    ) -> Result<&[RunningRun]> {
        self.once(format!("{name} {mistakes:?} for {rounds} rounds"), |budget| {
            let (mut running, scenario) = (Running::default(), Scenario::default());
            running.rounds = rounds;
            let changed = Misjudged::with_all(market, mistakes, 0)?;
            let simulator =
                RunningSimulator::new(market, Policy::Learning, &scenario, &running, budget)?
                    .believing_from(running.warm_up, changed.believed())?;
            (0..CHANGE_RUNS * runs(market)).map(|number| simulator.run(number, budget)).collect()
        })
    }

    fn once(
        &mut self,
        key: String,
        play: impl FnOnce(&mut Budget) -> requite::Result<Vec<RunningRun>>,
    ) -> Result<&[RunningRun]> {
        Ok(match self.0.entry(key) {
            Entry::Occupied(runs) => runs.into_mut(),
            Entry::Vacant(place) => place.insert(play(&mut Budget::unlimited())?),
        })
    }
}

fn runs(market: &Market) -> u64 {
    (ARRIVALS / market.count(Side::Customer)).max(4) as u64
}
