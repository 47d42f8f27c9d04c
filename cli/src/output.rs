//! Tables, notes and users' text, as the commands print them.

use std::fmt::Display;
use std::io::{self, Write};

use requite::policy::Guarantee;
use serde_json::{Value, json};

/// Tells of a guess or an omission that does not stop the command.
pub fn note(text: impl Display) {
    // A closed standard error is no reason to withhold the result.
    let _ = writeln!(io::stderr(), "note: {text}");
}

/// Writes rows of equal length in columns: the first aligned left, and the figures right.
pub fn write_table(out: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    for row in rows {
        for (column, cell) in row.iter().enumerate() {
            let width = width(column).unwrap_or(0);
            if column == 0 {
                write!(out, "{cell:<width$}")?;
            } else {
                write!(out, "  {cell:>width$}")?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// "1 run" or "2 runs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A user's text with its control characters spelled out, so that it cannot steer a terminal.
pub fn printable(text: &str) -> String {
    // The overrides of writing direction would reverse the text that follows.
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let spell = |c: char| if steers(c) { c.escape_debug().to_string() } else { c.into() };
    text.chars().map(spell).collect()
}

/// A user's text for a message: cut short, and with control characters escaped.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A user's text for a CSV cell, with an apostrophe before what a spreadsheet would compute.
///
/// Text that starts with an apostrophe gets another, so dropping a leading one always undoes this.
pub fn spreadsheet_text(text: &str) -> String {
    let is_risky = |c: char| "=+-@'＝＋－＠".contains(c) || c.is_whitespace() || c.is_control();
    if text.starts_with(is_risky) { format!("'{text}") } else { text.into() }
}

pub fn guarantee_json(guarantee: Guarantee) -> Value {
    json!({"share": guarantee.share, "class": guarantee.class.name()})
}
