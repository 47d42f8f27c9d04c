//! Quotes and spaces that a CSV reader would take in a way that their author did not mean.

use std::borrow::Cow;

use csv::StringRecord;

use super::number::is_number;

/// Drops the spaces before each opening quote in the table, which would make the quote mere text.
pub fn without_padding(text: &str, start: usize, separator: u8) -> Cow<'_, [u8]> {
    let (title, table) = text.as_bytes().split_at(start);
    if separator == b' ' {
        return with_single_spaces(title, table).into();
    } else if !text.contains(" \"") {
        return text.as_bytes().into();
    }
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
        if !is_open && [separator, b'\n', b'\r'].contains(&byte) {
            (cell_start, is_quoted, is_blank) = (tight.len(), false, true);
        }
    }
    tight.into()
}

/// `title`, and then `table` with one space between any two values and none at the ends of lines.
pub fn with_single_spaces(title: &[u8], table: &[u8]) -> Vec<u8> {
    let mut tight = Vec::with_capacity(title.len() + table.len());
    tight.extend(title);
    let (mut is_first, mut is_between, mut is_quoted, mut is_open) = (true, true, false, false);
    for &byte in table {
        match byte {
            b' ' | b'\t' if !is_open => is_between = true,
            b'\n' | b'\r' if !is_open => {
                tight.push(byte);
                (is_first, is_between) = (true, true);
            }
            _ => {
                if is_between {
                    tight.extend((!is_first).then_some(b' '));
                    (is_first, is_between, is_quoted) = (false, false, byte == b'"');
                }
                is_open ^= is_quoted && byte == b'"';
                tight.push(byte);
            }
        }
    }
    tight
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
        cells.clone().count() + 1 >= width.max(4) && cells.any(|cell| is_number(cell.trim()))
    };
    row.iter().position(|cell| {
        let rest = cell.split_once(LINE_ENDS).map(|(_, rest)| rest);
        rest.is_some_and(|rest| is_unclosed || rest.split(LINE_ENDS).any(is_row))
    })
}
