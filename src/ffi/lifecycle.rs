//! People who come and go, and the clock that expires them.

use super::codes::{self, requite_side};
use super::engine::{requite_engine, with_engine};
use super::error::{requite_error, requite_status};
use super::pointers::{self, Buffer, Growable, Struct};
use crate::{Agent, Engine, Expired, Expiry, Limit, Result, Settings};

/// Changes the agent's limit.
pub const REQUITE_SET_LIMIT: u32 = 1;
/// Changes the agent's outside weight.
pub const REQUITE_SET_OUTSIDE: u32 = 2;
/// Changes the agent's forecast.
pub const REQUITE_SET_FORECAST: u32 = 4;

/// Changes to one agent. A field counts only if its flag is set.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_settings {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Any of REQUITE_SET_LIMIT, REQUITE_SET_OUTSIDE and REQUITE_SET_FORECAST.
    pub flags: u32,
    /// The most that she is shown; 0 is no limit.
    pub limit: u32,
    /// Her weight for picking nobody; here 0 means 0.
    pub outside: f32,
    /// The load that she is still expected to get, which rewards count as if it were there.
    pub forecast: f32,
}

// SAFETY: integers and floats, with no padding.
unsafe impl Growable for requite_settings {}

impl requite_settings {
    fn parse(&self) -> Result<Settings> {
        let known = REQUITE_SET_LIMIT | REQUITE_SET_OUTSIDE | REQUITE_SET_FORECAST;
        codes::check_flags("settings", self.flags, known)?;
        let mut settings = Settings::default();
        if self.flags & REQUITE_SET_LIMIT != 0 {
            settings = settings.limit(Limit::from_count(self.limit));
        }
        if self.flags & REQUITE_SET_OUTSIDE != 0 {
            settings = settings.outside(self.outside);
        }
        if self.flags & REQUITE_SET_FORECAST != 0 {
            settings = settings.forecast(self.forecast);
        }
        Ok(settings)
    }
}

/// What to expire: whatever is from before these times. 0 expires nothing.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_expiry {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Open offers made before this are cancelled, and their agents wait again.
    pub offers_before: u64,
    /// Waiting requests made before this are released.
    pub requests_before: u64,
    /// Agents last active before this, with no open offer, request or backlog, whom no open offer
    /// shows, are forgotten. Even one who was done or gone is then a new agent at her next mention.
    pub agents_before: u64,
}

// SAFETY: integers, with no padding.
unsafe impl Growable for requite_expiry {}

/// How many of each `requite_engine_expire` let go.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_expired {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Open offers.
    pub offers: u64,
    /// Waiting requests.
    pub requests: u64,
    /// Idle agents.
    pub agents: u64,
}

// SAFETY: integers, with no padding.
unsafe impl Growable for requite_expired {}

/// Why a request will never be accepted.
pub type requite_release_reason = u32;
/// The requested agent chose someone else, or nobody.
pub const REQUITE_RELEASED_TURNED_DOWN: requite_release_reason = 1;
/// The requested agent was removed.
pub const REQUITE_RELEASED_REMOVED: requite_release_reason = 2;
/// The request expired.
pub const REQUITE_RELEASED_EXPIRED: requite_release_reason = 3;

same_numbers!(crate::ReleaseReason:
    TurnedDown = REQUITE_RELEASED_TURNED_DOWN,
    Removed = REQUITE_RELEASED_REMOVED,
    Expired = REQUITE_RELEASED_EXPIRED,
);

/// The caller's room for released requests. Their makers are done until they are reopened.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_released {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// In: the room in each buffer.
    pub capacity: usize,
    /// In: where the makers' ids go.
    pub agents: *mut u64,
    /// In: where the makers' sides go; or NULL.
    pub sides: *mut requite_side,
    /// In: where the ids of those whom they had chosen go; or NULL.
    pub chosen: *mut u64,
    /// In: where the reasons go; or NULL.
    pub reasons: *mut requite_release_reason,
    /// Out: how many were taken.
    pub count: usize,
}

// SAFETY: integers and raw pointers, with no padding.
unsafe impl Growable for requite_released {}

/// # Safety
/// The header's rules on pointers.
unsafe fn change(
    engine: *mut requite_engine,
    (side, agent): (requite_side, u64),
    changed: *mut bool,
    error: *mut requite_error,
    call: fn(&Engine, Agent) -> Result<bool>,
) -> requite_status {
    // SAFETY: the caller's promise.
    unsafe {
        with_engine(engine, error, |engine| {
            let changed = Buffer::optional("changed", changed, 1)?;
            changed.set(0, call(engine, codes::agent(side, agent)?)?);
            Ok(())
        })
    }
}

/// Changes an agent's settings. They last through reopening, until she expires.
///
/// Errors: REQUITE_INVALID_WEIGHT for a bad outside weight or forecast.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_configure(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    settings: *const requite_settings,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            engine.configure(
                codes::agent(side, agent)?,
                &pointers::input("settings", settings)?.parse()?,
            )
        })
    }
}

/// Takes back an agent's waiting request. She stays done.
///
/// `*changed`, unless `changed` is NULL, tells whether she had one.
///
/// Errors: only the common ones.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_withdraw(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    changed: *mut bool,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { change(engine, (side, agent), changed, error, Engine::withdraw) }
}

/// Marks an agent gone: cancels her offer, withdraws her request and releases her backlog.
///
/// She is never shown until she is reopened or expires. `*changed`, unless `changed` is NULL, tells
/// whether she was not gone before.
///
/// Errors: only the common ones.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_remove(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    changed: *mut bool,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { change(engine, (side, agent), changed, error, Engine::remove) }
}

/// Makes an agent who is done or gone wait again. Her waiting request, if any, is withdrawn.
///
/// `*changed`, unless `changed` is NULL, tells whether she was done or gone.
///
/// Errors: only the common ones.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_reopen(
    engine: *mut requite_engine,
    side: requite_side,
    agent: u64,
    changed: *mut bool,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { change(engine, (side, agent), changed, error, Engine::reopen) }
}

/// Moves the engine's clock forward to `time`, in any unit. An earlier time is ignored.
///
/// The clock starts at 0 and stamps every later offer, request and activity.
///
/// Errors: only the common ones.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_set_time(
    engine: *mut requite_engine,
    time: u64,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { with_engine(engine, error, |engine| engine.set_time(time)) }
}

/// Lets go of old offers, then old requests, then idle agents. `expired` may be NULL.
///
/// Each thing that it lets go is a change of its own: if the event feed fills up midway, call it
/// again.
///
/// Errors: REQUITE_INVALID_ARGUMENT for a time after the engine's clock.
/// Threads: any. It visits every agent, a few hundred at a time, while other calls go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_expire(
    engine: *mut requite_engine,
    expiry: *const requite_expiry,
    expired: *mut requite_expired,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let requite_expiry { offers_before, requests_before, agents_before, .. } =
                pointers::input("expiry", expiry)?;
            let out = Struct::optional("expired", expired)?;
            let Expired { offers, requests, agents } =
                engine.expire(&Expiry { offers_before, requests_before, agents_before })?;
            if let Some(out) = out {
                out.write(&requite_expired { struct_size: 0, offers, requests, agents });
            }
            Ok(())
        })
    }
}

/// Takes as many released requests as fit, oldest first. Call it until `count` is 0.
///
/// Ownership: the caller keeps the buffers.
/// Errors: REQUITE_INVALID_ARGUMENT without REQUITE_KEEP_RELEASED.
/// Threads: any. Each request goes to one caller.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_take_released(
    engine: *mut requite_engine,
    released: *mut requite_released,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let out = Struct::new("released", released)?;
            let room = out.read()?;
            let agents = Buffer::new("released.agents", room.agents, room.capacity)?;
            let sides = Buffer::optional("released.sides", room.sides, room.capacity)?;
            let chosen = Buffer::optional("released.chosen", room.chosen, room.capacity)?;
            let reasons = Buffer::optional("released.reasons", room.reasons, room.capacity)?;
            let mut count = 0;
            engine.take_some_released(room.capacity, |request| {
                agents.set(count, request.agent.id);
                sides.set(count, request.agent.side as u32);
                chosen.set(count, request.chosen);
                reasons.set(count, request.reason as u32);
                count += 1;
            })?;
            out.write(&requite_released { count, ..room });
            Ok(())
        })
    }
}
