//! Offers under general choice models.
//!
//! What the decision needs is copied under the shared lock. The models are asked with no lock and
//! no pooled memory held, so they may call the engine. The offer then opens as any other does.

use std::ops::Range;

use super::event::{FROM_BACKLOG, Pick};
use super::state::{Stage, Standing, State};
use super::{Arrival, Decision, EmptyReason, Engine, Intent, Offer};
use crate::choice::checks::{self, Checked};
use crate::choice::{ChoiceModel, Models, Quality, Selection};
use crate::weight::{self, in_range};
use crate::{Agent, Limit, MIN_WEIGHT, Result, limits};

/// A rise in demand below this share of it is a rounding error.
const NOISE: f64 = 1e-14;

/// An agent to serve under general choice models, with her candidates.
#[derive(Clone, Copy, Debug)]
pub struct ModelArrival<'a> {
    agent: Agent,
    candidates: &'a [u64],
    relevance: f32,
}

impl<'a> ModelArrival<'a> {
    /// An arrival with no candidates, which shows the agent the best of her backlog.
    pub fn new(agent: Agent) -> Self {
        Self { agent, candidates: &[], relevance: 0.0 }
    }

    /// Sets the candidates' ids. One listed twice counts once.
    #[must_use]
    pub fn candidates(self, ids: &'a [u64]) -> Self {
        Self { candidates: ids, ..self }
    }

    /// As [`Arrival::relevance`].
    #[must_use]
    pub fn relevance(self, relevance: f32) -> Self {
        Self { relevance, ..self }
    }
}

impl Engine {
    /// As [`Engine::offer`], with each agent choosing by the model that `models` gives for her.
    ///
    /// A candidate's reward is what one more request adds to the limited demand of her backlog.
    /// [`Offer::quality`] says whether the assortment is the best for those rewards. Open offers and
    /// forecasts lower a reward by the share that they would under the multinomial logit, with the
    /// odds of being picked alone as weights.
    ///
    /// The models are called on this thread, with no lock held, and may call the engine. Unlike
    /// [`Engine::offer`], this call allocates.
    ///
    /// # Errors
    /// An agent who is done or gone, a size past [`limits`], an error of a model, or
    /// [`ErrorKind::ModelFailed`](crate::ErrorKind::ModelFailed) for an answer that no model can give.
    pub fn offer_with_models(
        &self,
        arrival: &ModelArrival<'_>,
        models: &dyn Models,
        offer: &mut Offer,
    ) -> Result<()> {
        self.serve_with_models(arrival, models, Intent::Offer, usize::MAX, |d| offer.copy_from(d))
    }

    /// Fills `offer` as [`Engine::offer_with_models`] would, but records nothing and issues no ticket.
    ///
    /// # Errors
    /// As for [`Engine::offer_with_models`].
    pub fn preview_with_models(
        &self,
        arrival: &ModelArrival<'_>,
        models: &dyn Models,
        offer: &mut Offer,
    ) -> Result<()> {
        self.serve_with_models(arrival, models, Intent::Preview, usize::MAX, |d| offer.copy_from(d))
    }

    /// Decides an offer of at most `capacity` entries, opens it if asked to, and hands it over.
    pub(crate) fn serve_with_models(
        &self,
        arrival: &ModelArrival<'_>,
        models: &dyn Models,
        intent: Intent,
        capacity: usize,
        deliver: impl FnOnce(&Decision),
    ) -> Result<()> {
        limits::check_candidates(arrival.candidates.len())?;
        Arrival::new(arrival.agent).relevance(arrival.relevance).check_shape()?;
        loop {
            let view = View::of(&self.read()?.state, arrival)?;
            let mut decision = view.decide(arrival, models)?;
            if self.conclude(arrival.agent, intent, capacity, &mut decision)? {
                deliver(&decision);
                return Ok(());
            }
        }
    }
}

/// A copy of all the state that one decision reads.
struct View {
    limit: Limit,
    may_request: bool,
    backlog: Vec<u64>,
    /// The candidates who can take a request, each once, in the caller's order.
    open: Vec<Candidate>,
    any_closed: bool,
    /// The candidates' backlogs, end to end.
    requests: Vec<u64>,
}

struct Candidate {
    id: u64,
    limit: Limit,
    backlog: Range<usize>,
    standing: Standing,
    load: f64,
    displaced: f32,
}

/// Someone who may be shown.
struct Entry {
    id: u64,
    weight_back: f32,
    reward: f64,
}

impl View {
    fn of(state: &State, arrival: &ModelArrival<'_>) -> Result<Self> {
        let record = state.record(state.find_open(arrival.agent)?);
        let makers = |root| state.backlogs.iter(root).map(|node| node.maker);
        let mut view = Self {
            limit: record.limit,
            may_request: state.config.may_request(arrival.agent.side),
            backlog: makers(record.backlog).collect(),
            open: Vec::new(),
            any_closed: false,
            requests: Vec::new(),
        };
        let mut replaced = Vec::new();
        if record.stage == Stage::Offered {
            replaced.extend(state.offers.entries(record.item).copied());
            replaced.sort_unstable_by_key(|entry| entry.slot);
        }
        let mut seen = std::collections::BTreeSet::new();
        let candidates = if view.may_request { arrival.candidates } else { &[] };
        for &id in candidates.iter().filter(|&&id| seen.insert(id)) {
            let seat = state.find(arrival.agent.opposite(id));
            let mut standing = *state.standing(seat);
            if !standing.is_open() {
                view.any_closed = true;
                continue;
            }
            // The offer that this one replaces must not count against it.
            if let Ok(at) = replaced.binary_search_by_key(&seat.slot, |entry| entry.slot) {
                standing.disregard(&replaced[at]);
            }
            let (record, kept, start) = (state.record(seat), state.kept(seat), view.requests.len());
            view.requests.extend(makers(record.backlog));
            view.open.push(Candidate {
                id,
                limit: record.limit,
                backlog: start..view.requests.len(),
                standing,
                load: kept.load,
                displaced: kept.displaced,
            });
        }
        Ok(view)
    }

    fn decide(&self, arrival: &ModelArrival<'_>, models: &dyn Models) -> Result<Decision> {
        let agent = arrival.agent;
        let about_her = |error: crate::Error| error.about(agent);
        let own = models.model(agent).map_err(about_her)?;
        let own = Checked(&*own);
        let liked = |id| own.demand(&[id]).map(|chance| chance > 0.0).map_err(about_her);

        let mut entries = Vec::new();
        for &id in &self.backlog {
            if liked(id)? {
                entries.push(Entry { id, weight_back: FROM_BACKLOG, reward: 1.0 });
            }
        }
        let (mut rewards_exact, mut any_wanted) = (true, self.any_closed);
        for candidate in &self.open {
            if !liked(candidate.id)? {
                continue;
            }
            let other = agent.opposite(candidate.id);
            let (entry, quality) = (models.model(other))
                .and_then(|model| self.entry(candidate, &Checked(&*model), agent.id))
                .map_err(|error| error.about(other))?;
            rewards_exact &= quality == Quality::Exact;
            any_wanted |= entry.weight_back > 0.0;
            if entry.reward > 0.0 || arrival.relevance > 0.0 {
                entries.push(entry);
            }
        }

        let best =
            select(&own, &entries, arrival.relevance.into(), self.limit).map_err(about_her)?;
        let mut decision = describe(&own, entries, &best.shown).map_err(about_her)?;
        // The difference of two approximate demands has no proven factor.
        decision.quality = if rewards_exact { best.quality } else { Quality::Unproven };
        decision.empty_reason = best.shown.is_empty().then_some(match self.backlog.is_empty() {
            _ if any_wanted => EmptyReason::AllTaken,
            true if !self.may_request => EmptyReason::NoRequests,
            true if arrival.candidates.is_empty() => EmptyReason::NoCandidates,
            _ => EmptyReason::ZeroWeights,
        });
        Ok(decision)
    }

    /// What a request from `maker` is worth to `candidate`, and how well that is known.
    fn entry(
        &self,
        candidate: &Candidate,
        model: &dyn ChoiceModel,
        maker: u64,
    ) -> Result<(Entry, Quality)> {
        let Candidate { id, limit, .. } = *candidate;
        let alone = model.demand(&[maker])?;
        if alone == 0.0 {
            return Ok((Entry { id, weight_back: 0.0, reward: 0.0 }, Quality::Exact));
        }
        let backlog = &self.requests[candidate.backlog.clone()];
        let (gain, quality) = if backlog.is_empty() {
            (alone, Quality::Exact)
        } else {
            let before = model.limited_demand(backlog, limit)?;
            let after = model.limited_demand(&[backlog, &[maker]].concat(), limit)?;
            let gain = after.value - before.value;
            (if gain > NOISE * after.value { gain } else { 0.0 }, before.quality.min(after.quality))
        };
        let outside = candidate.standing.outside;
        let unit = if outside > 0.0 { outside } else { 1.0 };
        let weight_back = in_range(weight::odds(alone) * unit).max(MIN_WEIGHT);
        Ok((Entry { id, weight_back, reward: gain * candidate.discount(weight_back) }, quality))
    }
}

impl Candidate {
    /// The share of a request's reward that her open offers and forecast leave, under the logit.
    fn discount(&self, weight_back: f32) -> f64 {
        let mut bare = Standing::new(self.standing.outside);
        bare.open(self.load, self.displaced);
        // Her model may have a use for a request that the logit would not keep.
        let probe = weight_back + if weight_back > self.displaced { 0.0 } else { self.displaced };
        let full = bare.curve.reward(probe);
        if full > 0.0 { f64::from(self.standing.curve.reward(probe) / full).min(1.0) } else { 1.0 }
    }
}

fn select(
    model: &dyn ChoiceModel,
    entries: &[Entry],
    relevance: f64,
    limit: Limit,
) -> Result<Selection> {
    let ids: Vec<u64> = entries.iter().map(|entry| entry.id).collect();
    if ids.is_empty() {
        return Ok(Selection::new(ids, 0.0, Quality::Exact));
    }
    if entries.iter().all(|entry| entry.weight_back == FROM_BACKLOG) {
        return model.limited_demand(&ids, limit);
    }
    let blend = |entry: &Entry| relevance + (1.0 - relevance) * entry.reward;
    model.best_assortment(&ids, &entries.iter().map(blend).collect::<Vec<_>>(), limit)
}

/// The decision to show these of `entries`, largest contribution first.
fn describe(model: &dyn ChoiceModel, mut entries: Vec<Entry>, shown: &[u64]) -> Result<Decision> {
    let mut chances = Vec::new();
    checks::probabilities(model, shown, &mut chances)?;
    entries.sort_unstable_by_key(|entry| entry.id);
    let mut decision = Decision::default();
    for (&id, chance) in shown.iter().zip(chances) {
        let Entry { weight_back, reward, .. } = entries[entries.partition_point(|e| e.id < id)];
        decision.expected_matches += chance * reward;
        let probability = in_range(chance.min(1.0) as f32);
        decision.picks.push(Pick { id, weight_back, probability, reward: reward as f32 });
    }
    let contribution = |pick: &Pick| pick.probability * pick.reward;
    decision.picks.sort_by(|a, b| contribution(b).total_cmp(&contribution(a)));
    Ok(decision)
}
