//! Deciding an offer. It only reads state, and holds the shared lock only for look-ups.

use super::event::{FROM_BACKLOG, Pick};
use super::offer::Decision;
use super::scratch::Scratch;
use super::source::Source;
use super::state::Stage;
use super::{Arrival, EmptyReason, Engine};
use crate::choice::mnl::{self, Ceiling, Rules};
use crate::choice::on_path;
use crate::weight::in_range;
use crate::{Result, Scale, Ticket};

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
