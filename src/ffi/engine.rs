//! Making, sizing and freeing an engine.

use super::codes::{self, requite_cpu_path, requite_side};
use super::error::{catching, guard, requite_error, requite_status};
use super::pointers::{self, Growable, Struct};
use crate::{Capacity, Config, Engine, Limit, Options, Result};

/// One market's live state. Any number of threads may call one engine at once.
pub struct requite_engine(pub(super) Engine);

/// Both sides make requests: an offer mixes the agent's backlog with new candidates.
pub const REQUITE_TWO_WAY: u32 = 1;
/// Rewards leave open offers out, as the paper's one-round model does.
pub const REQUITE_IGNORE_OPEN_OFFERS: u32 = 2;
/// A `customer_outside` of 0 means 0: customers always pick someone.
pub const REQUITE_CUSTOMER_OUTSIDE_ZERO: u32 = 4;
/// A `supplier_outside` of 0 means 0: suppliers always pick someone.
pub const REQUITE_SUPPLIER_OUTSIDE_ZERO: u32 = 8;

/// The rules of a market. They are fixed for an engine's life and travel in its snapshots.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_config {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// The side that makes requests. The other side is shown only its backlog.
    pub first: requite_side,
    /// Any of REQUITE_TWO_WAY, REQUITE_IGNORE_OPEN_OFFERS and the two OUTSIDE_ZERO flags.
    pub flags: u32,
    /// The most that a customer is shown; 0 is no limit.
    pub customer_limit: u32,
    /// The most that a supplier is shown; 0 is no limit.
    pub supplier_limit: u32,
    /// A customer's weight for picking nobody; 0 means 1.
    pub customer_outside: f32,
    /// A supplier's weight for picking nobody; 0 means 1.
    pub supplier_outside: f32,
}

// SAFETY: integers and floats, with no padding.
unsafe impl Growable for requite_config {}

impl requite_config {
    pub(super) fn parse(&self) -> Result<Config> {
        let zeros = REQUITE_CUSTOMER_OUTSIDE_ZERO | REQUITE_SUPPLIER_OUTSIDE_ZERO;
        codes::check_flags(
            "config",
            self.flags,
            REQUITE_TWO_WAY | REQUITE_IGNORE_OPEN_OFFERS | zeros,
        )?;
        let has = |flag| self.flags & flag != 0;
        let mut config = Config {
            first: codes::side(self.first)?,
            two_way: has(REQUITE_TWO_WAY),
            ignore_open_offers: has(REQUITE_IGNORE_OPEN_OFFERS),
            ..Config::default()
        };
        config.customers.limit = Limit::from_count(self.customer_limit);
        config.suppliers.limit = Limit::from_count(self.supplier_limit);
        config.customers.outside = codes::outside(
            "customer_outside",
            self.customer_outside,
            has(REQUITE_CUSTOMER_OUTSIDE_ZERO),
        )?;
        config.suppliers.outside = codes::outside(
            "supplier_outside",
            self.supplier_outside,
            has(REQUITE_SUPPLIER_OUTSIDE_ZERO),
        )?;
        Ok(config)
    }

    fn of(config: &Config) -> Self {
        let flags = [
            (config.two_way, REQUITE_TWO_WAY),
            (config.ignore_open_offers, REQUITE_IGNORE_OPEN_OFFERS),
            (config.customers.outside == 0.0, REQUITE_CUSTOMER_OUTSIDE_ZERO),
            (config.suppliers.outside == 0.0, REQUITE_SUPPLIER_OUTSIDE_ZERO),
        ];
        Self {
            struct_size: size_of::<Self>(),
            first: config.first as requite_side,
            flags: flags.iter().map(|&(set, flag)| u32::from(set) * flag).sum(),
            customer_limit: config.customers.limit.to_count(),
            supplier_limit: config.suppliers.limit.to_count(),
            customer_outside: config.customers.outside,
            supplier_outside: config.suppliers.outside,
        }
    }
}

/// Keeps a record of each change for `requite_engine_take_events`.
pub const REQUITE_KEEP_EVENTS: u32 = 1;
/// Keeps each released request for `requite_engine_take_released`.
pub const REQUITE_KEEP_RELEASED: u32 = 2;

/// How one process runs an engine. Snapshots and events do not hold these.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_options {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Any of REQUITE_KEEP_EVENTS and REQUITE_KEEP_RELEASED.
    pub flags: u32,
    /// The vector instructions to use.
    pub cpu_path: requite_cpu_path,
    /// The top 16 bits of this engine's tickets, from 0 to 65535. Take a new series after a restart
    /// that may have lost events, or a ticket from before it can come to name someone else's offer.
    pub ticket_series: u64,
}

// SAFETY: integers, with no padding.
unsafe impl Growable for requite_options {}

impl requite_options {
    pub(super) fn parse(&self) -> Result<Options> {
        codes::check_flags("options", self.flags, REQUITE_KEEP_EVENTS | REQUITE_KEEP_RELEASED)?;
        let series = self.ticket_series;
        let refuse =
            |_| crate::Error::invalid(format!("ticket_series is {series}: the most is 65535"));
        Ok(Options {
            keep_events: self.flags & REQUITE_KEEP_EVENTS != 0,
            keep_released: self.flags & REQUITE_KEEP_RELEASED != 0,
            ticket_series: series.try_into().map_err(refuse)?,
            cpu_path: Some(codes::cpu_path(self.cpu_path)?),
        })
    }
}

/// Room to set aside. Each is a total, not an increase.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct requite_capacity {
    /// The sizeof this struct.
    pub struct_size: usize,
    /// Customers that the engine knows at once.
    pub customers: usize,
    /// Suppliers that the engine knows at once.
    pub suppliers: usize,
    /// Offers that are open at once.
    pub open_offers: usize,
    /// Entries in one offer.
    pub offer_length: usize,
    /// Requests that wait at once; also released requests that wait to be taken.
    pub requests: usize,
    /// Candidates in one call.
    pub candidates: usize,
    /// Threads that make offers at once; 0 means 1.
    pub threads: usize,
    /// Bytes of events that wait to be taken.
    pub event_bytes: usize,
}

// SAFETY: integers, with no padding.
unsafe impl Growable for requite_capacity {}

/// Runs `call` on an engine, which a panic leaves broken.
///
/// # Safety
/// `engine` is NULL or live, and `error` is NULL or may be written.
#[inline]
pub(super) unsafe fn with_engine(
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
/// Errors: REQUITE_INVALID_WEIGHT for a bad outside weight.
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

/// Reads the rules that an engine was made with, say after a restore.
///
/// Errors: only the common ones.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_config(
    engine: *const requite_engine,
    config: *mut requite_config,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            Struct::new("config", config)?.write(&requite_config::of(engine.config()));
            Ok(())
        })
    }
}

/// From now on, a score (REQUITE_SCORES) that an agent of `side` gives stands for the weight
/// exp(slope * score + intercept).
///
/// Snapshots and events hold weights and not this: call it again after a restore.
///
/// Errors: REQUITE_INVALID_ARGUMENT unless both numbers are finite.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_calibrate(
    engine: *mut requite_engine,
    side: requite_side,
    slope: f32,
    intercept: f32,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| engine.calibrate(codes::side(side)?, slope, intercept))
    }
}

/// Sets room aside, so that offers, choices and declines within it do not allocate.
///
/// Errors: REQUITE_TOO_LARGE past a stated limit.
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn requite_engine_reserve(
    engine: *mut requite_engine,
    capacity: *const requite_capacity,
    error: *mut requite_error,
) -> requite_status {
    // SAFETY: the header's rules on pointers.
    unsafe {
        with_engine(engine, error, |engine| {
            let given = pointers::input("capacity", capacity)?;
            engine.reserve(&Capacity {
                customers: given.customers,
                suppliers: given.suppliers,
                open_offers: given.open_offers,
                offer_length: given.offer_length,
                requests: given.requests,
                candidates: given.candidates,
                threads: given.threads,
                event_bytes: given.event_bytes,
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::error::{REQUITE_OK, REQUITE_PANICKED};
    use super::*;
    use crate::{Agent, Arrival, ErrorKind, Offer};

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
