//! The request probabilities of a baseline, averaged over the ways to break its ties.
//!
//! Agents draw their ties independently, so these probabilities are all that the value depends on.

use crate::choice::ChoiceModel;
use crate::market::Market;
use crate::policy::baseline::{Entry, Ranking, Ties};
use crate::{Agent, Budget, Error, ErrorKind, Result, Side};

const MAX_WAYS: f64 = 1e6;

/// For each answering agent, who may ask her and with what probability.
pub(in crate::analysis) fn requests(
    market: &Market,
    first: Side,
    ranking: &Ranking,
    budget: &mut Budget,
) -> Result<Vec<Vec<(u64, f64)>>> {
    let uneven = market.agents(first).filter(|&agent| !is_even(market, agent, ranking));
    if uneven.map(|agent| ways(&ranking.ties(agent.id))).sum::<f64>() > MAX_WAYS {
        let message = format!("there are over {MAX_WAYS} ways to break the ties: simulate it");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let mut requests = vec![Vec::new(); market.count(first.other())];
    for agent in market.agents(first) {
        let mut tick = || budget.tick("breaking ties", agent.id, Some(market.count(first) as u64));
        let Ties { entries, certain, places } = ranking.ties(agent.id);
        let ids: Vec<u64> = entries.iter().map(Entry::id).collect();

        let (mut sums, mut count) = (vec![0.0; ids.len()], 0.0);
        let mut picked: Vec<usize> = (0..certain + places).collect();
        let (mut chances, is_even) = (vec![0.0; picked.len()], is_even(market, agent, ranking));
        loop {
            tick()?;
            let shown: Vec<u64> = picked.iter().map(|&at| ids[at]).collect();
            market.model(agent).probabilities(&shown, &mut chances)?;
            picked.iter().zip(&chances).for_each(|(&at, chance)| sums[at] += chance);
            count += 1.0;
            if is_even || !next_subset(&mut picked[certain..], ids.len()) {
                break;
            }
        }
        if is_even {
            let tied = &mut sums[certain..];
            tied.fill(tied.iter().sum::<f64>() / tied.len() as f64);
        }
        for (id, sum) in ids.into_iter().zip(sums) {
            requests[id as usize].push((agent.id, sum / count));
        }
    }
    Ok(requests)
}

/// Whether every way to break her ties looks the same to her.
fn is_even(market: &Market, agent: Agent, ranking: &Ranking) -> bool {
    let Ties { entries, certain, places } = ranking.ties(agent.id);
    let is_alike = entries[certain..].windows(2).all(|pair| pair[0].weight == pair[1].weight);
    places == 0 || (is_alike && !market.has_model(agent))
}

fn ways(ties: &Ties) -> f64 {
    let tied = ties.entries.len() - ties.certain;
    (0..ties.places).map(|taken| (tied - taken) as f64 / (ties.places - taken) as f64).product()
}

/// Steps rising numbers below `end` to the next such list, and tells whether there was one.
fn next_subset(picked: &mut [usize], end: usize) -> bool {
    let size = picked.len();
    let Some(index) = (0..size).rfind(|&index| picked[index] + size - index < end) else {
        return false;
    };
    let start = picked[index] + 1;
    picked[index..].iter_mut().zip(start..).for_each(|(entry, next)| *entry = next);
    true
}
