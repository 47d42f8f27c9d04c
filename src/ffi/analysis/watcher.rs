//! Following a long computation, and stopping it.

use std::ffi::{CString, c_char, c_void};
use std::ops::ControlFlow;

use crate::ffi::common::pointers::{self, Growable};
use crate::{Budget, Progress, Result};

/// How far a long computation has come. It is valid only during the callback.
#[repr(C)]
pub struct requite_progress {
    /// The size of this struct in the library's release.
    pub struct_size: usize,
    /// What is being computed, in words for people.
    pub stage: *const c_char,
    /// The steps done in this stage.
    pub done: u64,
    /// The steps that the stage has, or 0 if that is not known.
    pub total: u64,
}

/// Follows a long call. Wherever a call takes one, NULL lets it run to its end.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_watcher {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Called every few milliseconds of work, on the calling thread, with no lock held. It returns
    /// true to go on. After false it is not called again, and the call gives REQUITE_CANCELLED
    /// unless it says otherwise. It must not throw or jump out. May be NULL.
    pub watch: Option<
        unsafe extern "C" fn(context: *mut c_void, progress: *const requite_progress) -> bool,
    >,
    /// Passed to `watch`.
    pub context: *mut c_void,
}

// SAFETY: an integer and pointers that may be NULL, with no padding.
unsafe impl Growable for requite_watcher {}

/// Runs `work` on a budget that asks the caller's watcher.
///
/// # Safety
/// The header's rules on pointers.
pub(crate) unsafe fn watched<T>(
    watcher: *const requite_watcher,
    work: impl FnOnce(&mut Budget) -> Result<T>,
) -> Result<T> {
    // SAFETY: the caller's promise.
    let watcher = unsafe { pointers::input_or_default("watcher", watcher) }?;
    let Some(watch) = watcher.watch else { return work(&mut Budget::unlimited()) };
    let mut stage = CString::default();
    let mut ask = |now: Progress| {
        if stage.as_bytes() != now.stage.as_bytes() {
            stage = CString::new(now.stage).unwrap_or_default();
        }
        let progress = requite_progress {
            struct_size: size_of::<requite_progress>(),
            stage: stage.as_ptr(),
            done: now.done,
            total: now.total.unwrap_or(0),
        };
        // SAFETY: the caller's own function and context, and `progress` outlives the call.
        let goes_on = unsafe { watch(watcher.context, &progress) };
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    work(&mut Budget::watched(&mut ask))
}
