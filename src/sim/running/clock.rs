//! Who arrives and who answers in each tick.

use std::collections::VecDeque;

use super::live::Live;
use super::{Arms, Play, Running, Tally};
use crate::random::{CLOCK_STREAM, Random};
use crate::{Budget, Result};

/// How often old requests are looked for, in the time that one may wait.
const SWEEPS: u64 = 8;

impl Play<'_> {
    /// Plays a running market, and gives the tally of each round, the warm-up included.
    pub(crate) fn running(
        self,
        running: &Running,
        mut arms: Arms,
        number: u64,
        budget: &mut Budget,
    ) -> Result<Vec<Tally>> {
        let mut live = Live::new(self, number)?;
        // A stream of its own, so that all policies meet the same arrivals and answers.
        let mut random = Random::new(self.scenario.seed, CLOCK_STREAM ^ number);
        let first = self.scenario.first;
        let [ticks, others] = [first, first.other()].map(|side| self.market.count(side) as u64);
        let in_ticks = |rounds: f64| (rounds * ticks as f64).round() as u64;
        // Each of the other side has a chance in each tick. This many go by between two that are taken.
        let rate = -(1.0 - (running.answers / ticks as f64).min(1.0)).ln();
        let gap = |random: &mut Random| (random.exponential() / rate) as u64;
        let (mut next_chance, mut away) = (gap(&mut random), VecDeque::new());

        let (rounds, mut tallies) = (running.warm_up + running.rounds, Vec::new());
        for round in 0..rounds {
            budget.tick("playing rounds", round.into(), Some(rounds.into()))?;
            if let Some((_, market)) = self.change.filter(|&(from, _)| from == round) {
                live.market = market;
            }
            for tick in u64::from(round) * ticks..u64::from(round + 1) * ticks {
                while let Some(&(_, id)) = away.front().filter(|&&(until, _)| until <= tick) {
                    away.pop_front();
                    live.come_back(id)?;
                }
                if let Some(patience) = running.patience.map(in_ticks) {
                    live.set_time(tick)?;
                    if tick.is_multiple_of((patience / SWEEPS).max(1)) {
                        live.expire(tick.saturating_sub(patience))?;
                    }
                }
                let arm = arms.next(round);
                live.arrive(random.below(ticks as usize) as u64, arm, arms.barred(arm))?;
                while next_chance < (tick + 1) * others {
                    let id = next_chance % others;
                    if live.answer(id)? {
                        away.push_back((tick.saturating_add(in_ticks(running.away)), id));
                    }
                    next_chance = next_chance.saturating_add(gap(&mut random)).saturating_add(1);
                }
            }
            tallies.push(std::mem::take(&mut live.tally));
        }
        Ok(tallies)
    }

    /// Plays the round with this number of a market that starts afresh in each: all arrive once, and
    /// then all answer once.
    pub(crate) fn afresh(self, arms: &mut Arms, round: u32, number: u64) -> Result<Tally> {
        let mut live = Live::new(self, number)?;
        let mut random = Random::new(self.scenario.seed, CLOCK_STREAM ^ number);
        let mut rows: Vec<u64> = (0..self.market.count(self.scenario.first) as u64).collect();
        random.shuffle(&mut rows);
        for row in rows {
            let arm = arms.next(round);
            live.arrive(row, arm, arms.barred(arm))?;
        }
        live.report_down_to(0)?;
        let mut others: Vec<_> = self.market.agents(self.scenario.first.other()).collect();
        random.shuffle(&mut others);
        others.into_iter().try_for_each(|other| live.answer(other.id).map(drop))?;
        Ok(live.tally)
    }
}
