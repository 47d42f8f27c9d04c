//! Runs `codegen`, but only under the feature `generate-header`: never in a user's build.

#[cfg(feature = "generate-header")]
mod codegen;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "generate-header")]
    codegen::run();
}
