//! From files, as people save them and with mistakes in them, to a fit and a report.

#[path = "../common/mod.rs"]
mod common;

mod agents;
mod logs;
mod matrices;
mod pairs;
mod report;
mod saved;

/// Writes a file that no other test uses, and gives its path.
fn scratch(name: &str, content: impl AsRef<[u8]>) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}
