//! Quotes that a CSV reader would take in a way that their author did not mean.

use std::borrow::Cow;

use csv::StringRecord;

use super::layout::{Layout, trimmed};
use super::number::is_number;

/// Drops the spaces before each opening quote in the table, which would make the quote mere text.
pub fn without_padding(text: &str, layout: Layout) -> Cow<'_, [u8]> {
    if !text.contains(" \"") {
        return text.as_bytes().into();
    }
    let (title, table) = text.as_bytes().split_at(layout.start);
    let mut tight = Vec::with_capacity(text.len());
    tight.extend(title);
    let (mut cell_start, mut is_quoted, mut is_open, mut is_blank) =
        (title.len(), false, false, true);
    for &byte in table {
        if byte == b'"' && is_blank {
            tight.truncate(cell_start);
            is_quoted = true;
        }
        tight.push(byte);
        is_open ^= is_quoted && byte == b'"';
        is_blank &= byte == b' ';
        if !is_open && [layout.separator, b'\n', b'\r'].contains(&byte) {
            (cell_start, is_quoted, is_blank) = (tight.len(), false, true);
        }
    }
    tight.into()
}

/// The cell of `row` whose opening quote has swallowed later rows. `raw` is the row in the file.
///
/// A second stray quote may close the first, so a line that looks like a row of `width` counts too.
pub fn runaway(row: &StringRecord, raw: &[u8], separator: u8, width: usize) -> Option<usize> {
    const LINE_ENDS: [char; 2] = ['\n', '\r'];
    if !raw.contains(&b'"') {
        return None;
    }
    let is_unclosed = raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    let is_row = |line: &str| {
        let mut cells = line.split(char::from(separator));
        cells.clone().count() + 1 >= width.max(4) && cells.any(|cell| is_number(trimmed(cell)))
    };
    row.iter().position(|cell| {
        let rest = cell.split_once(LINE_ENDS).map(|(_, rest)| rest);
        rest.is_some_and(|rest| is_unclosed || rest.split(LINE_ENDS).any(is_row))
    })
}
