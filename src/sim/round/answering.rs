//! The turn of an agent who only answers. No later list waits for her, so it has no delay.

use super::Round;
use crate::choice::seats::{Race, Weights};
use crate::{Agent, Picks, Result};

impl Round<'_> {
    /// Offers `agent` her backlog. If she picks one, she is offered the rest for each further seat.
    pub(in crate::sim) fn show_backlog(&mut self, agent: Agent) -> Result<()> {
        self.start_turn();
        let mut free = self.market.seats(agent).to_count() as usize;
        self.open_offer(agent)?;
        self.run.note_list(agent, self.shown.len());
        loop {
            let mut picked = self.pick(agent)?;
            picked.truncate(free);
            free -= picked.len();
            let picks = self.market.picks(agent.side);
            let filled_at = picked.last().filter(|_| picks == Picks::Each && free == 0);
            self.count_chances(agent, filled_at.map_or(self.shown.len(), |last| last + 1));
            if picks == Picks::One {
                self.average_going_on(agent, !picked.is_empty(), free + picked.len() - 1);
            }

            let (engine, ticket) = (self.engine(), self.platform.last_offer().ticket());
            picked.iter().try_for_each(|&at| engine.choose(ticket, self.shown[at]).map(drop))?;
            if free == 0 {
                return Ok(());
            } else if picks == Picks::Each || picked.is_empty() {
                return engine.decline(ticket);
            }
            self.open_offer(agent)?;
        }
    }

    /// Takes out most of the luck of whether she goes on to her `further` seats.
    ///
    /// The surprise has the mean 0, so an error in the estimate of her later matches biases nothing.
    fn average_going_on(&mut self, agent: Agent, goes_on: bool, further: usize) {
        let (rest, chance) = (self.shown.len().saturating_sub(1), self.chances.iter().sum::<f64>());
        if further.min(rest) == 0 || chance <= 0.0 || chance >= 1.0 {
            return;
        }
        // Her weights are in proportion to her chances. A pick takes `taken` of them on average.
        let squares = self.chances.iter().map(|chance| chance * chance).sum::<f64>();
        let (sum, taken) = ((chance - squares / chance).max(0.0), squares / chance);
        let weights = Weights { sum, squares: sum * taken.min(sum) };
        let later = Race::new(further.min(rest) as u32, 1.0 - chance, rest as f64, weights, 0.0);
        let value = |(chance, &id): (&f64, _)| chance * f64::from(self.market.value(agent, id));
        let value = self.chances.iter().zip(&self.shown).map(value).sum::<f64>() / chance;
        self.run.note_match((chance - f64::from(goes_on)) * later.matches, value as f32);
    }

    /// Counts her chance of accepting each of the first `reached` entries, whatever she does.
    fn count_chances(&mut self, agent: Agent, reached: usize) {
        let chances = &self.chances[..reached];
        self.run.matches += match (self.truth, self.market.picks(agent.side)) {
            (None, Picks::One) => self.platform.last_offer().expected_matches(),
            _ => chances.iter().sum(),
        };
        for (chance, &id) in chances.iter().zip(&self.shown) {
            self.run.value += chance * f64::from(self.market.value(agent, id));
        }
    }
}
