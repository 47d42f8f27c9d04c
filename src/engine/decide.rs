//! Deciding an offer. It only reads state, and holds the shared lock only for look-ups.

use super::event::{FROM_BACKLOG, Pick};
use super::offer::Decision;
use super::scratch::Scratch;
use super::state::{Glance, Roster, Shown, Stage};
use super::{Arrival, EmptyReason, Engine};
use crate::choice::mnl::{self, Best, Ceiling, HIDDEN, Rewards, Rules};
use crate::choice::on_path;
use crate::weight::in_range;
use crate::{Result, Scale, Ticket};

/// Candidates whose look-ups are under way together.
const BATCH: usize = 64;

/// What deciding needs to know of the served agent and of the other side.
struct Outlook {
    rules: Rules,
    lowest_outside: f32,
}

impl Engine {
    /// Leaves the best offer in `scratch.decision`, without a ticket.
    #[inline]
    pub(super) fn decide(&self, arrival: &Arrival<'_>, scratch: &mut Scratch) -> Result<()> {
        let Outlook { rules, lowest_outside } = self.look_up(arrival, scratch)?;
        let Scratch { search, weights, weights_back, backlog, replaced, decision } = scratch;
        let may_request = self.config.may_request(arrival.agent.side);
        if !may_request || arrival.candidates.is_empty() {
            arrival.check_entries()?;
            show_backlog(backlog, rules.outside, decision);
        } else {
            let (weights, weights_back) = self.as_weights(arrival, weights, weights_back)?;
            let ceiling =
                Ceiling::Unloaded { outside: lowest_outside, relevance: arrival.relevance };
            if !search.load(self.level, weights, weights_back, ceiling) {
                arrival.check_entries()?;
            }
            let first_request = search.add_certain(backlog.iter().map(|&(_, weight)| weight));
            let source =
                Source { engine: self, arrival, weights_back, backlog, first_request, replaced };
            source.describe(search.run(self.level, rules, &source), decision);
            if arrival.relevance > 0.0 {
                source.strip_relevance(decision)?;
            }
        }
        decision.ticket = Ticket::default();
        decision.empty_reason = match decision.picks.is_empty() {
            true => Some(self.why_empty(arrival, may_request)?),
            false => None,
        };
        Ok(())
    }

    #[inline]
    fn look_up(&self, arrival: &Arrival<'_>, scratch: &mut Scratch) -> Result<Outlook> {
        let state = &self.read()?.state;
        let seat = state.find_open(arrival.agent)?;
        let record = state.record(seat);
        let limit = record.limit.cap(usize::MAX);
        state.prefetch_ticket(self.next_ticket(state));
        scratch.decision.sequence = Some(state.sequence);
        scratch.backlog.clear();
        let requests = state.backlogs.iter(record.backlog).map(|node| (node.maker, node.weight));
        scratch.backlog.extend(requests.take(limit).take_while(|&(_, weight)| weight > 0.0));
        scratch.replaced.clear();
        if record.stage == Stage::Offered {
            scratch.replaced.extend(state.offers.entries(record.item));
            scratch.replaced.sort_unstable_by_key(|entry| entry.slot);
        }
        let min_length = limit.min(arrival.min_length as usize);
        Ok(Outlook {
            rules: Rules { outside: state.standing(seat).outside, limit, min_length },
            lowest_outside: state.roster(seat.side.other()).lowest_outside(),
        })
    }

    #[inline]
    fn as_weights<'a>(
        &self,
        arrival: &Arrival<'a>,
        weights: &'a mut Vec<f32>,
        weights_back: &'a mut Vec<f32>,
    ) -> Result<(&'a [f32], &'a [f32])> {
        if arrival.scale == Scale::Weights {
            return Ok((arrival.weights, arrival.weights_back));
        }
        let (side, scale) = (arrival.agent.side, arrival.scale);
        for (side, values, converted) in [
            (side, arrival.weights, &mut *weights),
            (side.other(), arrival.weights_back, &mut *weights_back),
        ] {
            let line = self.line(side, scale)?;
            if !on_path!(self.level, _ => mnl::convert(scale, line, values, converted)) {
                arrival.check_entries()?;
            }
        }
        Ok((weights, weights_back))
    }

    #[cold]
    fn why_empty(&self, arrival: &Arrival<'_>, may_request: bool) -> Result<EmptyReason> {
        if may_request && !arrival.candidates.is_empty() {
            let (side, scale) = (arrival.agent.side, arrival.scale);
            let (hers, theirs) = (self.line(side, scale)?, self.line(side.other(), scale)?);
            let wanted = |(&weight, &back): (&f32, &f32)| {
                scale.convert(weight, hers) > 0.0
                    && (scale.convert(back, theirs) > 0.0 || arrival.relevance > 0.0)
            };
            if arrival.weights.iter().zip(arrival.weights_back).any(wanted) {
                return Ok(EmptyReason::AllTaken);
            }
        }
        let state = &self.read()?.state;
        let has_backlog = state.record(state.find(arrival.agent)).backlog != 0;
        Ok(match (has_backlog, may_request) {
            (false, false) => EmptyReason::NoRequests,
            (false, true) if arrival.candidates.is_empty() => EmptyReason::NoCandidates,
            _ => EmptyReason::ZeroWeights,
        })
    }
}

/// Every request has a reward of 1, so the heaviest that fit are best.
fn show_backlog(backlog: &[(u64, f32)], outside: f32, decision: &mut Decision) {
    let load: f64 = backlog.iter().map(|&(_, weight)| f64::from(weight)).sum();
    let total = f64::from(outside) + load;
    decision.expected_matches = if backlog.is_empty() { 0.0 } else { load / total };
    decision.picks.clear();
    decision.picks.extend(backlog.iter().map(|&(id, weight)| Pick {
        id,
        weight_back: FROM_BACKLOG,
        probability: in_range((f64::from(weight) / total) as f32),
        reward: 1.0,
    }));
}

/// The engine's state as the search sees it: the candidates, and after them her backlog.
struct Source<'a> {
    engine: &'a Engine,
    arrival: &'a Arrival<'a>,
    weights_back: &'a [f32],
    backlog: &'a [(u64, f32)],
    first_request: u32,
    replaced: &'a [Shown],
}

impl Source<'_> {
    /// The offer that this one replaces must not count against it, or each refresh of her page
    /// would push aside those whom she has just seen.
    #[inline(always)]
    fn glance(&self, others: &Roster, id: u64) -> Glance {
        let glance = others.glance(id);
        if self.replaced.is_empty() { glance } else { self.without_replaced(others, glance) }
    }

    #[inline(never)]
    fn without_replaced(&self, others: &Roster, glance: Glance) -> Glance {
        let found = self.replaced.binary_search_by_key(&glance.slot, |entry| entry.slot);
        let Ok(index) = found else { return glance };
        let mut standing = others.standings[glance.slot];
        standing.disregard(&self.replaced[index]);
        Glance { curve: standing.curve, ..glance }
    }

    #[inline]
    fn describe(&self, best: &Best, decision: &mut Decision) {
        decision.expected_matches = best.value;
        decision.picks.resize(best.len, Pick::default());
        let (picks, weights_back) = (&mut decision.picks[..], self.weights_back);
        let per_weight = 1.0 / best.total;
        for entry in best.entries() {
            let weight_back = weights_back.get(entry.position as usize);
            picks[entry.place] = Pick {
                id: entry.id,
                weight_back: weight_back.map_or(FROM_BACKLOG, |&weight| in_range(weight)),
                probability: in_range((f64::from(entry.weight) * per_weight) as f32),
                reward: entry.reward,
            };
        }
    }

    /// Reports matches alone. Undoing the blend by arithmetic would fail at a relevance of 1.
    fn strip_relevance(&self, decision: &mut Decision) -> Result<()> {
        let state = &self.engine.read()?.state;
        let others = state.roster(self.arrival.agent.side.other());
        decision.expected_matches = 0.0;
        for pick in &mut decision.picks {
            if pick.weight_back != FROM_BACKLOG {
                pick.reward = self.glance(others, pick.id).curve.reward(pick.weight_back).max(0.0);
            }
            decision.expected_matches += f64::from(pick.probability) * f64::from(pick.reward);
        }
        Ok(())
    }
}

impl Rewards for Source<'_> {
    fn rewards(&self, positions: &[u32], bar: f32, rewards: &mut [f32]) {
        // A broken engine is reported when the offer is handed over.
        let Ok(ledger) = self.engine.read() else { return rewards.fill(HIDDEN) };
        let others = ledger.state.roster(self.arrival.agent.side.other());
        // Those from her backlog come last.
        let requests = positions.iter().rev().take_while(|&&at| at >= self.first_request).count();
        let (rewards, certain) = rewards.split_at_mut(positions.len() - requests);
        certain.fill(1.0);
        let (candidates, relevance) = (self.arrival.candidates, self.arrival.relevance);
        let weights_back = &self.weights_back[..candidates.len()];
        for (rewards, positions) in rewards.chunks_mut(BATCH).zip(positions.chunks(BATCH)) {
            others.prefetch_each(
                positions[..rewards.len()].iter().map(|&at| candidates[at as usize]),
            );
            for (reward, &at) in rewards.iter_mut().zip(positions) {
                let Glance { curve, slot } = self.glance(others, candidates[at as usize]);
                *reward = curve.reward(in_range(weights_back[at as usize]));
                // Opening the offer will write to her standing, which arrives during the search.
                mnl::prefetch(&others.standings[slot * u32::from(*reward > bar)]);
            }
        }
        if relevance > 0.0 {
            for reward in rewards.iter_mut().filter(|reward| **reward != HIDDEN) {
                *reward = *reward * (1.0 - relevance) + relevance;
            }
        }
    }

    fn ids(&self, positions: &[u32], ids: &mut [u64]) {
        for (id, &position) in ids.iter_mut().zip(positions) {
            *id = match position.checked_sub(self.first_request) {
                Some(request) => self.backlog[request as usize].0,
                None => self.arrival.candidates[position as usize],
            };
        }
    }
}
