//! The part files of a folder, as Spark, Hive, Dask and warehouses write them.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Stops a link that leads back to its own folder.
const MAX_DEPTH: usize = 20;

/// `path` itself if it is no folder. Otherwise the files in and below it, with part 9 before part 10.
pub fn files(path: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    add_files(path, 0, &mut files).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(!files.is_empty(), "the folder {} has no data files", path.display());
    Ok(files)
}

fn add_files(path: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() || path.as_os_str() == "-" {
        files.push(path.into());
        return Ok(());
    }
    ensure!(depth < MAX_DEPTH, "its folders are more than {MAX_DEPTH} deep");
    for (log, kind) in [("_delta_log", "a Delta"), (".hoodie", "a Hudi")] {
        let cause = "whose files hold deleted rows too: export it as plain Parquet";
        ensure!(!path.join(log).exists(), "it is {kind} table, {cause}");
    }
    let names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<Result<Vec<_>>>()?;
    names.retain(|name| !is_bookkeeping(&name.to_string_lossy()));
    names.sort_by_cached_key(|name| (in_order_of_numbers(&name.to_string_lossy()), name.clone()));
    names.iter().try_for_each(|name| add_files(&path.join(name), depth + 1, files))
}

/// Such as `_SUCCESS`, `.part-0.crc`, Redshift's manifest and Athena's metadata.
pub fn is_bookkeeping(name: &str) -> bool {
    let is_list = ["manifest", ".metadata"].iter().any(|end| name.ends_with(end));
    name.starts_with('.') || (name.starts_with('_') || is_list) && !name.contains('=')
}

/// The name with its numbers padded to one width.
pub fn in_order_of_numbers(name: &str) -> Vec<u8> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = runs.flat_map(|run| {
        let zeros = if run[0].is_ascii_digit() { 20usize.saturating_sub(run.len()) } else { 0 };
        std::iter::repeat_n(b'0', zeros).chain(run.iter().copied())
    });
    padded.collect()
}

/// The `column=value` folders on the way to a file.
pub fn keys(file: &Path) -> Vec<(String, String)> {
    let key = |folder: Component| {
        let (column, value) = folder.as_os_str().to_str()?.split_once('=')?;
        Some((unescaped(column), unescaped(value)))
    };
    file.parent().into_iter().flat_map(Path::components).filter_map(key).collect()
}

/// Undoes escapes such as `%20`.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.into())
}
