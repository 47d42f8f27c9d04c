//! Making and freeing an engine.

use super::config::{requite_config, requite_options};
use crate::ffi::common::error::{catching, guard, requite_error, requite_status};
use crate::ffi::common::pointers;
use crate::{Engine, Result};

/// One market's live state. Any number of threads may call one engine at once.
pub struct requite_engine(pub(crate) Engine);

/// Runs `call` on an engine, which a panic leaves broken.
///
/// # Safety
/// `engine` is NULL or live, and `error` is NULL or may be written.
#[inline]
pub(crate) unsafe fn with_engine(
    engine: *const requite_engine,
    error: *mut requite_error,
    call: impl FnOnce(&Engine) -> Result<()>,
) -> requite_status {
    // SAFETY: the caller's promise.
    unsafe {
        guard(error, || {
            let engine = &pointers::handle("engine", engine)?.0;
            catching(|| call(engine), || engine.mark_broken())
        })
    }
}

/// Makes an empty engine. A NULL `config` means every default.
///
/// Ownership: the caller frees `*engine` with `requite_engine_free`; on failure it is NULL.
/// Errors: REQUITE_INVALID_WEIGHT for a bad outside weight; REQUITE_INVALID_ARGUMENT for seats or a
/// way of picking that needs REQUITE_ONGOING.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_new(
    config: *const requite_config,
    engine: *mut *mut requite_engine,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe { requite_engine_new_with(config, std::ptr::null(), engine, error) }
}

/// As `requite_engine_new`, with options. A NULL `options` means every default.
///
/// Ownership: the caller frees `*engine` with `requite_engine_free`; on failure it is NULL.
/// Errors: also REQUITE_INVALID_ARGUMENT for a path that this CPU cannot run.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_new_with(
    config: *const requite_config,
    options: *const requite_options,
    engine: *mut *mut requite_engine,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        guard(error, || {
            pointers::create("engine", engine, || {
                let config = pointers::input_or_default("config", config)?.parse()?;
                let options = pointers::input_or_default("options", options)?.parse()?;
                Engine::with_options(&config, &options).map(requite_engine)
            })
        })
    }
}

/// Frees an engine. NULL is allowed.
///
/// Ownership: takes the engine back.
/// Threads: no other call on this engine may be under way, or follow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_free(engine: *mut requite_engine) {
    // SAFETY: the rule above.
    unsafe { pointers::free(engine) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ffi::common::error::{REQUITE_OK, REQUITE_PANICKED};
    use crate::{Agent, Arrival, Config, ErrorKind, Offer};

    #[test]
    fn after_a_panic_the_engine_only_gives_errors() {
        let engine = requite_engine(Engine::new(&Config::default()).unwrap());
        let run = |call: fn(&Engine) -> Result<()>| {
            // SAFETY: a live engine, and no error struct.
            unsafe { with_engine(&engine, std::ptr::null_mut(), call) }
        };
        assert_eq!(run(|engine| engine.totals().map(drop)), REQUITE_OK);
        assert_eq!(run(|_| panic!("on purpose")), REQUITE_PANICKED);
        assert_eq!(run(|engine| engine.totals().map(drop)), REQUITE_PANICKED);
        let refused = engine.0.preview(&Arrival::new(Agent::customer(1)), &mut Offer::default());
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Panicked);
        assert_eq!(engine.0.snapshot().unwrap_err().kind(), ErrorKind::Panicked);
    }
}
