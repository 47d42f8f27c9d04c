//! The functions of `include/requite.h`. Handles and structs are untyped, as `memory` builds them.

use std::ffi::c_void;

pub type Handle = *mut c_void;
pub type Struct = *mut u64;

/// `requite_error`.
#[repr(C)]
pub struct Error {
    pub position: usize,
    pub needed: usize,
    pub status: u32,
    pub message: [u8; 492],
}

pub const OK: u32 = 0;
pub const BUFFER_TOO_SMALL: u32 = 4;
pub const PANICKED: u32 = 14;

/// Every fallible function ends with an error and returns a status.
macro_rules! fallible {
    ($($name:ident($($argument:ty),*);)*) => {
        unsafe extern "C" { $(pub fn $name($(_: $argument,)* _: *mut Error) -> u32;)* }
    };
}

fallible! {
    requite_engine_new(Struct, *mut Handle);
    requite_engine_new_with(Struct, Struct, *mut Handle);
    requite_engine_config(Handle, Struct);
    requite_engine_reserve(Handle, Struct);
    requite_engine_offer(Handle, Struct, Struct);
    requite_engine_preview(Handle, Struct, Struct);
    requite_engine_record_offer(Handle, u32, u64, Struct);
    requite_engine_calibrate(Handle, u32, f32, f32);
    requite_engine_choose(Handle, u64, u64, Struct);
    requite_engine_decline(Handle, u64);
    requite_engine_request(Handle, u32, u64, u64, f32, Struct);
    requite_engine_configure(Handle, u32, u64, Struct);
    requite_engine_withdraw(Handle, u32, u64, *mut bool);
    requite_engine_remove(Handle, u32, u64, *mut bool);
    requite_engine_reopen(Handle, u32, u64, *mut bool);
    requite_engine_set_time(Handle, u64);
    requite_engine_expire(Handle, Struct, Struct);
    requite_engine_take_released(Handle, Struct);
    requite_engine_agent(Handle, u32, u64, Struct);
    requite_engine_backlog(Handle, u32, u64, Struct);
    requite_engine_totals(Handle, Struct);
    requite_engine_snapshot(Handle, *mut u8, usize, *mut usize);
    requite_engine_restore(*const u8, usize, Struct, *mut Handle);
    requite_engine_take_events(Handle, *mut u8, usize, *mut usize);
    requite_engine_apply_event(Handle, *const u8, usize, Struct);
    requite_oracle_new(u32, *mut Handle);
    requite_oracle_solve(Handle, Struct, Struct);
}

unsafe extern "C" {
    pub fn requite_engine_free(engine: Handle);
    pub fn requite_oracle_free(oracle: Handle);
}
