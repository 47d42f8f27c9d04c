//! People who come and go: settings, withdrawals, removals and reopening.

use super::Engine;
use crate::engine::event::{Event, Profile};
use crate::engine::types::{Released, Settings};
use crate::{Agent, Error, Result, weight};

impl Engine {
    /// Changes an agent's settings. They last through [`Engine::reopen`], until she expires.
    ///
    /// # Errors
    /// An outside weight or forecast that is negative, infinite or NaN.
    pub fn configure(&self, agent: Agent, settings: &Settings) -> Result<()> {
        let checked =
            |name, value: Option<f32>| value.map(|value| weight::checked(name, value)).transpose();
        let outside = checked("the outside weight", settings.outside)?;
        let forecast = checked("the forecast", settings.forecast)?;
        let mut ledger = self.ledger.write()?;
        let old = ledger.state.table(agent.side).profile(ledger.state.find(agent).slot);
        let profile = Profile {
            limit: settings.limit.unwrap_or(old.limit),
            outside: outside.unwrap_or(old.outside),
            forecast: forecast.unwrap_or(old.forecast),
        };
        ledger.commit(&Event::Configure(agent, profile)).map(drop)
    }

    /// Takes back her waiting request, and tells whether she had one. She stays done.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn withdraw(&self, agent: Agent) -> Result<bool> {
        Ok(self.commit(&Event::Withdraw(agent))?.changed)
    }

    /// Marks her gone: cancels her offer, withdraws her request and releases her backlog.
    ///
    /// She is never shown until she is reopened or expires. Tells whether she was not gone before.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn remove(&self, agent: Agent) -> Result<bool> {
        Ok(self.commit(&Event::Remove(agent))?.changed)
    }

    /// Makes an agent who is done or gone wait again, and tells whether she was.
    ///
    /// Her waiting request, if she has one, is withdrawn. Someone she matched stays done.
    ///
    /// # Errors
    /// Only those that [any call](Engine#errors) can give.
    pub fn reopen(&self, agent: Agent) -> Result<bool> {
        Ok(self.commit(&Event::Reopen(agent))?.changed)
    }

    /// Appends to `released`, oldest first, the requests released since the last call.
    ///
    /// ```
    /// # use requite::{Agent, Config, Engine, Options, ReleaseReason};
    /// let mut options = Options::default();
    /// options.keep_released = true;
    /// let engine = Engine::with_options(&Config::default(), &options)?;
    /// engine.request(Agent::customer(7), 101, 2.0)?;
    /// engine.remove(Agent::supplier(101))?;
    ///
    /// let mut released = Vec::new();
    /// engine.take_released(&mut released)?;
    /// assert_eq!((released[0].agent.id, released[0].reason), (7, ReleaseReason::Removed));
    /// engine.reopen(released[0].agent)?;
    /// # Ok::<(), requite::Error>(())
    /// ```
    ///
    /// # Errors
    /// The engine must have [`Options::keep_released`](crate::Options::keep_released).
    pub fn take_released(&self, released: &mut Vec<Released>) -> Result<()> {
        self.take_some_released(usize::MAX, |request| released.push(request))
    }

    pub(crate) fn take_some_released(
        &self,
        most: usize,
        deliver: impl FnMut(Released),
    ) -> Result<()> {
        let mut ledger = self.ledger.write()?;
        let Some(released) = &mut ledger.state.released else {
            return Err(Error::invalid(
                "this engine keeps no released requests: set the option keep_released",
            ));
        };
        released.drain(..most.min(released.len())).for_each(deliver);
        Ok(())
    }
}
