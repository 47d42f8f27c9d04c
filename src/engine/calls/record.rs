//! Offers that were decided somewhere else.

use super::Engine;
use crate::choice::checks;
use crate::engine::event::Event;
use crate::engine::types::{FROM_BACKLOG, OfferEntry, Ticket};
use crate::weight::{self, in_range};
use crate::{Agent, Error, Result, Scale, limits};

impl Engine {
    /// Opens an offer that was decided elsewhere, such as a [preview](Engine::preview) on another
    /// replica, under a ticket of the caller's choosing. The lists are those of an
    /// [`Offer`](crate::Offer).
    ///
    /// It replaces her open offer. It may show someone who has since left or had her turn, whom it
    /// is then [gone](crate::OutcomeKind::Gone) to choose. Unlike [`Engine::offer`], it allocates.
    ///
    /// # Errors
    /// An agent who is done or gone; a ticket that is 0 or that someone holds; lists of different
    /// lengths; an id listed twice; a bad weight or probability (the error has its position).
    pub fn record_offer(
        &self,
        agent: Agent,
        ticket: Ticket,
        shown: &[u64],
        weights_back: &[f32],
        probabilities: &[f32],
    ) -> Result<()> {
        let (count, weights, chances) = (shown.len(), weights_back.len(), probabilities.len());
        limits::check_candidates(count)?;
        if weights != count || chances != count {
            return Err(Error::invalid(format!(
                "there are {count} shown, {weights} weights back and {chances} probabilities: \
                 the three lists must be equally long"
            )));
        }
        checks::distinct(shown)?;
        Scale::Probabilities.check_all("probabilities", probabilities)?;
        let mut entries = Vec::with_capacity(count);
        for (at, (&id, &given)) in shown.iter().zip(weights_back).enumerate() {
            let weight_back = if given == FROM_BACKLOG {
                given
            } else {
                weight::checked(format_args!("weights_back[{at}]"), given)
                    .map_err(|error| error.at(at))?
            };
            let probability = in_range(probabilities[at]);
            entries.push(OfferEntry { id, weight_back, probability, reward: 0.0 });
        }
        self.commit(&Event::Offer { agent, ticket, entries: &entries }).map(drop)
    }
}
