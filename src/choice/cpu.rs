//! Which vector instructions the kernels run on.

use std::fmt;

use fearless_simd::Level;

use crate::{Error, Result};

/// A set of vector instructions. Every path gives the same list for the same input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CpuPath {
    /// What every CPU of the target has: SSE2 on x86-64, NEON on AArch64, else plain code.
    Portable,
    /// AVX2.
    Avx2,
    /// AVX-512, as on Intel Ice Lake, AMD Zen 4 and later.
    Avx512,
}

impl CpuPath {
    /// The paths that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = CpuPath> {
        [CpuPath::Portable, CpuPath::Avx2, CpuPath::Avx512]
            .into_iter()
            .filter(|path| path.detect().is_some())
    }

    /// The fastest path that this CPU can run.
    pub fn best() -> CpuPath {
        Self::available().last().unwrap_or(CpuPath::Portable)
    }

    pub(crate) fn best_level() -> Level {
        Self::best().detect().unwrap_or(Level::baseline())
    }

    fn detect(self) -> Option<Level> {
        match self {
            CpuPath::Portable => Some(Level::baseline()),
            #[cfg(target_arch = "x86_64")]
            CpuPath::Avx2 => Level::new().as_avx2().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            CpuPath::Avx512 => avx512().map(Level::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        }
    }

    /// The proof that this CPU has the path, which [`on_path`] needs.
    pub(crate) fn level(self) -> Result<Level> {
        self.detect().ok_or_else(|| Error::invalid(format!("this CPU cannot run the {self} path")))
    }
}

/// The proof of AVX-512, also on a virtual machine that hides `xsaves`.
///
/// The list is that of fearless_simd 1.3 without that feature, so Cargo.toml allows no later one.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
fn avx512() -> Option<fearless_simd::Avx512> {
    macro_rules! has_all {
        ($($feature:tt)+) => { $(std::arch::is_x86_feature_detected!($feature))&&+ };
    }
    let is_there = has_all!(
        "avx512bitalg" "avx512bw" "avx512cd" "avx512dq" "avx512f" "avx512ifma" "avx512vbmi"
        "avx512vbmi2" "avx512vl" "avx512vnni" "avx512vpopcntdq" "adx" "aes" "bmi1" "bmi2"
        "cmpxchg16b" "fma" "fxsr" "gfni" "lzcnt" "movbe" "pclmulqdq" "popcnt" "rdrand" "rdseed"
        "sha" "vaes" "vpclmulqdq" "xsave" "xsavec" "xsaveopt"
    );
    // SAFETY: the CPU has every feature that the path is compiled with, but perhaps `xsaves`. That
    // one adds only XSAVES and XRSTORS, which fault outside the operating system on every CPU, so
    // no code that runs anywhere has them. `make check-platform` confirms that the library has not.
    is_there.then(|| unsafe { fearless_simd::Avx512::assume_supported() })
}

impl fmt::Display for CpuPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            CpuPath::Portable => "portable",
            CpuPath::Avx2 => "avx2",
            CpuPath::Avx512 => "avx512",
        })
    }
}

/// Compiles `$body` once for each path and runs the copy for `$level`.
///
/// Only what is inlined into the body gets the path's instructions, hence the many
/// `#[inline(always)]` in the kernels.
#[cfg(not(target_arch = "x86_64"))]
macro_rules! on_path {
    ($level:expr, $simd:pat => $body:expr) => {
        fearless_simd::dispatch!($level, $simd => $body)
    };
}

/// As above. fearless_simd's own macro would add a copy for SSE4.2, which is no path here.
#[cfg(target_arch = "x86_64")]
macro_rules! on_path {
    (@with $proof:expr, $simd:pat => $body:expr) => {{
        let proof = $proof;
        let $simd = proof;
        fearless_simd::Simd::vectorize(proof, #[inline(always)] || $body)
    }};
    ($level:expr, $simd:pat => $body:expr) => {
        match $level {
            fearless_simd::Level::Avx512(proof) => on_path!(@with proof, $simd => $body),
            fearless_simd::Level::Avx2(proof) => on_path!(@with proof, $simd => $body),
            level => on_path!(@with level.as_sse2().expect("x86-64 has it"), $simd => $body),
        }
    };
}
pub(crate) use on_path;
