//! What this library is, and what it runs on.

use std::ffi::c_char;

use super::codes::{REQUITE_CPU_AVX2, REQUITE_CPU_AVX512, REQUITE_CPU_PORTABLE, requite_cpu_path};
use crate::CpuPath;

/// The version of the ABI that this header describes. Releases add to an ABI and never change it.
pub const REQUITE_ABI_VERSION: u32 = 1;

/// The library's release, such as "0.1.0". The text is static: do not free it. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn requite_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The REQUITE_ABI_VERSION that the library was built with. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn requite_abi_version() -> u32 {
    REQUITE_ABI_VERSION
}

/// The path that REQUITE_CPU_BEST stands for on this CPU. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn requite_best_cpu_path() -> requite_cpu_path {
    match CpuPath::best() {
        CpuPath::Portable => REQUITE_CPU_PORTABLE,
        CpuPath::Avx2 => REQUITE_CPU_AVX2,
        CpuPath::Avx512 => REQUITE_CPU_AVX512,
    }
}
