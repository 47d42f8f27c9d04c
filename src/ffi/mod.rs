//! The C ABI. It checks pointers and converts; it holds no logic.
//!
//! The comments on public items become `include/requite.h`, whose opening comment (in
//! `cbindgen.toml`) states the rules that every function relies on for safety.

#![allow(unsafe_code, non_camel_case_types)]
// The safety rules are the same for every function, and the header states them once.
#![allow(clippy::missing_safety_doc)]

/// Holds the header's constants to the Rust enum whose values are cast to them.
macro_rules! same_numbers {
    ($kind:ty: $($variant:ident = $constant:ident),+ $(,)?) => {
        const _: () = { $(assert!(<$kind>::$variant as u32 == $constant);)+ };
    };
}

mod bound;
mod codes;
mod engine;
mod error;
mod fit;
mod forecast;
mod gaps;
mod generate;
mod inspect;
mod lifecycle;
mod market;
mod market_inspect;
mod mistake;
mod model;
mod model_callbacks;
mod model_kinds;
mod model_offer;
mod names;
mod offer;
mod optimum;
mod oracle;
mod persist;
mod plan;
mod pointers;
mod scenario;
mod simulate;
mod trial;
mod two_way;
mod version;
mod watcher;
