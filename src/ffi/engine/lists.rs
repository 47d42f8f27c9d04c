//! Listing requests, matches and agents.

use super::handle::{requite_engine, with_engine};
use crate::ffi::common::codes::{self, requite_side};
use crate::ffi::common::error::{requite_error, requite_status};
use crate::ffi::common::pointers::{Buffer, Growable, Struct};
use crate::{Request, Result};

/// The caller's room for a list of requests.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_backlog {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// In: the room in each buffer.
    pub capacity: usize,
    /// In: where the id of the other agent of each request goes.
    pub ids: *mut u64,
    /// In: where the requested agents' weights for the makers go; or NULL.
    pub weights: *mut f32,
    /// In: where the times of the requests go; or NULL.
    pub made_at: *mut u64,
    /// Out: how many requests there are.
    pub count: usize,
}

// SAFETY: integers and raw pointers, with no padding.
unsafe impl Growable for requite_backlog {}

/// Fills the caller's room with the requests that `list` visits, if they fit.
///
/// # Safety
/// The header's rules on pointers.
unsafe fn fill(
    backlog: *mut requite_backlog,
    list: impl FnOnce(usize, &mut dyn FnMut(Request)) -> Result<()>,
) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe {
        let out = Struct::new("backlog", backlog)?;
        let room = out.read()?;
        let ids = Buffer::new("backlog.ids", room.ids, room.capacity)?;
        let weights = Buffer::optional("backlog.weights", room.weights, room.capacity)?;
        let made_at = Buffer::optional("backlog.made_at", room.made_at, room.capacity)?;
        let mut count = 0;
        list(room.capacity, &mut |request| {
            ids.set(count, request.id);
            weights.set(count, request.weight);
            made_at.set(count, request.made_at);
            count += 1;
        })?;
        out.write(&requite_backlog { count, ..room });
        Ok(())
    }
}

/// Reads all requests that wait on an agent, heaviest first.
///
/// Ownership: the caller keeps the buffers.
/// Errors: REQUITE_BUFFER_TOO_SMALL.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_backlog(
    engine: *const requite_engine,
    side: requite_side,
    agent: u64,
    backlog: *mut requite_backlog,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let agent = codes::agent(side, agent)?;
            fill(backlog, |room, visit| engine.visit_backlog(agent, room, visit))
        })
    }
}

/// Reads the waiting requests that an agent has made, by rising id.
///
/// Ownership: the caller keeps the buffers.
/// Errors: REQUITE_BUFFER_TOO_SMALL.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_requests(
    engine: *const requite_engine,
    side: requite_side,
    agent: u64,
    requests: *mut requite_backlog,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let agent = codes::agent(side, agent)?;
            fill(requests, |room, visit| engine.visit_requests(agent, room, visit))
        })
    }
}

/// The caller's room for a list of matches.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_matches {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// In: the room in each buffer.
    pub capacity: usize,
    /// In: where the partners' ids go.
    pub ids: *mut u64,
    /// In: where the times of the matches go, which are 0 in a turn-based market; or NULL.
    pub made_at: *mut u64,
    /// Out: how many matches there are.
    pub count: usize,
}

// SAFETY: integers and raw pointers, with no padding.
unsafe impl Growable for requite_matches {}

/// Reads the matches that an agent holds, by rising id.
///
/// Ownership: the caller keeps the buffers.
/// Errors: REQUITE_BUFFER_TOO_SMALL.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_matches(
    engine: *const requite_engine,
    side: requite_side,
    agent: u64,
    matches: *mut requite_matches,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let out = Struct::new("matches", matches)?;
            let mut list = requite_matches { count: 0, ..out.read()? };
            let ids = Buffer::new("matches.ids", list.ids, list.capacity)?;
            let made_at = Buffer::optional("matches.made_at", list.made_at, list.capacity)?;
            engine.visit_matches(codes::agent(side, agent)?, list.capacity, |held| {
                ids.set(list.count, held.id);
                made_at.set(list.count, held.made_at);
                list.count += 1;
            })?;
            out.write(&list);
            Ok(())
        })
    }
}

/// Reads the lowest ids, from `from` on, of the stored agents of one side: as many as fit.
///
/// A `*count` below `capacity` means that there are no more. Otherwise go on from one past the last.
///
/// Ownership: the caller keeps the buffer.
/// Errors: only the common ones.
/// Threads: any. Each call visits the whole side while other calls go on, so take large batches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_agents(
    engine: *const requite_engine,
    side: requite_side,
    from: u64,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let (ids, count) =
                (Buffer::new("ids", ids, capacity)?, Buffer::new("count", count, 1)?);
            let batch = engine.agents(codes::side(side)?, from, capacity)?;
            ids.fill(&batch);
            count.set(0, batch.len());
            Ok(())
        })
    }
}
