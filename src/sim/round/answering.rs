//! The turn of an agent who only answers. No later list waits for her, so it has no delay.

use super::Round;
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
