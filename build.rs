//! Writes the C header, but only under the feature `generate-header`: never in a user's build.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "generate-header")]
    generate_header();
}

#[cfg(feature = "generate-header")]
fn generate_header() {
    for path in ["src/ffi", "cbindgen.toml", "include/requite.h"] {
        println!("cargo::rerun-if-changed={path}");
    }
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid"))
        .with_src("src/ffi/mod.rs")
        .generate()
        .expect("src/ffi can be described in C")
        .write_to_file("include/requite.h");
}
